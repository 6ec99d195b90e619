package picture

import (
	"image"
	"iter"
	"time"

	"github.com/gpuresize/gpuresize"
)

// Depth is the type of a sample. A greater Depth holds more.
type Depth uint8

// The depths.
const (
	Depth8 Depth = iota
	Depth16
	DepthFloat
)

// String returns "8-bit", "16-bit" or "float".
func (d Depth) String() string { return [...]string{"8-bit", "16-bit", "float"}[d] }

// Size returns the bytes in a sample.
func (d Depth) Size() int { return 1 << d }

// A Layout is the channels and depth of a file. Go's image types do not tell them: grey with alpha is an NRGBA.
type Layout struct {
	Color bool
	Alpha bool
	Depth Depth
}

// String returns, for example, "8-bit RGB".
func (l Layout) String() string {
	return l.Depth.String() + " " + [...]string{"grey", "grey and alpha", "RGB", "RGBA"}[l.Channels()-1]
}

// Channels returns the number of channels in the file, from 1 to 4.
func (l Layout) Channels() int {
	n := 1
	if l.Color {
		n = 3
	}
	if l.Alpha {
		n++
	}
	return n
}

// A Picture is the content of a file.
type Picture struct {
	// Image has its origin at (0, 0). It is an NRGBA, an NRGBA64 or a FloatImage of four channels exactly when it may have
	// transparency. Otherwise it is a
	// Gray, Gray16, RGBA, RGBA64 or FloatImage, or for JPEG a YCbCr or CMYK. For Paletted, see indexed.go.
	Image    image.Image
	Layout   Layout
	Metadata Metadata
	// Animation is nil for a still. Otherwise Image is a copy of the first frame.
	Animation *Animation
}

// An Animation is frames that each cover the whole picture, and have the type of its Image.
type Animation struct {
	// Count is at least 2.
	Count int
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int
	// Frames makes one frame at a time, which holds until the next and must not be changed. It may be run again.
	Frames iter.Seq2[Frame, error]
}

// A Frame is one picture of an Animation.
type Frame struct {
	Image image.Image
	Delay time.Duration
}

// Opaque reports whether no pixel can be transparent, though the file may have an alpha channel.
func (p *Picture) Opaque() bool {
	switch m := p.Image.(type) {
	case *image.NRGBA, *image.NRGBA64:
		return false
	case *gpuresize.FloatImage:
		return m.Channels < 4
	}
	return true
}

// NewImage returns a zeroed image of the type that a Picture with layout l has. Opaque says that its alpha is unused.
func NewImage(l Layout, size image.Point, opaque bool) image.Image {
	r := image.Rectangle{Max: size}
	gray, straight, wide := l.Channels() == 1, l.Alpha && !opaque, l.Depth == Depth16
	switch {
	case l.Depth == DepthFloat:
		return NewFloatImage(l, size)
	case gray && wide:
		return image.NewGray16(r)
	case gray:
		return image.NewGray(r)
	case straight && wide:
		return image.NewNRGBA64(r)
	case straight:
		return image.NewNRGBA(r)
	case wide:
		return image.NewRGBA64(r)
	default:
		return image.NewRGBA(r)
	}
}

// NewFloatImage returns a zeroed float image with the channels of l. Grey with alpha has four, as for integers.
func NewFloatImage(l Layout, size image.Point) *gpuresize.FloatImage {
	if l.Alpha {
		l.Color = true
	}
	stride := size.X * l.Channels()
	return &gpuresize.FloatImage{
		Pix: make([]float32, stride*size.Y), Stride: stride, Rect: image.Rectangle{Max: size}, Channels: l.Channels(),
	}
}
