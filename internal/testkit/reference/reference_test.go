package reference_test

import (
	"image"
	"image/color"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func TestAgreesWithOtherLibraries(t *testing.T) {
	vectors, err := conformance.Vectors()
	require.NoError(t, err)
	for _, v := range vectors {
		got := reference.Resample(v.Source, v.Want.Width, v.Want.Height, &v.Options)
		assert.InDeltaSlice(t, v.Want.Pix, got.Pix, conformance.VectorPrecision, "%s, %+v", v.From, v.Options)
	}
}

// A kernel that sees only the samples 2.75 from its position shows what lies outside the row.
func TestEdges(t *testing.T) {
	far := gpuresize.Kernel(3, func(distance float64) float64 { return max(distance-2.5, 0) })
	row := reference.Plane{Width: 4, Height: 1, Pix: []float64{1, 2, 4, 8}}
	for edge, want := range map[gpuresize.Edge][]float64{
		gpuresize.EdgeReflect:     {4, 2, 1},
		gpuresize.EdgeMirror:      {8, 4, 2},
		gpuresize.EdgeClamp:       {1, 1, 1},
		gpuresize.EdgeWrap:        {2, 4, 8},
		gpuresize.EdgeExtrapolate: {-6, -2, 0},
	} {
		// The outputs lie at -0.25, 0.75 and 1.75, among others.
		got := reference.Resample(row, 8, 1, &gpuresize.Options{Method: far, Edge: edge}).Pix
		assert.InDeltaSlice(t, want, []float64{got[0], got[2], got[4]}, 1e-12, edge)
	}
}

func TestPatchThroughTheMatrixEqualsKeys(t *testing.T) {
	src := reference.Read(conformance.Float1.Noise(image.Rect(0, 0, 7, 6), 1)).Planes[0]
	patch := reference.Resample(src, 23, 13, &gpuresize.Options{Method: gpuresize.Patch(1.5)})
	keys := reference.Resample(src, 23, 13, &gpuresize.Options{Method: gpuresize.Keys(-0.75)})
	assert.InDeltaSlice(t, keys.Pix, patch.Pix, 1e-12)
}

// At the same size, a conversion between types must be the one of package image/color. That package truncates, and
// repeats subsampled chroma.
func TestConversionsAgreeWithPackageColor(t *testing.T) {
	r := image.Rect(-3, 2, 6, 9)
	for _, from := range conformance.Sources() {
		if from > conformance.YCbCr444 && from <= conformance.YUV422P12 || from == conformance.NYCbCrA {
			continue
		}
		src := from.Noise(r, 2)
		if p, ok := src.(*image.Paletted); ok {
			for i := range p.Pix {
				p.Pix[i] %= byte(len(p.Palette))
			}
		}
		for _, to := range []conformance.Type{conformance.RGBA64, conformance.NRGBA, conformance.Float4, conformance.YCbCr444} {
			dst := to.New(r)
			reference.Expect(dst, src, nil).Write(dst)
			for i := range r.Dx() * r.Dy() {
				x, y := r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx()
				want := levels(dst.ColorModel().Convert(src.At(x, y)))
				require.InDeltaSlice(t, want, levels(dst.At(x, y)), 3, "%s to %s at (%d,%d)", from, to, x, y)
			}
		}
	}
}

func levels(c color.Color) []float64 {
	r, g, b, a := c.RGBA()
	return []float64{float64(r) / 257, float64(g) / 257, float64(b) / 257, float64(a) / 257}
}

func TestLightAndAlpha(t *testing.T) {
	// Opaque white beside green with an alpha of 0.2, averaged.
	src := &image.NRGBA{Pix: []byte{255, 255, 255, 255, 0, 255, 0, 51}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	const encoded = 235.3199 // sRGB of 5/6
	for _, c := range []struct {
		to   conformance.Type
		opts gpuresize.Options
		want []float64
	}{
		{conformance.NRGBA, gpuresize.Options{}, []float64{212.5, 255, 212.5, 153}},
		{conformance.RGBA, gpuresize.Options{}, []float64{127.5, 153, 127.5, 153}},
		{conformance.Gray, gpuresize.Options{}, []float64{127.5 + 0.587*25.5}},
		{conformance.Float2, gpuresize.Options{}, []float64{0.5, 0.6}},
		{conformance.NRGBA, gpuresize.Options{IndependentAlpha: true}, []float64{127.5, 255, 127.5, 153}},
		{conformance.NRGBA, gpuresize.Options{Linear: true}, []float64{encoded, 255, encoded, 153}},
		{conformance.RGBA, gpuresize.Options{Linear: true}, []float64{0.6 * encoded, 153, 0.6 * encoded, 153}},
		{conformance.Float4, gpuresize.Options{Linear: true}, []float64{0.5, 0.6, 0.5, 0.6}},
	} {
		c.opts.Method = gpuresize.Area()
		var got []float64
		for _, p := range reference.Expect(c.to.New(image.Rect(0, 0, 1, 1)), src, &c.opts).Planes {
			got = append(got, p.Pix...)
		}
		assert.InDeltaSlice(t, c.want, got, 1e-3, "%s, %+v", c.to, c.opts)
	}
}

func TestYCbCrIsClampedEarlyOnlyWhenItMustBe(t *testing.T) {
	// Red is 255 + 1.402 * 100, far past white.
	src := &image.YCbCr{
		Y: []byte{255, 255}, Cb: []byte{128}, Cr: []byte{228}, YStride: 2, CStride: 1,
		SubsampleRatio: image.YCbCrSubsampleRatio422, Rect: image.Rect(0, 0, 2, 1),
	}
	red := func(opts gpuresize.Options) float64 {
		return reference.Expect(conformance.Float3.New(image.Rect(0, 0, 3, 1)), src, &opts).Planes[0].Pix[0]
	}
	assert.InDelta(t, 1+140.2/255, red(gpuresize.Options{}), 1e-12)
	assert.InDelta(t, 1, red(gpuresize.Options{Linear: true}), 1e-12)
	assert.InDelta(t, 1, red(gpuresize.Options{Method: gpuresize.Nearest()}), 1e-12)
}
