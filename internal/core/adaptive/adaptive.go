// Package adaptive holds the model of the method "adaptive", which docs/adaptive.md defines: its shape and its weights.
// The shader, the CPU and the reference each run it in their own way.
//
// Values go through the model in quads. A quad is either something and its three mirror images, in the order unflipped,
// flipped in x, in y and in both; or the four parities of those, in the order even, odd in x, odd in y, odd in both.
// A butterfly turns either into the other, times 2:
//
//	a, b, c, d  ->  (a+b) + (c+d),  (a-b) + (c-d),  (a+b) - (c+d),  (a-b) - (c-d)
//
// A layer weighs each parity apart. That makes it commute with flips, and gives four units for the price of one.
// The parities of the last quad are those of f, fx, fy and fxy.
package adaptive

import "image"

// Radius is how far from a node the model looks.
const Radius = 3

// Inputs is the length of Offsets.
const Inputs = 12

// Offsets has the neighbours that the model reads, each with its mirror images.
var Offsets = [Inputs]image.Point{
	{1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}, {3, 0}, {0, 3}, {3, 1}, {1, 3},
}

// Mirrored returns the offset's image of that number.
func Mirrored(offset image.Point, mirror int) image.Point {
	return image.Pt(offset.X*(1-mirror&1*2), offset.Y*(1-mirror&2))
}

// Epsilon is added to the total response before the division by it, so that a flat area gives 0 and not NaN.
const Epsilon = 1e-18

// Strength returns how much of the model's correction applies when outputs lie step samples apart along the axis that
// grows less. The model undoes the blur of the source's own filter, and an output keeps step² of that blur's variance.
func Strength(step float64) float64 { return max(1-step*step, 0) }
