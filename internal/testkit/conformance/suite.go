// Package conformance is the one test suite that every back end passes. It compares a resizer with the float64
// reference and with the outputs of other libraries, and checks properties that need neither.
//
// Start with suite.go, which lists the checks:
//
//	compare.go, types.go                  the tolerances, and the test images
//	resampling.go, color.go, adaptive.go  checks of filtering, of alpha, light and chroma, and of "adaptive"
//	neural.go                             checks of "neural" with its parameters set
//	nodata.go                             checks of missing samples
//	images.go, concurrency.go             checks of image types and arguments, and of concurrent calls
//	properties.go, sweep.go, vectors.go   invariants, combinations of options, and other libraries' outputs
//	crops.go, video.go                    checks of isolated crops, and of matrices and video frames
//	antiring.go                           checks of anti-ringing
//	guard_linux.go                        accesses past the end of an image
//	faults_test.go                        faulty resizers, which show that each check can fail
package conformance

import (
	"fmt"
	"image"
	"math"
	"testing"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// Run tests r, which must be safe for concurrent use, with a subtest for each check. It does less under testing.Short.
func Run(t *testing.T, r gpuresize.Resizer) {
	t.Helper()
	for _, c := range checks() {
		t.Run(c.name, func(t *testing.T) {
			for _, failure := range c.failures(r, testing.Short(), maxFailures) {
				t.Error(failure)
			}
		})
	}
}

// maxFailures is the number of failures after which a check stops, since one fault tends to fail hundreds of cases.
const maxFailures = 5

type check struct {
	name string
	run  func(*suite)
}

func checks() []check {
	return append([]check{
		{"OtherLibraries", otherLibraries},
		{"KnownRows", knownRows},
		{"CentredDot", centredDot},
		{"Stripes", stripes},
		{"White", whiteStaysWhite},
		{"Overshoot", overshoot},
		{"AdaptiveBoundedGain", adaptiveBoundedGain},
		{"AdaptiveFades", adaptiveFades},
		{"AdaptiveAtAnyRange", adaptiveAtAnyRange},
		{"NeuralOptions", neuralOptions},
		{"NeuralKeepsFlat", neuralKeepsFlat},
		{"NeuralCropsAdjoin", neuralCropsAdjoin},
		{"NeuralDenoises", neuralDenoises},
		{"NeuralIsContinuous", neuralIsContinuous},
		{"NeuralFlips", neuralFlips},
		{"NeuralBoundedGain", neuralBoundedGain},
		{"NeuralAtAnyRange", neuralAtAnyRange},
		{"Ramp16Bit", ramp16Bit},
		{"EveryHeight", everyHeight},
		{"EveryWidth", everyWidth},
		{"IntegerRatios", integerRatios},
		{"LongLines", longLines},
		{"Photo", photo},

		{"HiddenColor", hiddenColor},
		{"AlphaRamp", alphaRamp},
		{"ColorUnderAlpha", colorUnderAlpha},
		{"PartlyOpaque", partlyOpaque},
		{"IndependentAlpha", independentAlpha},
		{"Checkerboard", checkerboard},
		{"LinearStep", linearStep},
		{"LinearLevels", linearLevels},
		{"ChromaSiting", chromaSiting},
		{"ColorBars", colorBars},
		{"Matrices", everyMatrix},
		{"FramesEqualYCbCr", framesEqualYCbCr},
		{"FrameDepths", frameDepths},
		{"FloatRange", floatRange},
		{"NaNStaysLocal", nanStaysLocal},
		{"NoDataOptions", noDataOptions},
		{"NoDataKeepsItsSize", noDataKeepsItsSize},
		{"NoDataStaysBounded", noDataStaysBounded},
		{"NoDataIsNoResult", noDataIsNoResult},
		{"NoDataRefusals", noDataRefusals},

		{"Constants", constants},
		{"Copies", copies},
		{"Interpolation", interpolation},
		{"Flips", flips},
		{"SplineCurvature", splineCurvature},
		{"PatchIsKeys", patchIsKeys},
		{"PatchesShrinkAsKeys", patchesShrinkAsKeys},
		{"MonotoneBound", monotoneBound},
		{"ExtrapolatedRamps", extrapolatedRamps},
		{"AdjoiningCrops", adjoiningCrops},
		{"IsolatedCrops", isolatedCrops},

		{"AntiRingGeometry", antiRingGeometry},
		{"AntiRingTypes", antiRingTypes},
		{"AntiRingSizes", antiRingSizes},
		{"AntiRingSun", antiRingSun},
		{"AntiRingKeepsRamps", antiRingKeepsRamps},

		{"SubImages", subImages},
		{"OddOrigins", oddOrigins},
		{"LossyDestinations", lossyDestinations},
		{"ShortPalette", shortPalette},
		{"NilOptions", nilOptions},
		{"InvalidArguments", invalidArguments},
		{"ConcurrentCalls", concurrentCalls},
		{"SerialAtAndSet", serialAtAndSet},

		{"Geometry", everyGeometry},
		{"TypePairs", everyTypePair},
		{"Sweep", sweep},
	}, systemChecks...)
}

func (c check) failures(r gpuresize.Resizer, short bool, limit int) []string {
	s := &suite{resizer: r, short: short, limit: limit}
	c.run(s)
	return s.failures
}

// A suite is the state of one check. Once it has failed enough, it runs and reports nothing more.
type suite struct {
	resizer  gpuresize.Resizer
	short    bool
	limit    int
	failures []string
	// call describes the latest resize, which is what a failure is about.
	call      string
	caseCount uint64
}

func (s *suite) done() bool { return len(s.failures) >= s.limit }

func (s *suite) failf(format string, args ...any) {
	if !s.done() {
		s.failures = append(s.failures, s.call+": "+fmt.Sprintf(format, args...))
	}
}

// skipCase reports whether to skip the next case. A short run keeps about one case in n. It picks them at random, since
// a fixed stride could fall in step with the loops around it and never reach some option.
func (s *suite) skipCase(n uint64) bool {
	s.caseCount++
	return s.done() || s.short && newRandom(s.caseCount).Uint64N(n) != 0
}

// resize fills dst and returns it.
func (s *suite) resize(dst, src image.Image, opts gpuresize.Options) image.Image {
	if s.done() {
		return dst
	}
	s.call = fmt.Sprintf("%s to %s, %+v", describe(src), describe(dst), opts)
	if err := s.resizer.Resize(dst, src, &opts); err != nil {
		s.failf("%v", err)
	}
	return dst
}

// matchesReference resizes into dst, and compares the result with the reference.
func (s *suite) matchesReference(dst, src image.Image, opts gpuresize.Options) {
	s.resize(dst, src, opts)
	if s.done() {
		return
	}
	if err := Compare(dst, src, &opts); err != nil {
		s.failf("%v", err)
	}
}

// each reports the first sample of m for which rule, given the sample's plane and level, returns a problem.
func (s *suite) each(m image.Image, rule func(x, y, c int, v float64) string) {
	for c, p := range reference.Read(m).Planes {
		for i, v := range p.Pix {
			at := position(p, i)
			if problem := rule(at.X, at.Y, c, v); problem != "" {
				s.failf("channel %d at %s is %.8g; %s", c, at, v, problem)
				return
			}
		}
	}
}

// near returns a description of the problem, or "" if v is within the tolerance of want.
func near(v, want, tolerance float64) string {
	if math.Abs(v-want) <= tolerance {
		return ""
	}
	return fmt.Sprintf("want %.8g within %.3g", want, tolerance)
}

// matchesImage compares got with another image of the same size and type.
func (s *suite) matchesImage(got, want image.Image, tolerance float64) {
	planes := reference.Read(want).Planes
	s.each(got, func(x, y, c int, v float64) string { return near(v, planes[c].At(x, y), tolerance) })
}

func describe(m image.Image) string {
	detail := ""
	switch m := m.(type) {
	case *gpuresize.FloatImage:
		detail = fmt.Sprintf(" of %d channels", m.Channels)
	case *image.YCbCr:
		detail = " " + m.SubsampleRatio.String()
	case *gpuresize.VideoFrame:
		detail = fmt.Sprintf(" %v of %d bits, paired %t", m.SubsampleRatio, m.Bits, m.CbCr != nil)
	case *genericImage:
		detail = fmt.Sprintf(" around %T", m.Image)
	}
	return fmt.Sprintf("%T%s %v", m, detail, m.Bounds())
}

// hann is a custom kernel with negative lobes and a support that is not an integer.
var hann = gpuresize.Kernel(2.5, func(t float64) float64 {
	if t == 0 {
		return 1
	}
	return math.Sin(math.Pi*t) / (math.Pi * t) * (1 + math.Cos(math.Pi*t/2.5)) / 2
})

// namedMethods returns each method that has a name, with its defaults, so that a new one is tested automatically.
func namedMethods() []gpuresize.Method {
	var methods []gpuresize.Method
	for _, spec := range method.Named() {
		methods = append(methods, gpuresize.Method(spec))
	}
	return methods
}

func allMethods() []gpuresize.Method {
	return append(namedMethods(), gpuresize.Patch(2), gpuresize.Sobel(1.5), gpuresize.Keys(-0.75),
		gpuresize.Mitchell(1, 0), gpuresize.Lanczos(5), hann)
}

func isPatch(m gpuresize.Method) bool { return method.Spec(m).Kind().IsPatch() }

func hasNetwork(m gpuresize.Method) bool { return method.Spec(m).Kind().HasNetwork() }

// smoothsAcross reports whether a slope along one axis depends on neighbours along the other.
func smoothsAcross(m gpuresize.Method) bool { return method.Spec(m).Kind() == method.Sobel }

// edgesOf returns the edges that go with the method.
func edgesOf(m gpuresize.Method) []gpuresize.Edge {
	edges := []gpuresize.Edge{
		gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate,
	}
	if isPatch(m) {
		return edges
	}
	return append(edges, gpuresize.EdgeTrim)
}
