package gpuresize

import (
	"fmt"
	"image"
	"math"
	"reflect"

	"github.com/gpuresize/gpuresize/internal/core/limit"
)

// NewLike returns a blank image of the given size, with its origin at (0, 0), to resize src into.
// When one side is 0 it follows from the other and the aspect ratio of src, rounded to nearest and to at least 1.
//
// The image has the type of src when that is Gray, Gray16, RGBA, NRGBA, RGBA64, NRGBA64, YCbCr (with the same
// subsampling), [VideoFrame] (with the same layout and depth) or [FloatImage] (with the same channels). It is NRGBA
// for Paletted and CMYK, and else NRGBA64.
func NewLike(src image.Image, width, height int) (image.Image, error) {
	size, err := sourceSize(src)
	if err != nil {
		return nil, err
	}
	r, err := scaledBounds(size, width, height)
	if err != nil {
		return nil, err
	}
	switch src := src.(type) {
	case *image.Gray:
		return image.NewGray(r), nil
	case *image.Gray16:
		return image.NewGray16(r), nil
	case *image.RGBA:
		return image.NewRGBA(r), nil
	case *image.NRGBA, *image.Paletted, *image.CMYK:
		return image.NewNRGBA(r), nil
	case *image.RGBA64:
		return image.NewRGBA64(r), nil
	case *image.YCbCr:
		return image.NewYCbCr(r, src.SubsampleRatio), nil
	case *VideoFrame:
		return src.blank(r), nil
	case *FloatImage:
		dst, err := NewFloatImage(r, src.Channels)
		if err != nil {
			return nil, err
		}
		return dst, nil
	default:
		return image.NewNRGBA64(r), nil
	}
}

// sourceSize returns the size of a source, unless it is nil, empty or too large.
func sourceSize(src image.Image) (image.Point, error) {
	if v := reflect.ValueOf(src); src == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return image.Point{}, fmt.Errorf("%w: the source is nil", ErrInvalidImage)
	}
	size := src.Bounds().Size()
	if err := limit.Check(size.X, size.Y); err != nil {
		return image.Point{}, fmt.Errorf("%w: the source: %w", ErrInvalidSize, err)
	}
	return size, nil
}

// scaledBounds returns the bounds of the given size, with a side of 0 computed from the aspect ratio of src.
func scaledBounds(src image.Point, width, height int) (image.Rectangle, error) {
	follow := func(side, from, to int) int {
		return int(min(max(math.Round(float64(side)*float64(to)/float64(from)), 1), math.MaxInt32))
	}
	switch {
	case width == 0 && height > 0:
		width = follow(src.X, src.Y, height)
	case height == 0 && width > 0:
		height = follow(src.Y, src.X, width)
	}
	if err := limit.Check(width, height); err != nil {
		return image.Rectangle{}, fmt.Errorf("%w: %w", ErrInvalidSize, err)
	}
	return image.Rect(0, 0, width, height), nil
}
