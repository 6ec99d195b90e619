// Package canvas holds what the BMP and TIFF decoders share: pixels that are filled row by row before their type is known.
// All of it is in canvas.go.
package canvas

import (
	"encoding/binary"
	"errors"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// An UnsupportedError names a feature of a valid file that cannot be read, such as "LZMA compression".
type UnsupportedError string

func (e UnsupportedError) Error() string { return string(e) + " cannot be read" }

// ExplainUnsupported adds the format's name and a remedy to an [UnsupportedError]. It returns any other error as it is.
func ExplainUnsupported(format string, err error) error {
	if feature, ok := errors.AsType[UnsupportedError](err); ok {
		return picture.Refusef("a %s with %w; convert it to PNG, for example with ImageMagick", format, feature)
	}
	return err
}

// A Canvas has the bytes of one of the standard library's images.
type Canvas struct {
	Pix  []byte
	Size image.Point
	// Channels is 1 for grey, or 4.
	Channels int
	// SampleSize is 1, or 2 for big-endian samples of 16 bits.
	SampleSize int
}

// New returns a canvas of zeros, with one channel or four, of 8 bits or 16.
func New(size image.Point, gray, wide bool) *Canvas {
	c := &Canvas{Size: size, Channels: 4, SampleSize: 1}
	if gray {
		c.Channels = 1
	}
	if wide {
		c.SampleSize = 2
	}
	c.Pix = make([]byte, size.Y*c.stride())
	return c
}

func (c *Canvas) stride() int { return c.Size.X * c.Channels * c.SampleSize }

// Span returns the bytes of n pixels, from (x, y) on.
func (c *Canvas) Span(x, y, n int) []byte {
	pixelSize := c.Channels * c.SampleSize
	return c.Pix[y*c.stride()+x*pixelSize:][:n*pixelSize]
}

// Put sets pixel i of a span from samples of 16 bits. Grey is taken from red.
func (c *Canvas) Put(span []byte, i int, rgba [4]uint16) {
	for channel, v := range rgba[:c.Channels] {
		if at := i*c.Channels + channel; c.SampleSize == 1 {
			span[at] = uint8((uint32(v) + 128) / 257)
		} else {
			binary.BigEndian.PutUint16(span[2*at:], v)
		}
	}
}

// Image returns the pixels, without a copy. They have straight alpha, or else must be opaque.
func (c *Canvas) Image(alpha bool) image.Image {
	r, wide := image.Rectangle{Max: c.Size}, c.SampleSize == 2
	switch {
	case c.Channels == 1 && wide:
		return &image.Gray16{Pix: c.Pix, Stride: c.stride(), Rect: r}
	case c.Channels == 1:
		return &image.Gray{Pix: c.Pix, Stride: c.stride(), Rect: r}
	case alpha && wide:
		return &image.NRGBA64{Pix: c.Pix, Stride: c.stride(), Rect: r}
	case alpha:
		return &image.NRGBA{Pix: c.Pix, Stride: c.stride(), Rect: r}
	case wide:
		return &image.RGBA64{Pix: c.Pix, Stride: c.stride(), Rect: r}
	}
	return &image.RGBA{Pix: c.Pix, Stride: c.stride(), Rect: r}
}

// Stretch scales a sample from the range 0 to white, which is not 0, to 16 bits.
func Stretch(v, white uint32) uint16 {
	return uint16((uint64(v)*0xffff + uint64(white/2)) / uint64(white))
}

// Bits returns the i-th sample of a row that packs samples of 1 to 16 bits, highest bit first.
func Bits(row []byte, i, bits int) uint32 {
	end := (i + 1) * bits
	var window uint32
	for _, b := range row[i*bits/8 : (end+7)/8] {
		window = window<<8 | uint32(b)
	}
	return window >> (-end & 7) & (1<<bits - 1)
}
