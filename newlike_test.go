package gpuresize_test

import (
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestNewLikeChoosesTheType(t *testing.T) {
	changed := map[conformance.Type]conformance.Type{
		conformance.Paletted: conformance.NRGBA, conformance.CMYK: conformance.NRGBA,
		conformance.NYCbCrA: conformance.NRGBA64, conformance.Alpha: conformance.NRGBA64,
		conformance.GenericRGBA64: conformance.NRGBA64, conformance.GenericNRGBA: conformance.NRGBA64,
	}
	for _, from := range conformance.Sources() {
		want, ok := changed[from]
		if !ok {
			want = from
		}
		got, err := gpuresize.NewLike(from.Noise(image.Rect(-2, 1, 4, 5), 1), 9, 0)
		require.NoError(t, err)
		assert.Equal(t, want.New(image.Rect(0, 0, 9, 6)), got, from)
	}
}

func TestNewLikeKeepsTheAspectRatio(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		side := rapid.IntRange(1, 100)
		width, height, to := side.Draw(t, "width"), side.Draw(t, "height"), side.Draw(t, "to")
		wide, err := gpuresize.NewLike(&image.Gray{Rect: image.Rect(0, 0, width, height)}, to, 0)
		require.NoError(t, err)
		tall, err := gpuresize.NewLike(&image.Gray{Rect: image.Rect(0, 0, height, width)}, 0, to)
		require.NoError(t, err)
		other := max((2*height*to+width)/(2*width), 1)
		require.Equal(t, image.Rect(0, 0, to, other), wide.Bounds())
		require.Equal(t, image.Rect(0, 0, other, to), tall.Bounds())
	})
}

func TestNewLikeRefuses(t *testing.T) {
	src := image.NewGray(image.Rect(0, 0, 1, 1000))
	for cause, c := range map[string]struct {
		src           image.Image
		width, height int
		want          error
	}{
		"the source is nil":        {nil, 1, 1, gpuresize.ErrInvalidImage},
		"is nil":                   {(*image.RGBA)(nil), 1, 1, gpuresize.ErrInvalidImage},
		"1 to 4 channels, not 0":   {&gpuresize.FloatImage{Rect: src.Rect}, 1, 1, gpuresize.ErrInvalidImage},
		"the source: 0x0 is empty": {&image.Gray{}, 1, 1, gpuresize.ErrInvalidSize},
		"the source: 2000000000x":  {image.NewUniform(color.White), 1, 1, gpuresize.ErrInvalidSize},
		"0x0 is empty":             {src, 0, 0, gpuresize.ErrInvalidSize},
		"-3x0 is empty":            {src, -3, 0, gpuresize.ErrInvalidSize},
		"20000x20000000 is over":   {src, 20000, 0, gpuresize.ErrInvalidSize},
		"65537x65536 is over":      {src, 65537, 65536, gpuresize.ErrInvalidSize},
		"pixels a side":            {src, math.MaxInt, 0, gpuresize.ErrInvalidSize},
	} {
		got, err := gpuresize.NewLike(c.src, c.width, c.height)
		require.ErrorIs(t, err, c.want, cause)
		require.ErrorContains(t, err, cause)
		assert.Equal(t, image.Image(nil), got, "not a nil pointer in an interface")
	}
}
