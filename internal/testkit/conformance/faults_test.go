package conformance

import (
	"image"
	"image/draw"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// A fault is a resizer with a realistic bug, and the checks that must each detect it.
type fault struct {
	name     string
	resizer  resizerFunc
	caughtBy []string
}

func withOptions(change func(*gpuresize.Options)) resizerFunc {
	return func(dst, src image.Image, opts *gpuresize.Options) error {
		changed := *opts
		change(&changed)
		return correctResize(dst, src, &changed)
	}
}

func withMethod(asked, used gpuresize.Method) resizerFunc {
	return withOptions(func(o *gpuresize.Options) {
		if o.Method == asked {
			o.Method = used
		}
	})
}

func withoutDenoise(o *gpuresize.Options) {
	if denoise, aliasing := method.Spec(o.Method).Neural(); denoise > 0 {
		o.Method = gpuresize.Neural(0, aliasing)
	}
}

func limitsInsideBorder(dst, src image.Image, opts *gpuresize.Options) error {
	changed := *opts
	if changed.AntiRing > 0 {
		changed.Edge = gpuresize.EdgeClamp
	}
	return correctResize(dst, src, &changed)
}

func denoisesOnlyToEnlarge(dst, src image.Image, opts *gpuresize.Options) error {
	if opts.Crop.Width > float64(dst.Bounds().Dx()) {
		return withOptions(withoutDenoise)(dst, src, opts)
	}
	return correctResize(dst, src, opts)
}

// withSamples changes the results just before they are rounded.
func withSamples(change func(s reference.Samples, plane, i int) float64) resizerFunc {
	return func(dst, src image.Image, opts *gpuresize.Options) error {
		s := reference.Expect(dst, src, opts)
		for plane, p := range s.Planes {
			for i := range p.Pix {
				p.Pix[i] = change(s, plane, i)
			}
		}
		s.Write(dst)
		return nil
	}
}

// through rounds the source to another type first.
func through(t Type) resizerFunc {
	return func(dst, src image.Image, opts *gpuresize.Options) error {
		between := t.New(src.Bounds())
		draw.Draw(between.(draw.Image), src.Bounds(), src, src.Bounds().Min, draw.Src)
		return correctResize(dst, between, opts)
	}
}

func clampsBetweenPasses(dst, src image.Image, opts *gpuresize.Options) error {
	between, err := gpuresize.NewLike(src, dst.Bounds().Dx(), src.Bounds().Dy())
	if err != nil {
		return err
	}
	reference.Expect(between, src, opts).Write(between)
	return correctResize(dst, between, opts)
}

// shifted moves the outputs by up to 1/200 of a source pixel.
func shifted(dst, src image.Image, opts *gpuresize.Options) error {
	changed, size := *opts, src.Bounds().Size()
	if changed.Crop == (gpuresize.Crop{}) {
		changed.Crop = gpuresize.Crop{Width: float64(size.X), Height: float64(size.Y)}
	}
	changed.Crop.Width -= 0.005
	reference.Expect(dst, src, &changed).Write(dst)
	return nil
}

func cutsCropOut(dst, src image.Image, opts *gpuresize.Options) error {
	changed, c := *opts, opts.Crop
	if c != (gpuresize.Crop{}) {
		r := image.Rect(int(c.X), int(c.Y), int(math.Ceil(c.X+c.Width)), int(math.Ceil(c.Y+c.Height)))
		src, changed.Crop.X, changed.Crop.Y = subImage(src, r), c.X-float64(r.Min.X), c.Y-float64(r.Min.Y)
	}
	return correctResize(dst, src, &changed)
}

func stopsLongLoops(dst, src image.Image, opts *gpuresize.Options) error {
	return correctResize(dst, subImage(src, box(65535, 65535)), opts)
}

func checksAlphaInFirstRowOnly(dst, src image.Image, opts *gpuresize.Options) error {
	changed := *opts
	firstRow := subImage(src, box(src.Bounds().Dx(), 1)).(interface{ Opaque() bool })
	changed.IndependentAlpha = firstRow.Opaque()
	return correctResize(dst, src, &changed)
}

func writesPastRow(dst, src image.Image, opts *gpuresize.Options) error {
	if m, ok := dst.(*image.Gray); ok && m.Stride > m.Rect.Dx() {
		m.Pix[m.Rect.Dx()]++
	}
	return correctResize(dst, src, opts)
}

func forgetsOrigin(dst, src image.Image, opts *gpuresize.Options) error {
	if m, ok := src.(*image.YCbCr); ok && m.Rect.Min == image.Pt(1, 1) {
		moved := *m
		moved.Rect = m.Rect.Sub(m.Rect.Min)
		src = &moved
	}
	return correctResize(dst, src, opts)
}

func swapsPairs(dst, src image.Image, opts *gpuresize.Options) error {
	if m, ok := src.(*gpuresize.VideoFrame); ok && m.CbCr != nil {
		s := reference.Read(m)
		s.Planes[1], s.Planes[2] = s.Planes[2], s.Planes[1]
		src = newFrame(m.Rect, m.SubsampleRatio, m.Bits, true)
		s.Write(src)
	}
	return correctResize(dst, src, opts)
}

func lengthensPalette(dst, src image.Image, opts *gpuresize.Options) error {
	m := *src.(*image.Paletted)
	m.Palette = slices.Repeat(m.Palette[:1], 256)
	return correctResize(dst, &m, opts)
}

func otherDefaults(dst, src image.Image, opts *gpuresize.Options) error {
	if opts == nil {
		opts = &gpuresize.Options{Edge: gpuresize.EdgeClamp}
	}
	return correctResize(dst, src, opts)
}

func writesBeforeChecking(dst, src image.Image, opts *gpuresize.Options) error {
	if m, ok := dst.(*image.RGBA); ok && len(m.Pix) > 0 {
		clear(m.Pix[:4])
	}
	return correctResize(dst, src, opts)
}

func onlyKnownDestinations(dst, src image.Image, opts *gpuresize.Options) error {
	if _, ok := dst.(*image.CMYK); ok {
		return nil
	}
	return correctResize(dst, src, opts)
}

func spreadsNaN(dst, src image.Image, opts *gpuresize.Options) error {
	reference.Expect(dst, src, opts).Write(dst)
	return nil
}

func readsInParallel(dst, src image.Image, opts *gpuresize.Options) error {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() { reference.Read(src) })
	}
	group.Wait()
	return correctResize(dst, src, opts)
}

// sharesOptions keeps the options in the resizer, where the next caller overwrites them.
func sharesOptions() resizerFunc {
	var shared atomic.Pointer[gpuresize.Options]
	return func(dst, src image.Image, opts *gpuresize.Options) error {
		shared.Store(opts)
		runtime.Gosched()
		return correctResize(dst, src, shared.Load())
	}
}

func optionFaults() []fault {
	patch := gpuresize.Patch(1)
	return []fault{
		{"a little too sharp", withMethod(patch, gpuresize.Patch(1.02)), []string{"OtherLibraries", "PatchIsKeys", "Geometry"}},
		{"as sharp as OpenCV", withMethod(patch, gpuresize.Keys(-0.75)), []string{"KnownRows", "EveryWidth", "IntegerRatios"}},
		{"blurs", withMethod(patch, gpuresize.Mitchell(0.1, 0.45)), []string{"Interpolation", "EveryHeight"}},
		{"spline is a patch", withMethod(gpuresize.Spline(), patch), []string{"SplineCurvature"}},
		{
			"adaptive only sharpens", withMethod(gpuresize.Adaptive(), gpuresize.Patch(4)),
			[]string{"AdaptiveBoundedGain", "AdaptiveFades"},
		},
		{"neural never denoises", withOptions(withoutDenoise), []string{"NeuralDenoises", "NeuralOptions", "NeuralAtAnyRange"}},
		{"neural does not denoise a shrink", denoisesOnlyToEnlarge, []string{"NeuralIsContinuous"}},
		{"neural only sharpens", withMethod(gpuresize.Neural(0, 0), gpuresize.Patch(12)), []string{"NeuralBoundedGain"}},
		{
			"ignores NoData", withOptions(func(o *gpuresize.Options) { o.NoData = gpuresize.NoData{} }),
			[]string{"NoDataOptions", "NoDataKeepsItsSize", "NoDataStaysBounded", "NoDataIsNoResult", "NoDataRefusals"},
		},
		{"monotone is a patch", withMethod(gpuresize.Monotone(), gpuresize.Patch(0.1)), []string{"MonotoneBound"}},
		{
			"always clamps edges", withOptions(func(o *gpuresize.Options) { o.Edge = gpuresize.EdgeClamp }),
			[]string{"ExtrapolatedRamps", "Geometry", "Sweep"},
		},
		{
			"never antialiases", withOptions(func(o *gpuresize.Options) { o.NoAntialias = true }),
			[]string{"Stripes", "Photo", "PatchesShrinkAsKeys"},
		},
		{
			"ignores linear light", withOptions(func(o *gpuresize.Options) { o.Linear = false }),
			[]string{"Checkerboard", "LinearStep", "TypePairs"},
		},
		{"ignores siting", withOptions(func(o *gpuresize.Options) { o.Siting = 0 }), []string{"ChromaSiting", "TypePairs"}},
		{
			"never weights by alpha", withOptions(func(o *gpuresize.Options) { o.IndependentAlpha = true }),
			[]string{"HiddenColor", "ColorUnderAlpha", "NeuralKeepsFlat"},
		},
		{
			"always weights by alpha", withOptions(func(o *gpuresize.Options) { o.IndependentAlpha = false }),
			[]string{"IndependentAlpha"},
		},
		{"ignores the matrix", withOptions(func(o *gpuresize.Options) { o.Matrix = 0 }), []string{"ColorBars", "Matrices"}},
		{"ignores the range", withOptions(func(o *gpuresize.Options) { o.LimitedRange = false }), []string{"ColorBars", "FrameDepths"}},
		{"takes top-left for left", withOptions(func(o *gpuresize.Options) { o.Siting = min(o.Siting, 1) }), []string{"Matrices"}},
		{"never isolates a crop", withOptions(func(o *gpuresize.Options) { o.IsolateCrop = false }), []string{"IsolatedCrops"}},
		{
			"ignores anti-ringing", withOptions(func(o *gpuresize.Options) { o.AntiRing = 0 }),
			[]string{"AntiRingGeometry", "AntiRingTypes", "AntiRingSizes", "AntiRingSun"},
		},
		{
			"anti-rings fully or not at all", withOptions(func(o *gpuresize.Options) { o.AntiRing = math.Ceil(o.AntiRing) }),
			[]string{"AntiRingGeometry", "AntiRingTypes"},
		},
		{"limits to samples inside the border", limitsInsideBorder, []string{"AntiRingKeepsRamps"}},
		{"other defaults for nil", otherDefaults, []string{"NilOptions"}},
	}
}

func pixelFaults() []fault {
	truncates := withSamples(func(s reference.Samples, plane, i int) float64 { return math.Floor(s.Planes[plane].Pix[i]) })
	biased := withSamples(func(s reference.Samples, plane, i int) float64 { return max(s.Planes[plane].Pix[i]-0.1, 0) })
	darkens := withSamples(func(s reference.Samples, plane, i int) float64 { return s.Planes[plane].Pix[i] * 255 / 256 })
	clamps := withSamples(func(s reference.Samples, plane, i int) float64 { return min(s.Planes[plane].Pix[i], s.White) })
	return []fault{
		{"truncates", truncates, []string{"Photo"}},
		{"is biased by a tenth of a level", biased, []string{"Photo", "Overshoot"}},
		{"weights sum to 255/256", darkens, []string{"White", "Constants", "Copies", "LinearLevels"}},
		{"clamps floats", clamps, []string{"FloatRange", "AdaptiveAtAnyRange"}},
		{"premultiplies in 8 bits", through(RGBA), []string{"AlphaRamp", "Ramp16Bit"}},
		{"clamps between passes", clampsBetweenPasses, []string{"Overshoot"}},
		{"shifts the picture", shifted, []string{"CentredDot", "Flips", "NeuralFlips"}},
		{"reads nothing around a crop", cutsCropOut, []string{"AdjoiningCrops", "NeuralCropsAdjoin"}},
		{"stops long loops", stopsLongLoops, []string{"LongLines"}},
		{"checks alpha in the first row only", checksAlphaInFirstRowOnly, []string{"PartlyOpaque"}},
		{"spreads NaN", spreadsNaN, []string{"NaNStaysLocal"}},
		{"writes past a row", writesPastRow, []string{"SubImages"}},
		{"forgets an odd origin", forgetsOrigin, []string{"OddOrigins"}},
		{"takes NV12 for NV21", swapsPairs, []string{"FramesEqualYCbCr"}},
		{"lengthens a palette", lengthensPalette, []string{"ShortPalette"}},
		{"skips a destination", onlyKnownDestinations, []string{"LossyDestinations"}},
		{"writes before checking", writesBeforeChecking, []string{"InvalidArguments"}},
		{"calls At from many goroutines", readsInParallel, []string{"SerialAtAndSet"}},
		{"shares state between calls", sharesOptions(), []string{"ConcurrentCalls"}},
	}
}

func TestEveryCheckCatchesAFault(t *testing.T) {
	byName, unproven := map[string]check{}, map[string]bool{}
	for _, c := range checks() {
		byName[c.name], unproven[c.name] = c, true
	}
	for _, f := range slices.Concat(optionFaults(), pixelFaults(), systemFaults) {
		for _, name := range f.caughtBy {
			require.Contains(t, byName, name)
			failures := byName[name].failures(f.resizer, false, 1)
			if assert.NotEmpty(t, failures, "%s passes a resizer with the fault %q", name, f.name) {
				t.Logf("%s: %s", f.name, failures[0])
			}
			delete(unproven, name)
		}
	}
	assert.Empty(t, unproven, "no fault shows that these checks can fail")
}
