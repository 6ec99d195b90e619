package gpuresize

import (
	"fmt"
	"image"
	"image/color"

	"github.com/gpuresize/gpuresize/internal/core/limit"
)

// A FloatImage holds float32 samples, which resizing never clamps. As a picture, 0 is black and 1 is white.
//
// One channel is grey; two are red and green, or any pair of values; three are red, green and blue; four add alpha,
// by which the colour is premultiplied. So between FloatImages of the same channels, each channel is resized alone,
// by any method but [Adaptive] and [Neural].
type FloatImage struct {
	// Pix holds the samples, with a pixel's channels side by side. See [FloatImage.PixOffset].
	Pix []float32
	// Stride is the distance in samples, not bytes, from one row to the next.
	Stride int
	// Rect is the image's bounds.
	Rect image.Rectangle
	// Channels is 1, 2, 3 or 4.
	Channels int
}

// NewFloatImage returns an image of zeros with 1 to 4 channels.
func NewFloatImage(r image.Rectangle, channels int) (*FloatImage, error) {
	if channels < 1 || channels > 4 {
		return nil, fmt.Errorf("%w: a FloatImage has 1 to 4 channels, not %d", ErrInvalidImage, channels)
	}
	if err := limit.Check(r.Dx(), r.Dy()); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalidSize, err)
	}
	stride := r.Dx() * channels
	return &FloatImage{Pix: make([]float32, stride*r.Dy()), Stride: stride, Rect: r, Channels: channels}, nil
}

// Bounds returns Rect.
func (f *FloatImage) Bounds() image.Rectangle { return f.Rect }

// ColorModel returns the 16-bit model of the colours that At gives.
func (f *FloatImage) ColorModel() color.Model {
	if f.Channels == 1 {
		return color.Gray16Model
	}
	return color.RGBA64Model
}

// PixOffset returns the index in Pix of the first channel of the pixel at (x, y).
func (f *FloatImage) PixOffset(x, y int) int {
	return (y-f.Rect.Min.Y)*f.Stride + (x-f.Rect.Min.X)*f.Channels
}

// At returns the pixel at (x, y), clamped and rounded to 16 bits. Read Pix for the exact values.
func (f *FloatImage) At(x, y int) color.Color {
	if !(image.Point{x, y}).In(f.Rect) {
		return f.ColorModel().Convert(color.Transparent)
	}
	c := [4]uint16{3: 0xffff}
	for i, v := range f.samples(x, y) {
		c[i] = 0
		if v > 0 { // false for NaN
			c[i] = uint16(min(v, 1)*0xffff + 0.5)
		}
	}
	if f.Channels == 1 {
		return color.Gray16{Y: c[0]}
	}
	return color.RGBA64{R: min(c[0], c[3]), G: min(c[1], c[3]), B: min(c[2], c[3]), A: c[3]}
}

// Set stores as much of c at (x, y) as the channels hold.
func (f *FloatImage) Set(x, y int, c color.Color) {
	if !(image.Point{x, y}).In(f.Rect) {
		return
	}
	var values [4]uint32
	values[0], values[1], values[2], values[3] = f.ColorModel().Convert(c).RGBA()
	samples := f.samples(x, y)
	for i := range samples {
		samples[i] = float32(values[i]) / 0xffff
	}
}

// SubImage returns the part of f inside r, as a *FloatImage that shares its samples.
func (f *FloatImage) SubImage(r image.Rectangle) image.Image {
	r = r.Intersect(f.Rect)
	if r.Empty() {
		return &FloatImage{Channels: f.Channels}
	}
	return &FloatImage{Pix: f.Pix[f.PixOffset(r.Min.X, r.Min.Y):], Stride: f.Stride, Rect: r, Channels: f.Channels}
}

func (f *FloatImage) samples(x, y int) []float32 { return f.Pix[f.PixOffset(x, y):][:f.Channels] }
