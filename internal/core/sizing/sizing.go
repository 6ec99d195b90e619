// Package sizing turns what a person asks for, such as "fit inside 800x600", into an output size and a crop.
//
// Read sizing.go first. text.go parses the values of flags.
package sizing

import (
	"errors"
	"fmt"
	"image"
	"math"
	"strconv"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/limit"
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

// Resolve returns the output's size, and the part of the source that fills it. Sizing starts from opts.Crop, where there
// is one. The size is within maxPixels, as [Check] requires.
func (r Request) Resolve(source image.Point, opts *gpuresize.Options, maxPixels int64) (image.Point, gpuresize.Crop, error) {
	crop := opts.Crop
	if crop == (gpuresize.Crop{}) {
		crop = gpuresize.Crop{Width: float64(source.X), Height: float64(source.Y)}
	}
	if crop.X+crop.Width > float64(source.X)*roundingMargin || crop.Y+crop.Height > float64(source.Y)*roundingMargin {
		return image.Point{}, crop, fmt.Errorf("the crop %g,%g,%g,%g %w the %dx%d image",
			crop.X, crop.Y, crop.Width, crop.Height, ErrOutside, source.X, source.Y)
	}
	width, height := r.sides(crop)
	if err := check(width, height, maxPixels); err != nil {
		return image.Point{}, crop, fmt.Errorf("the output of %w", err)
	}
	if r.Fit == Cover && r.Width > 0 && r.Height > 0 {
		crop = cover(crop, width, height, opts.Grid)
	}
	return image.Pt(int(width), int(height)), crop, nil
}

// roundingMargin makes up for decimals that floats cannot hold: 1.15 times 10 must round up, as 11.5 does.
const roundingMargin = 1 + 1e-13

// sides returns the output's width and height: whole numbers, as floats since they may be too large for an int.
func (r Request) sides(from gpuresize.Crop) (width, height float64) {
	width, height = float64(r.Width), float64(r.Height)
	scaleX, scaleY := width/from.Width, height/from.Height
	uniform := func(scale float64) (float64, float64) {
		if r.NoEnlarge {
			scale = min(scale, 1)
		}
		return scale * from.Width, scale * from.Height
	}
	switch {
	case r.Width == 0 && r.Height == 0 && r.Scale == 0:
		width, height = uniform(DefaultScale)
	case r.Width == 0 && r.Height == 0:
		width, height = uniform(r.Scale)
	case r.Width == 0 || r.Height == 0:
		width, height = uniform(max(scaleX, scaleY))
	case r.Fit == Contain:
		width, height = uniform(min(scaleX, scaleY))
	case r.Fit == Cover && r.NoEnlarge:
		// The shape that was asked for stays, at the largest size that the source fills.
		excess := max(scaleX, scaleY, 1)
		width, height = width/excess, height/excess
	}
	round := func(side, source float64) float64 {
		side = math.Round(side * roundingMargin)
		if r.NoEnlarge {
			side = min(side, math.Floor(source))
		}
		return max(side, 1)
	}
	return round(width, from.Width), round(height, from.Height)
}

// cover returns the middle part of crop that has the output's shape.
func cover(crop gpuresize.Crop, width, height float64, grid gpuresize.Grid) gpuresize.Crop {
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
	if narrower := crop.Height * width / height; narrower < crop.Width {
		narrow(&crop.X, &crop.Width, narrower, width)
	} else if shorter := crop.Width * height / width; shorter < crop.Height {
		narrow(&crop.Y, &crop.Height, shorter, height)
	}
	return crop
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
