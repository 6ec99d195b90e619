//go:build cgo && !nogpu && !android

package gpu_test

import (
	"errors"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/egltest"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// A video is a frame, and the image that has the same samples.
type video struct {
	gpu.Frame
	image image.Image
}

// framePlanes uploads Y, Cb and Cr, each level times scale, to textures of 8 or 16 bits.
func framePlanes(planes []reference.Plane, interleaved, deep bool, scale float64) gpu.Frame {
	texture := func(format gpu.Format, planes ...reference.Plane) gpu.Texture {
		t := blankTexture(format, planes[0].Width, planes[0].Height)
		upload(t, func(x, y, c int) float32 {
			return float32(planes[c].At(x, y) * scale / choose[float64](deep, 0xffff, 0xff))
		})
		return t
	}
	one := choose(deep, gpu.R16, gpu.R8)
	if interleaved {
		return gpu.Frame{Y: texture(one, planes[0]), CbCr: texture(choose(deep, gpu.RG16, gpu.RG8), planes[1:]...)}
	}
	return gpu.Frame{Y: texture(one, planes[0]), Cb: texture(one, planes[1]), Cr: texture(one, planes[2])}
}

func newVideo(kind conformance.Type, width, height int, interleaved bool) video {
	m := kind.Noise(image.Rect(0, 0, width, height), uint64(width))
	return video{framePlanes(reference.Read(m).Planes, interleaved, false, 1), m}
}

// checkVideo checks DrawFrame to the window, and ResizeFrame to a texture of the viewport's size.
func (a *app) checkVideo(r *gpu.Resizer, v video, viewport image.Rectangle, format gpu.Format, opts *gpuresize.Options) {
	a.Helper()
	a.checkDrawing(window, drawing{func() error { return r.DrawFrame(viewport, v.Frame, opts) }, viewport, v.image, v.TopDown, opts})
	dst := blankTexture(format, viewport.Dx(), viewport.Dy())
	dst.TopDown = viewport.Dx()%2 == 0
	require.NoError(a, r.ResizeFrame(dst, v.Frame, opts))
	got := imagesOf(format, flipIf(dst.TopDown != v.TopDown, texels(dst)))[0]
	assert.NoError(a, conformance.Compare(got, v.image, opts), "%+v to %+v, %+v", v.Frame, dst, opts)
}

var (
	sitings  = []gpuresize.Siting{gpuresize.SitingCenter, gpuresize.SitingLeft, gpuresize.SitingTopLeft}
	matrices = []gpuresize.Matrix{gpuresize.MatrixBT601, gpuresize.MatrixBT709, gpuresize.MatrixBT2020}
)

func TestAFrameGivesThePixelsOfItsImage(t *testing.T) {
	inProfiles(t, everyProfile, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		for i := range 18 {
			v := newVideo(conformance.YCbCr420, 30+i%2, 22+i/2%2, i/4%2 == 0)
			v.TopDown = i%5 < 2
			opts := &gpuresize.Options{Siting: sitings[i%3], Matrix: matrices[i/3%3], LimitedRange: i >= 9}
			a.checkVideo(r, v, image.Rect(-4, 3, 70+i, 55), gpu.RGBA8, opts)
		}
	})
}

func TestFramesWithEachMethodRatioAndOption(t *testing.T) {
	type options = gpuresize.Options
	crop := gpuresize.Crop{X: 5.5, Y: 3, Width: 13, Height: 11.5}
	shrink, between := image.Rect(9, 9, 20, 16), image.Rect(1, 2, 25, 20)
	same, both := image.Rect(3, 3, 34, 26), image.Rect(0, 0, 9, 60)
	type frameCase struct {
		kind     conformance.Type
		viewport image.Rectangle
		format   gpu.Format
		opts     options
	}
	const i420, rgba = conformance.YCbCr420, gpu.RGBA8
	cases := []frameCase{
		{i420, shrink, rgba, options{}},
		{i420, between, rgba, options{}},
		{i420, same, rgba, options{}},
		{i420, both, rgba, options{}},
		{i420, inset, rgba, options{Linear: true}},
		{i420, shrink, rgba, options{Linear: true}},
		{i420, same, rgba, options{Method: gpuresize.Nearest()}},
		{i420, shrink, rgba, options{Method: gpuresize.Nearest()}},
		{i420, inset, rgba, options{Crop: crop}},
		{i420, inset, rgba, options{Crop: crop, IsolateCrop: true}},
		{i420, inset, rgba, options{Crop: crop, IsolateCrop: true, Edge: gpuresize.EdgeWrap}},
		{i420, inset, rgba, options{Crop: crop, IsolateCrop: true, Linear: true}},
		{i420, inset, rgba, options{Crop: crop, IsolateCrop: true, Method: gpuresize.Nearest()}},
		{i420, inset, gpu.RGBA32F, options{Grid: gpuresize.GridCorners}},
		{i420, inset, gpu.NRGBA8, options{Edge: gpuresize.EdgeExtrapolate}},
		{conformance.YCbCr444, inset, rgba, options{}},
		{conformance.YCbCr422, inset, rgba, options{}},
		{conformance.YCbCr440, inset, rgba, options{}},
		{conformance.YCbCr411, inset, rgba, options{}},
		{conformance.YCbCr410, inset, rgba, options{}},
	}
	for _, spec := range method.Named() {
		cases = append(cases, frameCase{i420, inset, rgba, options{Method: gpuresize.Method(spec)}})
	}
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		for i, c := range cases {
			if skipInShort(i) || !a.runs(c.opts.Method) {
				continue
			}
			// Each context takes the cases with another layout and siting.
			turn := i + a.version/10 + choose(a.es, 2, 0)
			v := newVideo(c.kind, 31, 23, turn%2 == 0)
			v.TopDown = i%3 == 0
			c.opts.Siting, c.opts.Matrix, c.opts.LimitedRange = sitings[turn%3], gpuresize.MatrixBT709, true
			a.checkVideo(r, v, c.viewport, c.format, &c.opts)
		}
		for _, size := range []image.Point{{1, 1}, {2, 2}, {3, 1}} {
			a.checkVideo(r, newVideo(i420, size.X, size.Y, true), inset, rgba, nil)
		}
	})
}

// newDeepVideo returns noise of so many bits, in the low bits of 16 or in the high.
func newDeepVideo(bits int, high, interleaved bool) video {
	const width, height = 31, 23
	m := &gpuresize.VideoFrame{
		Y: make([]byte, 2*width*height), Cb: make([]byte, 2*16*12), Cr: make([]byte, 2*16*12), YStride: 2 * width, CStride: 2 * 16,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rect(0, 0, width, height), Bits: bits, HighBits: high,
	}
	samples, random := reference.Read(m), rand.New(rand.NewPCG(uint64(bits), 0))
	for _, p := range samples.Planes {
		for i := range p.Pix {
			p.Pix[i] = float64(random.IntN(1 << bits))
		}
	}
	samples.Write(m)
	frame := framePlanes(samples.Planes, interleaved, true, float64(choose(high, 1<<(16-bits), 1)))
	frame.Bits, frame.HighBits = bits, high
	return video{frame, m}
}

func TestDeepFramesKeepTheirDepth(t *testing.T) {
	type options = gpuresize.Options
	cases := []struct {
		bits     int
		high     bool
		viewport image.Rectangle
		opts     options
	}{
		{10, false, inset, options{LimitedRange: true}},
		{10, false, inset, options{}},
		{10, true, inset, options{LimitedRange: true}},
		{10, true, inset, options{}},
		{16, false, inset, options{LimitedRange: true}},
		{16, false, inset, options{}},
		{10, false, inset, options{LimitedRange: true, Linear: true}},
		{10, false, inset, options{LimitedRange: true, Method: gpuresize.Nearest()}},
		{10, false, inset, options{LimitedRange: true, Method: gpuresize.Adaptive()}},
		{10, false, inset, *neural(0.5, 0)},
		{10, true, inset, options{LimitedRange: true, Method: neural(0.5, 0).Method}},
		{12, false, image.Rect(4, 4, 15, 12), *neural(1, 1)},
		{9, false, inset, options{Method: gpuresize.Monotone()}},
		{12, false, image.Rect(4, 4, 15, 12), options{LimitedRange: true, Method: gpuresize.Lanczos(3)}},
	}
	inProfiles(t, []egltest.Profile{egltest.GL43, egltest.GL33, egltest.ES31}, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		for i, c := range cases {
			if !skipInShort(i) && a.runs(c.opts.Method) {
				c.opts.Siting, c.opts.Matrix = sitings[i%3], matrices[(i+2)%3]
				a.checkVideo(r, newDeepVideo(c.bits, c.high, (i+a.version/10)%2 == 0), c.viewport, gpu.RGBA16, &c.opts)
			}
		}
	})
}

func TestAFrameInTiles(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		const budget = 4 << 20
		r, spy := a.resizer(gpu.Config{MemoryBudget: budget})
		v := newVideo(conformance.YCbCr420, 501, 333, true)
		v.TopDown = true
		screen := blankTexture(gpu.RGBA32F, 510, 340)
		framebufferOf(gl.FRAMEBUFFER, screen)
		opts := &gpuresize.Options{Siting: gpuresize.SitingLeft}
		require.NoError(a, r.DrawFrame(image.Rect(0, 0, screen.Width, screen.Height), v.Frame, opts))
		assert.Greater(a, spy.take().derivations, 3, "one tile would take one for each plane")
		assert.LessOrEqual(a, spy.peak, int64(budget))
		require.NoError(a, conformance.Compare(imagesOf(screen.Format, flipIf(true, texels(screen)))[0], v.image, opts))
	})
}

func TestPanningAndZoomingADrawingCompilesNothing(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		src, dst := blankTexture(gpu.RGBA8, 900, 90), blankTexture(gpu.RGBA8, 12, 10)
		frame := gpu.Frame{Y: blankTexture(gpu.R8, 900, 90), CbCr: blankTexture(gpu.RG8, 450, 45)}
		viewport := image.Rect(3, 4, 3+dst.Width, 4+dst.Height)
		r, spy := a.resizer(gpu.Config{})
		spy.dryRun = true
		for i, spec := range a.methods() {
			opts := gpuresize.Options{Method: gpuresize.Method(spec), IsolateCrop: i%2 == 1, Linear: i%3 == 2}
			for j, call := range []func() error{
				func() error { return r.Draw(viewport, src, &opts) },
				func() error { return r.DrawFrame(viewport, frame, &opts) },
				func() error { return r.ResizeFrame(dst, frame, &opts) },
			} {
				for k, crop := range cropSweep(dst, src, float64(i%4)/2) {
					opts.Crop = crop
					require.NoError(a, call())
					if programs := spy.take().programs; k > 0 && programs > 0 {
						a.Errorf("call %d compiled %d programs for %+v", j, programs, opts)
						break
					}
				}
			}
		}
	})
}

// The levels are worked out from BT.709's luma coefficients, and do not come from the reference.
func TestBT709BarsComeOutPure(t *testing.T) {
	bars := [][2][3]float64{
		{{235, 128, 128}, {255, 255, 255}},
		{{16, 128, 128}, {0, 0, 0}},
		{{63, 102, 240}, {255, 0, 0}},
		{{173, 42, 26}, {0, 255, 0}},
		{{32, 240, 118}, {0, 0, 255}},
	}
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		for _, bar := range bars {
			flat := func(c, side int) reference.Plane {
				return reference.NewPlane(side, side, func(int, int) float64 { return bar[0][c] })
			}
			frame := framePlanes([]reference.Plane{flat(0, 8), flat(1, 4), flat(2, 4)}, true, false, 1)
			require.NoError(a, r.DrawFrame(inset, frame, &gpuresize.Options{Matrix: gpuresize.MatrixBT709, LimitedRange: true}))
			for c, p := range window.pixels()[:3] {
				assert.InDelta(a, bar[1][c], p.At(40, 30), 1, "channel %d of %v", c, bar[0])
			}
		}
	})
}

func TestBadFramesAreRefusedByName(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		y, cb, cr, cbcr := newTexture(gpu.R8, 16, 12), newTexture(gpu.R8, 8, 6), newTexture(gpu.R8, 8, 6), newTexture(gpu.RG8, 8, 6)
		dst, missing := newTexture(gpu.RGBA8, 20, 15), gpu.Texture{ID: 4321, Width: 8, Height: 6, Format: gpu.R8}
		type refusal struct {
			frame   gpu.Frame
			pattern string
		}
		cases := []refusal{
			{gpu.Frame{}, "luma"},
			{gpu.Frame{Y: y}, "CbCr"},
			{gpu.Frame{CbCr: cbcr}, "luma"},
			{gpu.Frame{Y: y, Cb: cb}, "Cr"},
			{gpu.Frame{Y: y, CbCr: cbcr, Cb: cb, Cr: cr}, "CbCr"},
			{gpu.Frame{Y: newTexture(gpu.RGBA8, 16, 12), CbCr: cbcr}, "RGBA8"},
			{gpu.Frame{Y: y, CbCr: cb}, "R8"},
			{gpu.Frame{Y: y, Cb: cbcr, Cr: cr}, "RG8"},
			{gpu.Frame{Y: y, Cb: cb, Cr: newTexture(gpu.R8, 16, 6)}, "Cb and Cr of different sizes"},
			{gpu.Frame{Y: y, CbCr: newTexture(gpu.RG8, 7, 6)}, "7x6"},
			{gpu.Frame{Y: y, CbCr: newTexture(gpu.RG8, 32, 24)}, "32x24"},
			{gpu.Frame{Y: y, Cb: cb, Cr: missing}, "4321"},
			{gpu.Frame{Y: y, CbCr: cbcr, Bits: 10}, "10"},
			{gpu.Frame{Y: y, CbCr: cbcr, Bits: -1}, "-1"},
		}
		if a.has(gpu.R16) {
			deep := newTexture(gpu.R16, 16, 12)
			cases = append(cases,
				refusal{gpu.Frame{Y: deep, CbCr: cbcr}, "RG8"}, refusal{gpu.Frame{Y: deep, CbCr: newTexture(gpu.RG16, 8, 6), Bits: 17}, "17"})
		}
		for _, c := range cases {
			for _, err := range []error{r.DrawFrame(inset, c.frame, nil), r.ResizeFrame(dst, c.frame, nil)} {
				assert.True(a, errors.Is(err, gpuresize.ErrInvalidImage) || errors.Is(err, gpuresize.ErrInvalidSize), "%+v: %v", c.frame, err)
				assert.Regexp(a, c.pattern, err, "%+v", c.frame)
			}
		}
		good := gpu.Frame{Y: y, CbCr: cbcr}
		for _, dst := range []gpu.Texture{y, cbcr, newTexture(gpu.RGB8, 9, 9), newTexture(gpu.RG8, 9, 9)} {
			require.ErrorIs(a, r.ResizeFrame(dst, good, nil), gpuresize.ErrInvalidImage, "%+v", dst)
		}
		for _, opts := range []*gpuresize.Options{{Matrix: 99}, {Siting: 99}, {Crop: gpuresize.Crop{X: 1, Width: 16, Height: 12}}} {
			require.ErrorIs(a, r.DrawFrame(inset, good, opts), gpuresize.ErrInvalidOptions)
		}
		assert.Zero(a, spy.take())
	})
}
