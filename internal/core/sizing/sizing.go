// Package sizing turns what a person asks for, such as "fit inside 800x600", into an output size, a crop and any bars.
//
// Read sizing.go first. text.go parses the values of flags. The arithmetic is in package aspect, which
// gpuresize.Resized can import too.
package sizing

import (
	"fmt"
	"image"
	"strconv"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/aspect"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// ErrOutside is part of the error for a crop that leaves the image.
var ErrOutside = aspect.ErrOutside

// An Output is a gpuresize.Size resolved for one source.
type Output struct {
	Size image.Point
	// Picture is the part of the output that Crop is resized into. It is all of it, unless gpuresize.FitPad leaves bars.
	Picture image.Rectangle
	Crop    gpuresize.Crop
}

// HasBars reports whether the picture leaves part of the output free.
func (o Output) HasBars() bool { return o.Picture.Size() != o.Size }

// Sampling is what sizing needs to know of a video's pixels.
type Sampling struct {
	// Aspect is a pixel's width on screen over its height.
	Aspect float64
	// Step is the chroma subsampling, at least 1 each way. Encoders want sides that are multiples of it.
	Step image.Point
}

// Resolve returns the output for a still. Sizing starts from opts.Crop, where there is one. The size is within
// maxPixels, as [Check] requires.
func Resolve(size gpuresize.Size, source image.Point, opts *gpuresize.Options, maxPixels int64) (Output, error) {
	return ResolveVideo(size, source, Sampling{Aspect: 1, Step: image.Pt(1, 1)}, opts, maxPixels)
}

// ResolveVideo is Resolve for pixels that may be subsampled, or not square.
func ResolveVideo(size gpuresize.Size, source image.Point, s Sampling, opts *gpuresize.Options, maxPixels int64) (Output, error) {
	r := aspect.Request{
		Scale: size.Scale, Width: size.Width, Height: size.Height, Fit: uint8(size.Fit), NoEnlarge: size.NoEnlarge,
		Crop: aspect.Crop(opts.Crop), Corners: opts.Grid == gpuresize.GridCorners, PixelAspect: s.Aspect, Step: s.Step,
	}
	if err := r.Validate(); err != nil {
		return Output{}, fmt.Errorf("%w: %w", gpuresize.ErrInvalidOptions, err)
	}
	outer, picture, crop, err := r.Resolve(source, func(width, height float64) error { return check(width, height, maxPixels) })
	return Output{outer, picture, gpuresize.Crop(crop)}, err
}

// Isolate returns the whole pixels that an isolated crop may read, and the crop as measured from their corner.
func Isolate(source image.Point, crop gpuresize.Crop) (image.Rectangle, gpuresize.Crop) {
	window := plan.SourceWindow(source, &gpuresize.Options{Crop: crop, IsolateCrop: true})
	// The crop may pass the window by a rounding error.
	shift := func(start, extent *float64, low, size int) {
		*extent = min(*extent, float64(size))
		*start = min(max(*start-float64(low), 0), float64(size)-*extent)
	}
	shift(&crop.X, &crop.Width, window.Min.X, window.Dx())
	shift(&crop.Y, &crop.Height, window.Min.Y, window.Dy())
	return window, crop
}

// Check reports a size of more than maxPixels, or past the library's own limits.
func Check(size image.Point, maxPixels int64) error {
	return check(float64(size.X), float64(size.Y), maxPixels)
}

// CheckFrames is Check for so many frames of one size, which count together.
func CheckFrames(size image.Point, frames int, maxPixels int64) error {
	if err := Check(size, maxPixels); err != nil {
		return err
	}
	if float64(size.X)*float64(size.Y)*float64(frames) > float64(maxPixels) {
		return overMaxPixels(Describe(size, frames), maxPixels)
	}
	return nil
}

// Describe returns a size for a message, such as "4x3" or "4x3 in 2 frames".
func Describe(size image.Point, frames int) string {
	if frames > 1 {
		return fmt.Sprintf("%dx%d in %d frames", size.X, size.Y, frames)
	}
	return fmt.Sprintf("%dx%d", size.X, size.Y)
}

// check tries the library's limits first, since raising maxPixels does not help against those.
func check(width, height float64, maxPixels int64) error {
	if err := limit.CheckFloats(width, height); err != nil {
		return err
	}
	if width*height > float64(maxPixels) {
		return overMaxPixels(Describe(image.Pt(int(width), int(height)), 1), maxPixels)
	}
	return nil
}

func overMaxPixels(what string, maxPixels int64) error {
	return limit.Errorf("%s is over the limit of %s pixels; raise it with --max-pixels", what, formatCount(maxPixels))
}

func formatCount(n int64) string {
	const million, billion = 1_000_000, 1_000_000_000
	if n%billion == 0 {
		return fmt.Sprintf("%d billion", n/billion)
	}
	if n%million == 0 {
		return fmt.Sprintf("%d million", n/million)
	}
	return strconv.FormatInt(n, 10)
}
