package animation

import (
	"bytes"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestChangedRectIsTheBoundingBoxOfChangedPixels(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 9).Draw(t, "width"), rapid.IntRange(1, 6).Draw(t, "height"))
		n := rapid.SampledFrom([]int{1, 2, 4, 8}).Draw(t, "pixel size")
		// The frames differ in their strides and in the bytes that pad their rows. Neither is a change.
		frame := func(padding byte) Pixels {
			stride := size.X*n + rapid.IntRange(0, 3).Draw(t, "padding")
			p := Pixels{Pix: bytes.Repeat([]byte{padding}, stride*size.Y), Stride: stride, PixelSize: n, Size: size}
			for y := range size.Y {
				clear(p.row(y))
			}
			return p
		}
		before, after := frame(1), frame(2)
		var anyByte, lastByte image.Rectangle
		for range rapid.IntRange(0, 4).Draw(t, "changes") {
			x, y := rapid.IntRange(0, size.X-1).Draw(t, "x"), rapid.IntRange(0, size.Y-1).Draw(t, "y")
			i := rapid.IntRange(0, n-1).Draw(t, "byte")
			after.row(y)[x*n+i] = 9
			pixel := image.Rect(x, y, x+1, y+1)
			if anyByte = anyByte.Union(pixel); i == n-1 {
				lastByte = lastByte.Union(pixel)
			}
		}
		require.Equal(t, anyByte, ChangedRect(before, after, nil))
		got := ChangedRect(before, after, func(a, b []byte) bool { return a[len(a)-1] < b[len(b)-1] })
		require.True(t, lastByte.Eq(got), "got %v, want %v", got, lastByte)
	})
}

func TestChangedRectOfNRGBAImages(t *testing.T) {
	before, after := image.NewNRGBA(image.Rect(0, 0, 5, 4)), image.NewNRGBA(image.Rect(0, 0, 5, 4))
	after.Pix[after.PixOffset(3, 1)+3], after.Pix[after.PixOffset(1, 2)] = 1, 1
	assert.Equal(t, image.Rect(1, 1, 4, 3), ChangedRect(PixelsOf(before), PixelsOf(after), nil))
}
