// Package adaptive holds the small neural network of the method "adaptive". Its shape is in adaptive.go, and tools/train
// generates weights.go. The shader, the CPU back end and the reference each have their own implementation of it.
//
// The method is Patch(1), with a correction added to f, fx, fy and fxy at each sample. The same correction goes to red,
// green and blue. With luma L and alpha a, both premultiplied, the network sees a neighbour n of the sample s as
// (a[s] L[n] - a[n] L[s]) / max(1, |a[s]|), so a flat colour stays flat under any alpha, and translucent areas are
// sharpened less. There are no biases, so any range of samples gets the same treatment.
//
//	layer                                                 units  multiply-adds
//	linear filters on 36 neighbours                          48            576
//	a ReLU layer on the sizes of their responses             32            384
//	a gate for each filter, over the sum of those sizes      48            384
//	the four corrections, from responses times gates          4             48
//
// Values go through the network in groups of four, called quads. A quad holds either a value and its three mirror
// images, in the order unflipped, flipped in x, in y and in both; or the four parities of those, in the order even, odd
// in x, odd in y, odd in both. A butterfly, which is the 4-point Hadamard transform, turns either into the other, times
// 2:
//
//	a, b, c, d  ->  (a+b) + (c+d),  (a-b) + (c-d),  (a+b) - (c+d),  (a-b) - (c-d)
//
// A layer has separate weights for each parity. That makes it commute with flips, and gives four units for the cost of
// one. The parities of the last quad are the corrections of f, fx, fy and fxy.
package adaptive

import "image"

// Radius is the radius of the network's receptive field, in samples.
const Radius = 3

// Inputs is the length of Offsets.
const Inputs = 12

// Offsets lists the neighbours that the network reads. Each also stands for its mirror images.
var Offsets = [Inputs]image.Point{
	{1, 0}, {0, 1}, {1, 1}, {2, 0}, {0, 2}, {2, 1}, {1, 2}, {2, 2}, {3, 0}, {0, 3}, {3, 1}, {1, 3},
}

// Mirrored returns the offset flipped in x if bit 0 of mirror is set, and in y if bit 1 is.
func Mirrored(offset image.Point, mirror int) image.Point {
	return image.Pt(offset.X*(1-mirror&1*2), offset.Y*(1-mirror&2))
}

// Epsilon is added to the total response before the division by it, so that a flat area gives 0 and not NaN.
const Epsilon = 1e-18

// Strength returns how much of the network's correction applies when outputs lie step samples apart along the axis that
// grows less. The network undoes the blur of the source's own filter, and an output keeps step² of that blur's
// variance.
func Strength(step float64) float64 { return max(1-step*step, 0) }

// CorrectionSpans are the ranges of the integers that hold the corrections of f, fx, fy and fxy, where white is 1.
// A test of the OpenGL engine searches for the largest corrections, and finds that they fit.
var CorrectionSpans = [4]float64{4, 16, 16, 64}
