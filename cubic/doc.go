// Package cubic interpolates data, such as heights or correction grids, with cubic polynomials in float64.
//
//	           one piece   many pieces, at any spacing
//	along x    Curve       Spline
//	in x and y Patch       Surface
//
// Each has an At method for the value and an Eval method for the value with its derivatives. Neither allocates, and
// both are safe for concurrent use. Outside the data they continue the nearest piece, which soon grows like a cube.
//
// Two-dimensional data is laid out row by row, as in an image: the first index is y.
//
// To read the source, start with curve.go: patch.go, spline.go and surface.go build on it. knots.go checks and searches
// the positions, and slopes.go estimates a surface's derivatives.
package cubic

import "errors"

// The errors for bad data wrap one of these, for use with [errors.Is].
var (
	// ErrTooFewKnots means an axis with fewer than two knots.
	ErrTooFewKnots = errors.New("cubic: too few knots")
	// ErrInvalidKnots means knots that are unsorted, repeated or not finite.
	ErrInvalidKnots = errors.New("cubic: invalid knots")
	// ErrLength means that there is not exactly one value for each knot, or for each pair of knots in a grid.
	ErrLength = errors.New("cubic: lengths differ")
)
