package pixel_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func inspect(t require.TestingT, m image.Image, siting gpuresize.Siting) *pixel.Image {
	im := new(pixel.Image)
	require.NoError(t, im.Inspect(m, "image", siting))
	return im
}

func drawRect(t *rapid.T, within image.Rectangle) image.Rectangle {
	x, y := rapid.IntRange(within.Min.X, within.Max.X-1).Draw(t, "x"), rapid.IntRange(within.Min.Y, within.Max.Y-1).Draw(t, "y")
	return image.Rect(x, y, rapid.IntRange(x+1, within.Max.X).Draw(t, "right"), rapid.IntRange(y+1, within.Max.Y).Draw(t, "bottom"))
}

func TestFormatSizes(t *testing.T) {
	for format, want := range map[pixel.Format][3]int{
		pixel.Gray8: {1, 1, 1}, pixel.Gray16: {1, 2, 2}, pixel.Float1: {1, 4, 4},
		pixel.RGBA8: {4, 1, 4}, pixel.RGBA16: {4, 2, 8}, pixel.Float4: {4, 4, 16},
	} {
		assert.Equal(t, want, [3]int{format.Channels(), format.SampleSize(), format.Size()})
		assert.Equal(t, want[1] == 4, format.IsFloat())
	}
}

func TestWhichImagesAreDirect(t *testing.T) {
	direct := []conformance.Type{
		conformance.Gray, conformance.Gray16, conformance.RGBA, conformance.NRGBA, conformance.RGBA64, conformance.NRGBA64,
		conformance.Float1, conformance.Float4,
	}
	var gotDirect, gotSerial, gotReadOnly []conformance.Type
	for _, kind := range conformance.Sources() {
		im := inspect(t, kind.New(image.Rect(0, 0, 3, 2)), 0)
		if p := im.Source(); p.Direct() {
			gotDirect = append(gotDirect, kind)
		} else if p.Serial {
			gotSerial = append(gotSerial, kind)
		}
		if !im.Writable() {
			gotReadOnly = append(gotReadOnly, kind)
		}
	}
	assert.Equal(t, direct, gotDirect)
	assert.Equal(t, []conformance.Type{conformance.GenericRGBA64, conformance.GenericNRGBA, conformance.Alpha}, gotSerial)
	assert.Equal(t, []conformance.Type{conformance.NYCbCrA}, gotReadOnly)
}

func TestInspectNamesTheCause(t *testing.T) {
	r := image.Rect(0, 0, 4, 2)
	noAlpha := image.NewNYCbCrA(r, image.YCbCrSubsampleRatio420)
	noAlpha.A = nil
	for cause, m := range map[string]image.Image{
		"the source is nil": (*image.RGBA)(nil),
		"has 7 bytes at a stride of 4, too few for 2 rows of 4 bytes": &image.Gray{Pix: make([]byte, 7), Stride: 4, Rect: r},
		"at a stride of 3":          &image.Gray{Pix: make([]byte, 99), Stride: 3, Rect: r},
		"at a stride of 0":          &gpuresize.FloatImage{Pix: make([]float32, 8), Stride: -4, Rect: r, Channels: 1},
		"has 0 bytes":               noAlpha,
		"has 0 channels":            &gpuresize.FloatImage{Rect: r},
		"unknown subsample ratio 6": &image.YCbCr{Rect: r, SubsampleRatio: 6},
	} {
		err := new(pixel.Image).Inspect(m, "source", 0)
		require.ErrorIs(t, err, gpuresize.ErrInvalidImage, cause)
		require.ErrorContains(t, err, cause)
	}
}

// Whatever Inspect accepts can be read to its last byte, and nothing that could be is refused.
func TestInspectAcceptsExactlyWhatFits(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		r, stride := drawRect(t, image.Rect(-2, -2, 2, 2)), rapid.IntRange(-2, 12).Draw(t, "stride")
		m := &image.Gray16{Pix: make([]byte, rapid.IntRange(0, 40).Draw(t, "bytes")), Stride: stride, Rect: r}
		fits := (r.Dy() == 1 || stride >= 2*r.Dx()) && (r.Dy()-1)*stride+2*r.Dx() <= len(m.Pix)
		require.Equal(t, fits, new(pixel.Image).Inspect(m, "source", 0) == nil)
	})
}

func TestOverlapsIsExactForSubImages(t *testing.T) {
	whole := image.NewRGBA(image.Rect(-3, -3, 4, 4))
	other := inspect(t, image.NewRGBA(whole.Rect), 0)
	property.Check(t, func(t *rapid.T) {
		a, b := drawRect(t, whole.Rect), drawRect(t, whole.Rect)
		first := inspect(t, whole.SubImage(a), 0)
		require.Equal(t, a.Overlaps(b), first.Overlaps(inspect(t, whole.SubImage(b), 0)))
		require.False(t, first.Overlaps(other))
	})
}

func TestOverlapsAcrossTypes(t *testing.T) {
	video := image.NewYCbCr(image.Rect(0, 0, 4, 4), image.YCbCrSubsampleRatio420)
	chroma := &image.Gray{Pix: video.Cr, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
	assert.True(t, inspect(t, chroma, 0).Overlaps(inspect(t, video, 0)))

	unknown := image.NewAlpha(video.Rect)
	assert.True(t, inspect(t, unknown, 0).Overlaps(inspect(t, unknown, 0)))
	assert.False(t, inspect(t, unknown, 0).Overlaps(inspect(t, image.NewAlpha(video.Rect), 0)))
}

func TestChromaPlacement(t *testing.T) {
	at := func(count, factor int, offset float64) pixel.Chroma {
		return pixel.Chroma{Count: count, Factor: factor, Offset: offset}
	}
	for _, c := range []struct {
		ratio  image.YCbCrSubsampleRatio
		r      image.Rectangle
		siting gpuresize.Siting
		x, y   pixel.Chroma
	}{
		{image.YCbCrSubsampleRatio420, image.Rect(0, 0, 5, 3), gpuresize.SitingCenter, at(3, 2, 0.5), at(2, 2, 0.5)},
		{image.YCbCrSubsampleRatio420, image.Rect(1, 1, 5, 3), gpuresize.SitingLeft, at(3, 2, -1), at(2, 2, -0.5)},
		{image.YCbCrSubsampleRatio411, image.Rect(7, 1, 9, 3), gpuresize.SitingCenter, at(2, 4, -1.5), at(2, 1, 0)},
		{image.YCbCrSubsampleRatio420, image.Rect(-3, -4, 2, 2), gpuresize.SitingLeft, at(2, 2, 0), at(3, 2, 0.5)},
	} {
		im := inspect(t, image.NewYCbCr(c.r, c.ratio), c.siting)
		assert.Equal(t, [2]pixel.Chroma{c.x, c.y}, [2]pixel.Chroma{im.ChromaX, im.ChromaY}, c.r)
	}
}

// Package image divides negative coordinates toward zero, which leaves some planes a sample short of their pixels.
func TestEverySubImageOfYCbCrStaysInItsParent(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		ratio := image.YCbCrSubsampleRatio(rapid.IntRange(0, 5).Draw(t, "ratio"))
		whole := image.NewYCbCr(image.Rect(-7, -3, 8, 4), ratio)
		part := drawRect(t, image.Rect(-7, -3, 1, 1))
		part.Max = whole.Rect.Max
		im := inspect(t, whole.SubImage(part), 0)
		first := whole.COffset(part.Min.X, part.Min.Y)
		require.LessOrEqual(t, first%whole.CStride+im.ChromaX.Count, whole.CStride)
	})
}
