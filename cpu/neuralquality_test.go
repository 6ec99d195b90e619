package cpu_test

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// These tests hold the weights of the method "neural" to what docs/super-resolution.md says of them.
// It was not trained on these photos.

func scaled[M image.Image](t *testing.T, blank func(image.Rectangle) M, src image.Image, scale float64, o gpuresize.Options) M {
	size := src.Bounds().Size()
	dst := blank(image.Rect(0, 0, int(scale*float64(size.X)), int(scale*float64(size.Y))))
	require.NoError(t, cpu.Resize(dst, src, &o))
	return dst
}

func grayDetail(t *testing.T, name string, r image.Rectangle) *image.Gray {
	data, err := os.ReadFile("../testdata/" + name)
	require.NoError(t, err)
	photo, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	gray := image.NewGray(image.Rectangle{Max: r.Size()})
	draw.Draw(gray, gray.Rect, photo, r.Min, draw.Src)
	return gray
}

func grayDetails(t *testing.T) []*image.Gray {
	return []*image.Gray{
		grayDetail(t, "camera.png", image.Rect(160, 80, 352, 272)), grayDetail(t, "coffee.png", image.Rect(260, 180, 452, 372)),
	}
}

func throughJPEG(t *testing.T, m image.Image, quality int) image.Image {
	var file bytes.Buffer
	require.NoError(t, jpeg.Encode(&file, m, &jpeg.Options{Quality: quality}))
	decoded, err := jpeg.Decode(&file)
	require.NoError(t, err)
	return decoded
}

func decibelsOfError(a, b []uint8) float64 {
	sum := 0.0
	for i := range a {
		sum += math.Pow(float64(a[i])-float64(b[i]), 2)
	}
	return 10 * math.Log10(sum)
}

func TestNeuralBeatsAdaptiveOnEveryKindOfSource(t *testing.T) {
	for name, c := range map[string]struct {
		shrink  gpuresize.Options
		quality int
		method  gpuresize.Method
	}{
		"clean":   {method: gpuresize.Neural(0, 0)},
		"box":     {shrink: gpuresize.Options{Method: gpuresize.Area()}, method: gpuresize.Neural(0, 0.5)},
		"aliased": {shrink: gpuresize.Options{NoAntialias: true}, method: gpuresize.Neural(0, 1)},
		"JPEG 90": {quality: 90, method: gpuresize.Neural(0.28, 0)},
		"JPEG 50": {quality: 50, method: gpuresize.Neural(0.63, 0)},
	} {
		for _, scale := range []float64{1.5, 2, 4} {
			gain := 0.0
			for _, truth := range grayDetails(t) {
				var small image.Image = scaled(t, image.NewGray, truth, 1/scale, c.shrink)
				if c.quality != 0 {
					small = throughJPEG(t, small, c.quality)
				}
				errorOf := func(m gpuresize.Method) float64 {
					return decibelsOfError(truth.Pix, scaled(t, image.NewGray, small, scale, gpuresize.Options{Method: m}).Pix)
				}
				gain += (min(errorOf(gpuresize.Adaptive()), errorOf(gpuresize.Patch(1))) - errorOf(c.method)) / 2
			}
			assert.Greater(t, gain, 0.2, "%s at %gx", name, scale)
		}
	}
}

func TestNeuralDenoisesAtAScaleOfOne(t *testing.T) {
	for _, truth := range grayDetails(t) {
		noisy := throughJPEG(t, truth, 50)
		errorOf := func(denoise float64) float64 {
			opts := gpuresize.Options{Method: gpuresize.Neural(denoise, 0)}
			return decibelsOfError(truth.Pix, scaled(t, image.NewGray, noisy, 1, opts).Pix)
		}
		assert.Greater(t, errorOf(0)-errorOf(0.63), 0.8)
	}
}

// The changed samples are 16 apart, so that no output depends on two of them.
func TestNeuralDoesNotFlicker(t *testing.T) {
	const spacing = 16
	random := rand.New(rand.NewPCG(1, 2))
	for _, photo := range grayDetails(t) {
		for _, m := range []gpuresize.Method{gpuresize.Neural(0, 0), gpuresize.Neural(0, 1), gpuresize.Neural(0.6, 0.5)} {
			opts := gpuresize.Options{Method: m}
			before := scaled(t, image.NewGray, photo, 3, opts)
			for range 4 {
				changed, left, top := *photo, random.IntN(spacing), random.IntN(spacing)
				changed.Pix = slices.Clone(photo.Pix)
				for y := top; y < photo.Rect.Dy(); y += spacing {
					for x := left; x < photo.Rect.Dx(); x += spacing {
						changed.Pix[changed.PixOffset(x, y)] ^= 1
					}
				}
				largest := 0
				for i, v := range scaled(t, image.NewGray, &changed, 3, opts).Pix {
					largest = max(largest, int(v)-int(before.Pix[i]), int(before.Pix[i])-int(v))
				}
				assert.LessOrEqual(t, largest, 4, m.String())
			}
		}
	}
}

// Every mix of red and white has a red channel of 255, so what that channel loses is the fringe.
func TestNeuralLeavesNoFringeOnRedText(t *testing.T) {
	page := image.NewRGBA(image.Rect(0, 0, 200, 24))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	red := image.NewUniform(color.RGBA{R: 255, A: 255})
	(&font.Drawer{Dst: page, Src: red, Face: inconsolata.Regular8x16, Dot: fixed.P(4, 16)}).DrawString("Wax & quiz #38, fjord/@")
	fringe := func(m gpuresize.Method) (largest int) {
		for pixel := range slices.Chunk(scaled(t, image.NewRGBA, page, 4, gpuresize.Options{Method: m}).Pix, 4) {
			largest = max(largest, 255-int(pixel[0]))
		}
		return largest
	}
	assert.LessOrEqual(t, fringe(gpuresize.Neural(0, 0)), 3)
	assert.Greater(t, fringe(gpuresize.Adaptive()), 20)
}
