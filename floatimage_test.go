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
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestNewFloatImageRefuses(t *testing.T) {
	_, err := gpuresize.NewFloatImage(image.Rect(0, 0, 1, 1), 5)
	require.ErrorIs(t, err, gpuresize.ErrInvalidImage)
	_, err = gpuresize.NewFloatImage(image.Rect(0, 0, 1, 0), 1)
	require.ErrorIs(t, err, gpuresize.ErrInvalidSize)
}

func TestFloatImageAtGivesAValidColor(t *testing.T) {
	nan := float32(math.NaN())
	for want, samples := range map[color.Color][]float32{
		color.Gray16{Y: 0x8000}:                       {0.5},
		color.Gray16{}:                                {nan},
		color.RGBA64{R: 0xffff, A: 0xffff}:            {7, -7},
		color.RGBA64{G: 0x4000, B: 0xffff, A: 0xffff}: {0, 0.25, float32(math.Inf(1))},
		color.RGBA64{R: 0x8000, G: 0x4000, A: 0x8000}: {1, 0.25, nan, 0.5},
		color.RGBA64{}:                                {1, 1, 1, nan},
	} {
		m := &gpuresize.FloatImage{Pix: samples, Stride: len(samples), Rect: image.Rect(3, -2, 4, -1), Channels: len(samples)}
		assert.Equal(t, want, m.At(3, -2), samples)
		assert.Equal(t, m.ColorModel().Convert(color.Transparent), m.At(0, 0))
	}
}

func TestFloatImageKeepsEvery16BitColor(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		a := rapid.Uint16().Draw(t, "alpha")
		v := rapid.SliceOfN(rapid.Uint16Max(a), 3, 3).Draw(t, "color")
		c := color.RGBA64{R: v[0], G: v[1], B: v[2], A: a}
		for channels, want := range map[int]color.Color{
			1: color.Gray16Model.Convert(c), 2: color.RGBA64{R: c.R, G: c.G, A: 0xffff},
			3: color.RGBA64{R: c.R, G: c.G, B: c.B, A: 0xffff}, 4: c,
		} {
			m, err := gpuresize.NewFloatImage(image.Rect(-1, -1, 2, 2), channels)
			require.NoError(t, err)
			m.Set(1, 0, c)
			require.Equal(t, want, m.At(1, 0))
		}
	})
}

func TestFloatSubImageSharesItsSamples(t *testing.T) {
	m, err := gpuresize.NewFloatImage(image.Rect(-1, -1, 2, 1), 2)
	require.NoError(t, err)
	part, ok := m.SubImage(image.Rect(0, 0, 1, 9)).(*gpuresize.FloatImage)
	require.True(t, ok)
	assert.Equal(t, image.Rect(0, 0, 1, 1), part.Bounds())
	part.Set(0, 0, color.White)
	part.Set(1, 0, color.White) // outside the part, though inside m
	assert.Equal(t, []float32{0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 0, 0}, m.Pix)
	assert.True(t, m.SubImage(image.Rect(5, 5, 6, 6)).Bounds().Empty())
}
