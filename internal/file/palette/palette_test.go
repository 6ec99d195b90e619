package palette

import (
	"image"
	"image/color"
	stock "image/color/palette"
	"image/draw"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func expand(m image.Image) *image.NRGBA {
	out := image.NewNRGBA(m.Bounds())
	draw.Draw(out, out.Rect, m, out.Rect.Min, draw.Src)
	return out
}

func TestReduceRespectsTheColourLimitAndIsExactBelowIt(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m := image.NewNRGBA(image.Rect(-3, 2, 2, 6))
		m.Pix = rapid.SliceOfN(rapid.Byte(), len(m.Pix), len(m.Pix)).Draw(t, "pixels")
		n := rapid.IntRange(2, 24).Draw(t, "n")
		want, distinct := animationtest.Clone(m), map[[4]byte]bool{}
		for p := want.Pix; len(p) > 0; p = p[4:] {
			if p[3] >= 128 {
				p[3] = 255
			} else {
				clear(p[:4])
			}
			distinct[[4]byte(p)] = true
		}
		reduced := Reduce(m, n, rapid.Bool().Draw(t, "dither"))
		require.LessOrEqual(t, len(reduced.Palette), n)
		got := expand(reduced)
		if len(distinct) <= n {
			require.Equal(t, want, got)
		}
		for i := 3; i < len(got.Pix); i += 4 {
			require.Equal(t, want.Pix[i], got.Pix[i])
		}
	})
}

func TestAnAdaptivePaletteBeatsAFixedOne(t *testing.T) {
	m := animationtest.Scene(96, 64)
	fixed := image.NewPaletted(m.Rect, stock.Plan9)
	draw.Draw(fixed, m.Rect, m, image.Point{}, draw.Src)
	assert.Greater(t, animationtest.PSNR(m, expand(Reduce(m, 256, false))), animationtest.PSNR(m, expand(fixed))+6)
}

func TestDitheringReducesBanding(t *testing.T) {
	m := image.NewNRGBA(image.Rect(0, 0, 256, 64))
	for x := range 256 {
		animationtest.Fill(m, image.Rect(x, 0, x+1, 64), color.NRGBA{R: uint8(x), G: uint8(x), B: uint8(x), A: 255})
	}
	banding := func(dither bool) (worst int) {
		got := expand(Reduce(m, 8, dither))
		for x := 16; x < 240; x++ {
			sum := 0
			for y := range 64 {
				sum += int(got.NRGBAAt(x, y).G) - x
			}
			worst = max(worst, sum, -sum)
		}
		return worst
	}
	assert.Less(t, 2*banding(true), banding(false))
}

func TestSearchFindsTheNearest(t *testing.T) {
	colour := rapid.Custom(func(t *rapid.T) color.NRGBA {
		return color.NRGBA{R: rapid.Byte().Draw(t, "r"), G: rapid.Byte().Draw(t, "g"), B: rapid.Byte().Draw(t, "b"), A: 255}
	})
	property.Check(t, func(t *rapid.T) {
		colors, want := rapid.SliceOfN(colour, 1, 40).Draw(t, "colours"), colour.Draw(t, "wanted")
		distance := func(c color.NRGBA) int {
			r, g, b := int(c.R)-int(want.R), int(c.G)-int(want.G), int(c.B)-int(want.B)
			return redWeight*r*r + greenWeight*g*g + blueWeight*b*b
		}
		found := colors[newColorIndex(colors).nearest(want.R, want.G, want.B)]
		for _, c := range colors {
			require.LessOrEqual(t, distance(found), distance(c))
		}
	})
}
