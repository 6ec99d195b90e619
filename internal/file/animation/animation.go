// Package animation holds what the codecs of animated formats share.
package animation

import (
	"bytes"
	"image"
	"iter"
	"time"
)

// A Frame is the whole canvas, with its origin at (0, 0), and how long it is shown.
type Frame struct {
	Image *image.NRGBA
	Delay time.Duration
}

// Frames makes one frame at a time, which holds until the next and must not be changed. It may be run again.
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

// Bounds returns the least rectangle around the pixels for which differ holds. It must not hold for equal pixels.
func Bounds(a, b *image.NRGBA, differ func(a, b [4]byte) bool) image.Rectangle {
	var r image.Rectangle
	for y := range a.Rect.Dy() {
		rowA, rowB := Row(a, a.Rect, y), Row(b, a.Rect, y)
		if bytes.Equal(rowA, rowB) {
			continue
		}
		same := func(x int) bool { return !differ([4]byte(rowA[4*x:]), [4]byte(rowB[4*x:])) }
		left, right := 0, a.Rect.Dx()
		for left < right && same(left) {
			left++
		}
		for left < right && same(right-1) {
			right--
		}
		r = r.Union(image.Rect(left, y, right, y+1))
	}
	return r
}

// A Clock rounds delays to a format's unit, and carries what is left over, so that the whole keeps its length.
type Clock struct {
	Unit time.Duration
	owed time.Duration
}

// Ticks returns the next delay in units, from least to most.
func (c *Clock) Ticks(delay time.Duration, least, most int) int {
	c.owed += delay
	ticks := min(max(int((c.owed+c.Unit/2)/c.Unit), least), most)
	// What a limit cost is not made up for by other frames.
	c.owed = min(max(c.owed-time.Duration(ticks)*c.Unit, -c.Unit/2), c.Unit/2-1)
	return ticks
}
