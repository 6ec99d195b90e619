// Package gpuresize describes how to resize an image: the options, the methods, the errors and a float image.
// The work is done by a [Resizer] from one of these packages, which all compute the same picture:
//
//   - [github.com/gpuresize/gpuresize/cpu] uses vector instructions on every core, and needs no cgo.
//   - [github.com/gpuresize/gpuresize/auto] takes a hardware GPU where there is one, else the CPU.
//   - [github.com/gpuresize/gpuresize/gpu/offscreen] runs compute shaders in an OpenGL context of its own.
//   - [github.com/gpuresize/gpuresize/gpu] runs them in the caller's context.
//
// Package [github.com/gpuresize/gpuresize/imagefile] resizes files.
//
// # Images
//
// Source and destination may differ in type, and may be sub-images with any origin.
//
// Gray, Gray16, RGBA, NRGBA, RGBA64, NRGBA64 and YCbCr of package image, [VideoFrame] and [FloatImage] are read and
// written directly.
// Paletted, CMYK and NYCbCrA are read directly; a palette index past the palette is transparent.
// Any other source is read through At, and any other destination is written through Set, from one goroutine at a time.
//
// Colour is weighted by alpha, and nothing is rounded to the pixel type or clamped until the end.
// A destination without alpha gets the picture over black, as the models of package image/color give it.
//
// # Source files
//
// Start with options.go. The methods are in method.go, and the other options' values in enums.go and nodata.go.
// size.go resizes into a new image. floatimage.go, videoframe.go and newlike.go make blank images, and letterbox.go
// places a picture in a window.
package gpuresize

import (
	"errors"
	"image"
)

// A Resizer scales src to fill the bounds of dst. A nil opts means the defaults.
// When it refuses its arguments, with one of this package's errors, it has written no pixel.
type Resizer interface {
	Resize(dst, src image.Image, opts *Options) error
}

// The errors for bad arguments wrap one of these, for use with [errors.Is].
var (
	// ErrInvalidImage means an image that is nil, has too few bytes for its bounds, cannot be written, or shares
	// memory with the other image.
	ErrInvalidImage = errors.New("gpuresize: invalid image")
	// ErrInvalidSize means an empty image, a side of more than 2^24 pixels, or more than 2^32 pixels in all.
	ErrInvalidSize = errors.New("gpuresize: invalid size")
	// ErrInvalidOptions means an option that is unknown or out of range, or two that do not go together.
	ErrInvalidOptions = errors.New("gpuresize: invalid options")
)
