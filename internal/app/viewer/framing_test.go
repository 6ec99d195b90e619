package viewer

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

// The output is wider than the canvas, so that the view has both the crop's own borders and ones that merely cut it off.
func TestThePreviewOfAPaddedSpriteIsWhatIsSaved(t *testing.T) {
	for _, blur := range []float64{0, 2} {
		r := withPicture(t, 90, 60, pipeline.Options{
			Size:       gpuresize.Size{Width: 1100, Height: 301, Fit: gpuresize.FitPad},
			Resampling: gpuresize.Options{Crop: gpuresize.Crop{X: 20.5, Y: 10, Width: 50, Height: 10}, IsolateCrop: true},
		})
		r.state.touchUps.Blur = blur
		r.keys("1s")
		r.waitIdle()
		file, err := os.Open(filepath.Join(r.dir, "a-1100x301.png"))
		require.NoError(t, err)
		saved, err := png.Decode(file)
		require.NoError(t, err)
		require.NoError(t, file.Close())

		s := r.Scene()
		require.Equal(t, image.Pt(920, 301), s.Output.Size())
		shown := image.NewRGBA(s.Output)
		draw.Draw(shown, s.Output, image.NewUniform(s.Bars), image.Point{}, draw.Src)
		require.NoError(t, cpu.Resize(shown.SubImage(s.Target), s.Source, &s.Sides[0].Options))
		corner, largest := r.pictureRect().Min, 0
		for y := s.Output.Min.Y; y < s.Output.Max.Y; y++ {
			for x := s.Output.Min.X; x < s.Output.Max.X; x++ {
				want, _ := color.RGBAModel.Convert(saved.At(x-corner.X, y-corner.Y)).(color.RGBA)
				difference := int(shown.RGBAAt(x, y).G) - int(want.G)
				largest = max(largest, difference, -difference)
			}
		}
		require.LessOrEqual(t, largest, 1, "with a blur of %g", blur)
	}
}
