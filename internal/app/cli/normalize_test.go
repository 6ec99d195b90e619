package cli

import (
	"image"
	"image/color"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func TestNormalizeUsesOneLineForAllChannels(t *testing.T) {
	t.Chdir(t.TempDir())
	// Red steps from black to white, green is flat, and blue steps less far.
	writeFile(t, "in.ppm", "P3 4 1 255  0 100 60  0 100 60  255 100 200  255 100 200")
	for _, linear := range []bool{false, true} {
		floats, err := gpuresize.NewFloatImage(image.Rect(0, 0, 16, 1), 3)
		require.NoError(t, err)
		exact := reference.Expect(floats, loadImage(t, "in.ppm"), &gpuresize.Options{Linear: linear}).Planes
		low, high := slices.Min(exact[0].Pix), slices.Max(exact[0].Pix)
		require.True(t, low < -0.05 && high > 1.05)

		flags := map[bool]string{true: "--linear"}[linear]
		succeed(t, "in.ppm out.ppm --size 16x1 --normalize "+flags)
		got := reference.Read(loadImage(t, "out.ppm")).Planes
		for c := range 3 {
			for i, v := range exact[c].Pix {
				want := (v - low) / (high - low)
				if linear {
					want = min(12.92*want, 1.055*math.Pow(max(want, 0.0031308), 1/2.4)-0.055)
				}
				assert.InDelta(t, 255*want, got[c].Pix[i], 1, "channel %d at %d %s", c, i, flags)
			}
		}
	}
}

func TestNormalizeLeavesAPictureInRangeAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, input := range writeInputs(t) {
		succeed(t, "-q --normalize -m bilinear", input, "out.png")
		requireResized(t, "out.png", input, &gpuresize.Options{Method: gpuresize.Bilinear()})
	}
}

func TestNormalizeBringsFloatsIntoRange(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.pfm", "Pf 4 1 1\n\xbf\x80\x00\x00\x00\x00\x00\x00\x40\x80\x00\x00\x7f\xc0\x00\x00") // -1, 0, 4, NaN
	succeed(t, "-q in.pfm out.pgm --normalize -s 1 -m nearest")
	assert.Equal(t, "P5\n4 1\n65535\n\x00\x00\x33\x33\xff\xff\x00\x00", readFile(t, "out.pgm"))
}

func TestNormalizeKeepsAFlatColourUnderAlpha(t *testing.T) {
	t.Chdir(t.TempDir())
	m := image.NewNRGBA(image.Rect(0, 0, 6, 1))
	for x := range 3 {
		m.SetNRGBA(x, 0, color.NRGBA{R: 255, G: 51, B: 0, A: 255})
	}
	writePNG(t, "in.png", m)
	succeed(t, "in.png out.png -s 4 --normalize")
	requireResized(t, "out.png", "in.png", nil)
}
