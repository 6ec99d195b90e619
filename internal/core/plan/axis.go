package plan

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// An Axis holds everything that determines the weights along x or y. It is comparable, so it can key a cache.
type Axis struct {
	Line
	Method    method.Spec
	Edge      gpuresize.Edge
	Antialias bool
	// SplineTerms is how many samples on each side go into a slope of method.Spline. It is 0 for other methods.
	SplineTerms int
}

// Shrinks reports whether the axis is filtered with a widened kernel.
func (a Axis) Shrinks() bool { return a.Antialias && a.stride > a.scale }

// Prefilter returns the first step of a patch along this axis, to be run with its Taps: widened Keys if the axis
// shrinks, and else a copy of the whole axis.
func (a Axis) Prefilter() Axis {
	if !a.Shrinks() {
		a.Line = identity(a.Size)
	}
	a.Method, a.SplineTerms = method.New(method.Keys), 0
	return a
}

// Patch returns the second step, on the result of Prefilter, to be run with its Cells.
func (a Axis) Patch() Axis {
	if a.Shrinks() {
		a.Line = identity(a.Count)
	}
	return a
}

// Geometry is both axes, which share the method and the edge.
type Geometry struct {
	X, Y Axis
	// IndependentAlpha stops the network of method.Adaptive from weighting neighbours by the fourth channel.
	IndependentAlpha bool
}

// Strength returns how much of the corrections of method.Adaptive apply. At 0, that method equals method.Patch.
func (g Geometry) Strength() float64 {
	if g.X.Method.Kind() != method.Adaptive {
		return 0
	}
	return adaptive.Strength(max(g.X.Step(), g.Y.Step()))
}

// WithoutAdaptive returns the geometry with method.Patch in place of method.Adaptive.
func (g Geometry) WithoutAdaptive() Geometry {
	if g.X.Method.Kind() == method.Adaptive {
		g.X.Method, g.Y.Method, g.IndependentAlpha = method.Spec{}, method.Spec{}, false
	}
	return g
}

// Radius returns how many samples on each side of a node its derivatives depend on.
func (a Axis) Radius() int {
	if a.Method.Kind() == method.Adaptive {
		return adaptive.Radius
	}
	return max(a.SplineTerms, 1)
}

// Interpolates reports whether the method is a patch that is evaluated between samples. When it is not, as when both
// axes shrink, Taps gives the whole result and no derivative is needed.
func (g Geometry) Interpolates() bool {
	return g.X.Method.Kind().IsPatch() && (!g.X.Patch().IsCopy() || !g.Y.Patch().IsCopy())
}

// Separable reports whether the Taps of one axis, then of the other, give the result.
func (g Geometry) Separable() bool {
	kind := g.X.Method.Kind()
	return kind == method.Patch || kind == method.Spline || kind == method.Adaptive && g.Strength() == 0 || !g.Interpolates()
}
