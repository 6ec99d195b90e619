package gpuresize

import (
	"errors"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/core/aspect"
	"github.com/gpuresize/gpuresize/internal/core/limit"
)

// A Size is the output size that is asked for, as the command's size flags give it. It refers to [Options.Crop], where
// there is one. The zero Size doubles both sides. Name the fields in a literal, since more may be added.
type Size struct {
	// Width and Height are in pixels. When one is 0, it follows from the other and the source's shape.
	Width, Height int
	// Scale multiplies both sides. It applies only when Width and Height are both 0.
	Scale float64
	// Fit says how Width and Height apply when both are given.
	Fit Fit
	// NoEnlarge keeps each side of the picture within that of the source.
	NoEnlarge bool

	_ struct{} // forces named fields
}

// A Fit says how a width and a height apply together.
type Fit uint8

// The fits.
const (
	FitStretch Fit = iota // exactly that size, whatever it does to the shape
	FitContain            // the largest size of the source's shape inside it
	FitCover              // exactly that size, from the middle of the source
	FitPad                // exactly that size, with the result of FitContain in its middle
)

var fitNames = enumNames[Fit]{"fit", []string{"stretch", "contain", "cover", "pad"}}

// String returns the fit's name, such as "cover".
func (f Fit) String() string { return fitNames.name(f) }

// MarshalText returns the fit's name.
func (f Fit) MarshalText() ([]byte, error) { return fitNames.marshal(f) }

// UnmarshalText reads a fit's name, in any letter case.
func (f *Fit) UnmarshalText(text []byte) error { return fitNames.unmarshal(f, text) }

// Resized returns src at the given size, in a new image of the type that [NewLike] gives. A nil opts means the defaults.
//
// The bars of [FitPad] are clear if the type of src has alpha, black in a [VideoFrame], and else white. A YCbCr image that
// gets bars becomes RGBA, since they may end partway through a chroma sample. In a VideoFrame, the bars and the sides
// that were not given are whole chroma samples, as video encoders want.
func Resized(r Resizer, src image.Image, size Size, opts *Options) (image.Image, error) {
	source, err := sourceSize(src)
	if err != nil {
		return nil, err
	}
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	var o Options
	if opts != nil {
		o = *opts
	}
	request := aspect.Request{
		Scale: size.Scale, Width: size.Width, Height: size.Height, Fit: uint8(size.Fit), NoEnlarge: size.NoEnlarge,
		Crop: aspect.Crop(o.Crop), Corners: o.Grid == GridCorners, PixelAspect: 1, Step: chromaStep(src),
	}
	if err := request.Validate(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalidOptions, err)
	}
	outer, picture, crop, err := request.Resolve(source, limit.CheckFloats)
	if errors.Is(err, aspect.ErrOutside) {
		return nil, fmt.Errorf("%w: %w", ErrInvalidOptions, err)
	} else if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalidSize, err)
	}
	o.Crop = Crop(crop)
	var dst, inner image.Image
	if picture.Size() == outer {
		dst, err = NewLike(src, outer.X, outer.Y)
		inner = dst
	} else {
		dst, inner, err = newPadded(r, src, outer, picture, &o)
	}
	if err == nil {
		err = r.Resize(inner, src, &o)
	}
	if err != nil {
		return nil, err
	}
	return dst, nil
}

// chromaStep returns how many pixels of a video frame share a chroma sample, across and down. It is 1 for other images.
func chromaStep(m image.Image) image.Point {
	frame, ok := m.(*VideoFrame)
	if !ok {
		return image.Pt(1, 1)
	}
	const most = 4
	grid := image.YCbCr{SubsampleRatio: frame.SubsampleRatio, CStride: 1}
	return image.Pt(most/grid.COffset(most, 0), most/grid.COffset(0, most))
}

// newPadded returns an image for src that is all in the bars' colour, and its part for the picture.
func newPadded(r Resizer, src image.Image, size image.Point, picture image.Rectangle, opts *Options) (
	padded, inner image.Image, err error,
) {
	if _, ok := src.(*image.YCbCr); ok {
		padded = image.NewRGBA(image.Rectangle{Max: size})
	} else if padded, err = NewLike(src, size.X, size.Y); err != nil {
		return nil, nil, err
	}
	if level, opaque := barLevel(src); opaque {
		// The resizer converts the colour to the image's type and range.
		bar := &image.Gray{Pix: []byte{level}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}
		err = r.Resize(padded, bar, &Options{Method: Nearest(), Matrix: opts.Matrix, LimitedRange: opts.LimitedRange})
	}
	type subImager interface {
		SubImage(r image.Rectangle) image.Image
	}
	return padded, padded.(subImager).SubImage(picture), err //nolint:forcetypeassert // every type of NewLike has it
}

// barLevel returns the grey of the bars around src, unless they are clear.
func barLevel(src image.Image) (level uint8, opaque bool) {
	switch src := src.(type) {
	case *VideoFrame:
		return 0, true
	case *image.Gray, *image.Gray16, *image.YCbCr, *image.CMYK:
		return 0xff, true
	case *FloatImage:
		return 0xff, src.Channels < 4
	}
	return 0, false
}
