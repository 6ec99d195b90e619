// Package aspect holds the arithmetic of fitting one shape into another. Letterbox, Resized and the command's --fit
// share it, so that they agree to the pixel.
package aspect

import (
	"image"
	"math"
)

// RoundingMargin makes up for decimals that floats cannot hold: 1.15 times 10 must round up, as 11.5 does.
const RoundingMargin = 1 + 1e-13

// Contain returns the largest scale at which a picture fits inside a box.
func Contain(width, height float64, box image.Point) float64 {
	return min(float64(box.X)/width, float64(box.Y)/height)
}

// Round returns the multiple of step that is nearest to side, and at least step.
func Round(side, step float64) float64 { return max(math.Round(side/step*RoundingMargin), 1) * step }

// Center returns a rectangle of the given size in the middle of box, at an offset that is a multiple of step. What does
// not divide evenly goes to the right and the bottom.
func Center(box image.Rectangle, size, step image.Point) image.Rectangle {
	margin := box.Size().Sub(size).Div(2)
	corner := box.Min.Add(image.Pt(margin.X-margin.X%step.X, margin.Y-margin.Y%step.Y))
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}
