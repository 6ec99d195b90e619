// Package sizing turns what a person asks for, such as "fit inside 800x600", into an output size, a crop and any bars.
//
// Read sizing.go first. text.go parses the values of flags.
package sizing

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/aspect"
	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// DefaultScale applies when a Request has no scale and no side.
const DefaultScale = 2

// ErrOutside is part of the error for a crop that leaves the image.
var ErrOutside = errors.New("must lie inside")

// A Request is the output size that was asked for. Sides take precedence over Scale, and zero means not given.
type Request struct {
	Scale         float64
	Width, Height int
	// Fit says how both sides apply.
	Fit Fit
	// NoEnlarge keeps each side of the output within that of the source.
	NoEnlarge bool
}

// An Output is a Request resolved for one source.
type Output struct {
	Size image.Point
	// Picture is the part of the output that Crop is resized into. It is all of it, unless [Pad] leaves bars.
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
func (r Request) Resolve(source image.Point, opts *gpuresize.Options, maxPixels int64) (Output, error) {
	return r.ResolveVideo(source, Sampling{Aspect: 1, Step: image.Pt(1, 1)}, opts, maxPixels)
}

// ResolveVideo is Resolve for pixels that may be subsampled, or not square. A fit compares the source's shape on screen
// with a box of square pixels.
func (r Request) ResolveVideo(source image.Point, s Sampling, opts *gpuresize.Options, maxPixels int64) (Output, error) {
	crop := opts.Crop
	if crop == (gpuresize.Crop{}) {
		crop = gpuresize.Crop{Width: float64(source.X), Height: float64(source.Y)}
	}
	if crop.X+crop.Width > float64(source.X)*aspect.RoundingMargin || crop.Y+crop.Height > float64(source.Y)*aspect.RoundingMargin {
		return Output{}, fmt.Errorf("the crop %g,%g,%g,%g %w the %dx%d image",
			crop.X, crop.Y, crop.Width, crop.Height, ErrOutside, source.X, source.Y)
	}
	if r.Width == 0 || r.Height == 0 {
		r.Fit = Stretch // a fit applies only to both sides
	}
	width, height := r.sides(crop, s.Aspect)
	width, height = r.round(width, crop.Width, r.Width, s.Step.X), r.round(height, crop.Height, r.Height, s.Step.Y)
	outerWidth, outerHeight := width, height
	if r.Fit == Pad {
		outerWidth, outerHeight = float64(r.Width), float64(r.Height)
	}
	if err := check(outerWidth, outerHeight, maxPixels); err != nil {
		return Output{}, fmt.Errorf("the output of %w", err)
	}
	if r.Fit == Cover {
		crop = cover(crop, width, height, s.Aspect, opts.Grid)
	}
	size := image.Pt(int(outerWidth), int(outerHeight))
	return Output{size, aspect.Center(image.Rectangle{Max: size}, image.Pt(int(width), int(height)), s.Step), crop}, nil
}

// sides returns the picture's width and height before rounding.
func (r Request) sides(from gpuresize.Crop, pixelAspect float64) (width, height float64) {
	width, height = float64(r.Width), float64(r.Height)
	shownWidth := from.Width * pixelAspect
	switch r.Fit {
	case Contain, Pad:
		scale := aspect.Contain(shownWidth, from.Height, image.Pt(r.Width, r.Height))
		if r.NoEnlarge && r.Fit == Pad {
			// The box has square pixels, so both sides are limited together. Elsewhere round limits each by itself.
			scale = min(scale, 1, 1/pixelAspect)
		}
		return scale * shownWidth, scale * from.Height
	case Cover:
		if !r.NoEnlarge {
			return width, height
		}
		// The shape that was asked for stays, at the largest size that the source fills.
		excess := max(max(width/shownWidth, height/from.Height)*max(pixelAspect, 1), 1)
		return width / excess, height / excess
	}
	var scale float64
	switch {
	case r.Width > 0 && r.Height > 0:
		return width, height
	case r.Width > 0 || r.Height > 0:
		scale = max(width/from.Width, height/from.Height)
	default:
		scale = cmp.Or(r.Scale, DefaultScale)
	}
	return scale * from.Width, scale * from.Height
}

// round makes a side a whole number, as a float since it may be too large for an int. Asked is that side of the
// Request. A derived side becomes a multiple of step, unless it is the source's own or there is no room for one step.
func (r Request) round(side, source float64, asked, step int) float64 {
	most := math.Inf(1)
	if asked > 0 {
		most = float64(asked)
	}
	if r.NoEnlarge {
		most = min(most, max(math.Floor(source), 1))
	}
	whole, unit := min(aspect.Round(side, 1), most), float64(step)
	given := whole == float64(asked) && r.Fit != Contain
	if given || whole == source || most < unit {
		return whole
	}
	return min(aspect.Round(side, unit), math.Floor(most/unit)*unit)
}

// cover returns the middle part of crop that has the output's shape on screen.
func cover(crop gpuresize.Crop, width, height, pixelAspect float64, grid gpuresize.Grid) gpuresize.Crop {
	narrow := func(start, extent *float64, to, output float64) {
		if grid == gpuresize.GridCorners {
			to = max(to, 1)
		}
		margin := (*extent - to) / 2
		if to == output {
			margin = math.Floor(margin) // the pixels are then copied, where half a pixel's shift would soften them
		}
		*start, *extent = *start+margin, to
	}
	if narrower := crop.Height * width / height / pixelAspect; narrower < crop.Width {
		narrow(&crop.X, &crop.Width, narrower, width)
	} else if shorter := crop.Width * pixelAspect * height / width; shorter < crop.Height {
		narrow(&crop.Y, &crop.Height, shorter, height)
	}
	return crop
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
	if frames > 1 && float64(size.X)*float64(size.Y)*float64(frames) > float64(maxPixels) {
		return fmt.Errorf("%dx%d in %d frames is over the limit of %s pixels; raise it with --max-pixels",
			size.X, size.Y, frames, formatCount(maxPixels))
	}
	return Check(size, maxPixels)
}

func check(width, height float64, maxPixels int64) error {
	switch {
	case width*height > float64(maxPixels):
		return fmt.Errorf("%.12gx%.12g is over the limit of %s pixels; raise it with --max-pixels",
			width, height, formatCount(maxPixels))
	case max(width, height) > limit.MaxSide: // before the conversion to int, which it might overflow
		return fmt.Errorf("%.12gx%.12g is over the limit of %d pixels a side", width, height, limit.MaxSide)
	}
	return limit.Check(int(width), int(height))
}

func formatCount(n int64) string {
	const million = 1_000_000
	if n%million == 0 {
		return fmt.Sprintf("%d million", n/million)
	}
	return strconv.FormatInt(n, 10)
}
