package animation

import (
	"bytes"
	"image"
)

// Pixels is the pixel buffer of a frame in any pixel format. Pix starts with the top left pixel.
type Pixels struct {
	Pix []byte
	// Stride is the number of bytes from one row to the next, and PixelSize from one pixel to the next.
	Stride, PixelSize int
	Size              image.Point
}

// PixelsOf returns the pixel buffer of m, without copying it.
func PixelsOf(m *image.NRGBA) Pixels {
	return Pixels{Pix: m.Pix, Stride: m.Stride, PixelSize: 4, Size: m.Rect.Size()}
}

func (p Pixels) row(y int) []byte { return p.Pix[y*p.Stride:][:p.Size.X*p.PixelSize] }

// ChangedRect returns the bounding box of the pixels that differ between two frames of the same size and pixel format.
// It is empty if none do. If changed is not nil, a differing pixel counts only when changed reports true for it.
// changed must report false for equal pixels.
func ChangedRect(before, after Pixels, changed func(before, after []byte) bool) image.Rectangle {
	var r image.Rectangle
	n := before.PixelSize
	for y := range before.Size.Y {
		a, b := before.row(y), after.row(y)
		if bytes.Equal(a, b) {
			continue
		}
		// Comparing bytes narrows the row first, because it is much cheaper than a call for each pixel.
		first, last := 0, len(a)-1
		for a[first] == b[first] {
			first++
		}
		for a[last] == b[last] {
			last--
		}
		left, right := first/n, last/n+1
		if changed != nil {
			for left < right && !changed(a[left*n:][:n], b[left*n:][:n]) {
				left++
			}
			for left < right && !changed(a[(right-1)*n:][:n], b[(right-1)*n:][:n]) {
				right--
			}
		}
		r = r.Union(image.Rect(left, y, right, y+1))
	}
	return r
}
