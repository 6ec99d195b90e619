package gpuresize

import (
	"image"

	"github.com/gpuresize/gpuresize/internal/core/aspect"
)

// Letterbox returns the largest rectangle with the shape of source that fits inside window, centred: the viewport that
// shows a whole picture without stretching it. Its sides round to nearest, and to at least 1. Where the two bars cannot
// be equal, the one at window.Max is a pixel wider. If window or source is empty, so is the result.
func Letterbox(window image.Rectangle, source image.Point) image.Rectangle {
	if window.Empty() || min(source.X, source.Y) < 1 {
		return image.Rectangle{}
	}
	width, height := float64(source.X), float64(source.Y)
	scale := aspect.Contain(width, height, window.Size())
	size := image.Pt(int(aspect.Round(scale*width, 1)), int(aspect.Round(scale*height, 1)))
	return aspect.Center(window, size, image.Pt(1, 1))
}

// LetterboxWhole is [Letterbox] for integer scaling: the result is the largest whole multiple of source that fits, so
// that every pixel of pixel art comes out the same size. In a window too small for source, it is Letterbox.
func LetterboxWhole(window image.Rectangle, source image.Point) image.Rectangle {
	if window.Empty() || min(source.X, source.Y) < 1 {
		return image.Rectangle{}
	}
	if scale := min(window.Dx()/source.X, window.Dy()/source.Y); scale >= 1 {
		return aspect.Center(window, source.Mul(scale), image.Pt(1, 1))
	}
	return Letterbox(window, source)
}
