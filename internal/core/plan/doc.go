// Package plan turns images and options into what both back ends run: jobs, positions, taps and weights.
// It knows geometry and no hardware. docs/definitions.md states what it computes.
//
// Start with call.go, which checks a resize and splits it into jobs:
//
//	geometry.go, axis.go, line.go  where the outputs lie in the source: for a plane, and along one axis
//	taps.go, window.go, edge.go    the filter taps of an axis, from a kernel and an edge rule
//	cells.go                       the Hermite weights of the methods that have a derivative pass
//	reach.go, band.go              which samples some outputs depend on, and calls for a band of rows
//	steps.go                       the alpha and sRGB conversions before and after the filter
package plan
