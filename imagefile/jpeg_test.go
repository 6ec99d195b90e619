package imagefile_test

import (
	"bytes"
	"image"
	"image/draw"
	"image/jpeg"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/imagefile"
)

func mustResize(t *testing.T, data []byte, opts *imagefile.Options) []byte {
	out, _, err := resize(t, data, opts)
	require.NoError(t, err)
	return out
}

// photoAsJPEG returns the sample photo, cut to an odd size.
func photoAsJPEG(t *testing.T, quality int, subsampling string) []byte {
	data, err := os.ReadFile("../testdata/coffee.png")
	require.NoError(t, err)
	return mustResize(t, data, &imagefile.Options{
		Size: gpuresize.Size{Scale: 1}, Resampling: gpuresize.Options{Crop: gpuresize.Crop{Width: 595, Height: 397}},
		Format: "jpeg", Quality: quality, Subsampling: subsampling,
	})
}

func psnrOf(t *testing.T, a, b []byte) float64 {
	var pix [2][]byte
	for i, data := range [][]byte{a, b} {
		m := decode(t, data).Image
		rgba := image.NewRGBA(m.Bounds())
		draw.Draw(rgba, rgba.Rect, m, image.Point{}, draw.Src)
		pix[i] = rgba.Pix
	}
	require.Len(t, pix[1], len(pix[0]))
	sum := 0.0
	for i, sample := range pix[0] {
		difference := float64(sample) - float64(pix[1][i])
		sum += difference * difference
	}
	return 10 * math.Log10(255*255*0.75*float64(len(pix[0]))/sum)
}

func TestAJPEGThumbnailIsNearThatOfAFullDecode(t *testing.T) {
	for _, subsampling := range []string{"444", "422", "420"} {
		data := photoAsJPEG(t, 90, subsampling)
		for _, crop := range []gpuresize.Crop{{}, {X: 13, Y: 7.5, Width: 581, Height: 389.5}} {
			// These are just past the ratios at which luma or chroma is reduced further.
			for _, width := range []int{144, 72, 48, 36, 18} {
				opts := imagefile.Options{Size: gpuresize.Size{Width: width}, Resampling: gpuresize.Options{Crop: crop}, Format: "png"}
				reduced := mustResize(t, data, &opts)
				opts.FullDecode = true
				score := psnrOf(t, reduced, mustResize(t, data, &opts))
				assert.True(t, score >= 46 && !math.IsInf(score, 1), "%s, %v to %d wide: %.1f dB", subsampling, crop, width, score)
			}
		}
	}
}

func TestAJPEGDoesNotGrow(t *testing.T) {
	for _, quality := range []int{25, 60, 85, 98} {
		data := photoAsJPEG(t, quality, "420")
		same := mustResize(t, data, &imagefile.Options{Size: gpuresize.Size{Scale: 1}})
		assert.LessOrEqual(t, len(same), len(data)*101/100, "quality %d", quality)
		assert.Greater(t, psnrOf(t, data, same), 44.0, "quality %d", quality)
		for _, scale := range []float64{0.995, 0.9, 0.7, 0.4} {
			shrunk := mustResize(t, data, &imagefile.Options{Size: gpuresize.Size{Scale: scale}})
			assert.Less(t, len(shrunk), len(data), "quality %d, scale %v", quality, scale)
		}
		cropped := mustResize(t, data, &imagefile.Options{
			Size: gpuresize.Size{Scale: 1}, Resampling: gpuresize.Options{Crop: gpuresize.Crop{X: 3, Y: 3, Width: 592, Height: 394}},
		})
		assert.Less(t, len(cropped), len(data), "quality %d", quality)
		enlarged := &imagefile.Options{Size: gpuresize.Size{Scale: 1.1}}
		byDefault := mustResize(t, data, enlarged)
		enlarged.Quality = 90
		assert.True(t, bytes.Equal(byDefault, mustResize(t, data, enlarged)), "quality %d", quality)
	}
}

func TestJPEGSubsamplingFollowsTheSourceAndTheQuality(t *testing.T) {
	full, halved := photoAsJPEG(t, 80, "444"), photoAsJPEG(t, 97, "420")
	for i, c := range []struct {
		data []byte
		opts imagefile.Options
		want image.YCbCrSubsampleRatio
	}{
		{full, imagefile.Options{}, image.YCbCrSubsampleRatio444},
		{full, imagefile.Options{Subsampling: "420"}, image.YCbCrSubsampleRatio420},
		{halved, imagefile.Options{}, image.YCbCrSubsampleRatio420},
		{halved, imagefile.Options{Quality: 95}, image.YCbCrSubsampleRatio444},
		{halved, imagefile.Options{Subsampling: "4:2:2"}, image.YCbCrSubsampleRatio422},
	} {
		for _, c.opts.Size.Scale = range []float64{0.2, 1} {
			m, err := jpeg.Decode(bytes.NewReader(mustResize(t, c.data, &c.opts)))
			require.NoError(t, err)
			assert.Equal(t, c.want, m.(*image.YCbCr).SubsampleRatio, "case %d, scale %v", i, c.opts.Size.Scale)
		}
	}
	_, _, err := resize(t, full, &imagefile.Options{Subsampling: "411"})
	assert.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
}
