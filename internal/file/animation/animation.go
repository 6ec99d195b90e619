// Package animation holds what the codecs of animated formats share. Start with animation.go, which has the frame types,
// helpers for compositing, and the rounding of delays. changed.go finds the rectangle in which two frames differ.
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

// A Clock rounds delays to a format's unit. It carries the rounding error to the next frame, so that the total duration is
// preserved.
type Clock struct {
	Unit      time.Duration
	remainder time.Duration
}

// Ticks returns the next delay in units, clamped to the range from minTicks to maxTicks.
func (c *Clock) Ticks(delay time.Duration, minTicks, maxTicks int) int {
	c.remainder += delay
	ticks := min(max(int((c.remainder+c.Unit/2)/c.Unit), minTicks), maxTicks)
	// Time that is lost or gained by clamping is not carried to later frames.
	c.remainder = min(max(c.remainder-time.Duration(ticks)*c.Unit, -c.Unit/2), c.Unit/2-1)
	return ticks
}
