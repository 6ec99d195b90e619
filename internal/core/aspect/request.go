package aspect

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
)

// The values of gpuresize.Fit.
const (
	FitStretch = iota
	FitContain
	FitCover
	FitPad
)

// defaultScale applies when a Request has no scale and no side.
const defaultScale = 2

// ErrOutside is part of the error for a crop that leaves the image.
var ErrOutside = errors.New("must lie inside")

// A Request is a gpuresize.Size, with what else decides the output's size.
type Request struct {
	Scale         float64
	Width, Height int
	Fit           uint8
	NoEnlarge     bool

	// Crop is where sizing starts from, or zero for the whole source.
	Crop Crop
	// Corners means gpuresize.GridCorners.
	Corners bool
	// PixelAspect is a pixel's width on screen over its height. A fit compares the source's shape on screen with a box
	// of square pixels.
	PixelAspect float64
	// Step is what derived sides and the bars are multiples of, at least 1 each way.
	Step image.Point
}

// A Crop converts to and from a gpuresize.Crop.
type Crop struct{ X, Y, Width, Height float64 }

// Validate reports what is wrong with the size for any source.
func (r Request) Validate() error {
	switch {
	case r.Width < 0 || r.Height < 0:
		return fmt.Errorf("the size %dx%d has a negative side", r.Width, r.Height)
	case !(r.Scale >= 0) || math.IsInf(r.Scale, 0):
		return fmt.Errorf("the scale %g must be a finite number above 0", r.Scale)
	case r.Fit > FitPad:
		return fmt.Errorf("unknown fit %d", r.Fit)
	}
	return nil
}

// Resolve returns the output's size, the part of it that the picture fills, and the crop that is resized into that part.
// The request must be valid. check may refuse the output's sides, and must if they do not fit an int.
func (r Request) Resolve(source image.Point, check func(width, height float64) error) (
	size image.Point, picture image.Rectangle, crop Crop, err error,
) {
	crop = cmp.Or(r.Crop, Crop{Width: float64(source.X), Height: float64(source.Y)})
	if crop.X+crop.Width > float64(source.X)*RoundingMargin || crop.Y+crop.Height > float64(source.Y)*RoundingMargin {
		return size, picture, Crop{}, fmt.Errorf("the crop %g,%g,%g,%g %w the %dx%d image",
			crop.X, crop.Y, crop.Width, crop.Height, ErrOutside, source.X, source.Y)
	}
	if r.Width == 0 || r.Height == 0 {
		r.Fit = FitStretch // a fit applies only to both sides
	}
	width, height := r.sides(crop, r.PixelAspect)
	width, height = r.round(width, crop.Width, r.Width, r.Step.X), r.round(height, crop.Height, r.Height, r.Step.Y)
	outerWidth, outerHeight := width, height
	if r.Fit == FitPad {
		outerWidth, outerHeight = float64(r.Width), float64(r.Height)
	}
	if err := check(outerWidth, outerHeight); err != nil {
		return size, picture, Crop{}, fmt.Errorf("the output of %w", err)
	}
	if r.Fit == FitCover {
		crop = cover(crop, width, height, r.PixelAspect, r.Corners)
	}
	size = image.Pt(int(outerWidth), int(outerHeight))
	return size, Center(image.Rectangle{Max: size}, image.Pt(int(width), int(height)), r.Step), crop, nil
}

// sides returns the picture's width and height before rounding.
func (r Request) sides(from Crop, pixelAspect float64) (width, height float64) {
	width, height = float64(r.Width), float64(r.Height)
	shownWidth := from.Width * pixelAspect
	switch r.Fit {
	case FitContain, FitPad:
		scale := Contain(shownWidth, from.Height, image.Pt(r.Width, r.Height))
		if r.NoEnlarge && r.Fit == FitPad {
			// The box has square pixels, so both sides are limited together. Elsewhere round limits each by itself.
			scale = min(scale, 1, 1/pixelAspect)
		}
		return scale * shownWidth, scale * from.Height
	case FitCover:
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
		scale = cmp.Or(r.Scale, defaultScale)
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
	whole, unit := min(Round(side, 1), most), float64(step)
	given := whole == float64(asked) && r.Fit != FitContain
	if given || whole == source || most < unit {
		return whole
	}
	return min(Round(side, unit), math.Floor(most/unit)*unit)
}

// cover returns the middle part of crop that has the output's shape on screen.
func cover(crop Crop, width, height, pixelAspect float64, corners bool) Crop {
	narrow := func(start, extent *float64, to, output float64) {
		if corners {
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
