package plan

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// An Axis holds everything that determines the weights along x or y. It is comparable, so it can key a cache.
type Axis struct {
	Line
	Method    method.Spec
	Edge      gpuresize.Edge
	Antialias bool
	// SplineTerms is how many samples on each side go into a slope of method.Spline. It is 0 for other methods.
	SplineTerms int
	// AntiRing is the option, or 0 for a method that never leaves the range of an output's Span.
	AntiRing float64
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
	// IndependentAlpha stops a method's network from weighting neighbours by the fourth channel.
	IndependentAlpha bool
}

// Strength returns how much of a network's corrections apply.
func (g Geometry) Strength() float64 {
	switch step := max(g.X.Step(), g.Y.Step()); g.X.Method.Kind() {
	case method.Adaptive:
		return adaptive.Strength(step)
	case method.Neural:
		return neural.Strength(step)
	default:
		return 0
	}
}

// Denoise returns the factor on the denoising output of method.Neural's network. It is 0 for other methods.
func (a Axis) Denoise() float64 {
	denoise, _ := a.Method.Neural()
	return denoise
}

// DenoisesFirst reports whether the result is that of [Geometry.WithoutNetwork] on a denoised copy of the source. That
// is how method.Neural shrinks. Interpolates, Separable and FirstPass then describe what follows the denoising.
func (g Geometry) DenoisesFirst() bool { return g.X.Denoise() > 0 && (g.X.Shrinks() || g.Y.Shrinks()) }

// AtSource returns the geometry with one output on each sample of the source, which is that of denoising alone.
func (g Geometry) AtSource() Geometry {
	g.X.Line, g.Y.Line = identity(g.X.Size), identity(g.Y.Size)
	g.X.AntiRing, g.Y.AntiRing = 0, 0
	return g
}

// CorrectsNodes reports whether a network runs in the derivative pass. Then no axis shrinks. If neither this nor
// DenoisesFirst holds, a method with a network equals method.Patch.
func (g Geometry) CorrectsNodes() bool {
	return g.Strength() > 0 || g.X.Denoise() > 0 && !g.DenoisesFirst()
}

// WithoutNetwork returns the geometry with method.Patch in place of a method that has a network.
func (g Geometry) WithoutNetwork() Geometry {
	if g.X.Method.Kind().HasNetwork() {
		g.X.Method, g.Y.Method, g.IndependentAlpha = method.Spec{}, method.Spec{}, false
	}
	return g
}

// Radius returns how many samples on each side of a node its derivatives depend on.
func (a Axis) Radius() int {
	switch kind := a.Method.Kind(); {
	case kind == method.Adaptive:
		return adaptive.Radius
	case a.Denoise() > 0:
		return neural.Radius + 1 // a slope is the difference of two denoised samples
	case kind == method.Neural:
		return neural.Radius
	default:
		return max(a.SplineTerms, 1)
	}
}

// Interpolates reports whether the method is a patch that is evaluated from nodes. When it is not, as when both axes
// shrink, Taps gives the whole result and no derivative is needed.
func (g Geometry) Interpolates() bool {
	return g.X.Method.Kind().IsPatch() && (!g.X.Patch().IsCopy() || !g.Y.Patch().IsCopy() || g.CorrectsNodes())
}

// Separable reports whether the Taps of one axis, then of the other, give the result.
func (g Geometry) Separable() bool {
	kind := g.X.Method.Kind()
	return kind == method.Patch || kind == method.Spline || kind.HasNetwork() && !g.CorrectsNodes() || !g.Interpolates()
}
