// Package animation holds what the codecs of animated formats share. Start with animation.go, which has the frame types
// and helpers for compositing. changed.go finds the rectangle in which two frames differ, timing.go fits delays to a format,
// and cache.go keeps frames for an encoder's later passes.
package animation

import (
	"image"
	"iter"
	"time"
)

// A Frame is the whole canvas, with its origin at (0, 0), and how long it is shown.
type Frame struct {
	Image *image.NRGBA
	Delay time.Duration
}

// Frames yields one frame at a time. A frame is valid until the next one is yielded, and must not be modified. The
// iteration may be repeated.
type Frames = iter.Seq2[Frame, error]

// Row returns the pixels of row y that lie between the sides of r.
func Row(m *image.NRGBA, r image.Rectangle, y int) []byte {
	return m.Pix[m.PixOffset(r.Min.X, y):][:4*r.Dx()]
}

// Clear makes r, which lies within m, transparent.
func Clear(m *image.NRGBA, r image.Rectangle) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		clear(Row(m, r, y))
	}
}

// Copy copies r, which lies within both images.
func Copy(dst, src *image.NRGBA, r image.Rectangle) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		copy(Row(dst, r, y), Row(src, r, y))
	}
}
