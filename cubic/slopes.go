package cubic

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A line is a row or a column of a grid, extended infinitely by an edge rule.
type line struct {
	knots  knots
	values []float64
	edge   gpuresize.Edge
}

// interval returns what lies between samples i and i+1, for any i. A reflection mirrors the spacing too.
func (l line) interval(i int) interval {
	count := len(l.values)
	last := count - 1 // also the number of real intervals
	if i >= 0 && i < last {
		return interval{l.knots.width(i), l.values[i+1] - l.values[i]}
	}
	within := func(period int) int { return (i%period + period) % period }
	reversed := func(i int) interval { return interval{l.knots.width(i), l.values[i] - l.values[i+1]} }
	switch l.edge {
	case gpuresize.EdgeMirror, gpuresize.EdgeExtrapolate:
		if i = within(2 * last); i >= last && l.edge == gpuresize.EdgeMirror {
			return reversed(2*last - 1 - i)
		}
		return l.interval(min(i, 2*last-1-i))
	case gpuresize.EdgeWrap:
		if i = within(count); i == last {
			return interval{(l.knots.width(0) + l.knots.width(last-1)) / 2, l.values[0] - l.values[last]}
		}
		return l.interval(i)
	case gpuresize.EdgeReflect:
		switch i = within(2 * count); {
		case i < last:
			return l.interval(i)
		case i == last:
			return interval{width: l.knots.width(last - 1)}
		case i <= 2*last:
			return reversed(2*last - i)
		default:
			return interval{width: l.knots.width(0)}
		}
	default:
		return interval{width: l.knots.width(min(max(i, 0), last-1))}
	}
}

// An operator replaces each value of a line, with its slope for example. It returns a new slice.
type operator func(line) []float64

// local makes an operator from a function of a value and the intervals on both its sides.
func local(f func(value float64, before, after interval) float64) operator {
	return func(l line) []float64 {
		out := make([]float64, len(l.values))
		for i, v := range l.values {
			out[i] = f(v, l.interval(i-1), l.interval(i))
		}
		return out
	}
}

// shares returns two weights that sum to 1, of which the shorter interval gets the greater.
func intervalWeights(before, after interval) (ofBefore, ofAfter float64) {
	total := before.width + after.width
	return after.width / total, before.width / total
}

// parabolic is the slope of the parabola through three samples. At even spacing, it is the central difference.
func parabolic(before, after interval) float64 {
	a, b := intervalWeights(before, after)
	return a*before.slope() + b*after.slope()
}

// limited is the slope limiter of the method "monotone". It keeps each Bézier control point of a cell within half of
// each side's rise from its corner, and so inside the range of the four corners.
func limited(_ float64, before, after interval) float64 {
	a, b := before.slope(), after.slope()
	if a > 0 && b > 0 || a < 0 && b < 0 {
		return math.Copysign(min(math.Abs(parabolic(before, after)), 1.5*math.Abs(a), 1.5*math.Abs(b)), a)
	}
	return 0
}

// smoothed returns the value moved halfway to the chord between its neighbours. At even spacing, that is the filter (1
// 2 1)/4.
func smoothed(value float64, before, after interval) float64 {
	a, b := intervalWeights(before, after)
	return value + (b*after.rise-a*before.rise)/2
}

// extendedSplineSlopes returns the slopes of the spline through the extended line. It solves a line with a margin at
// both ends, whose arbitrary end conditions lose at least half their effect with each knot.
func extendedSplineSlopes(l line) []float64 {
	const margin = 53 // the bits in a float64
	intervals := make([]interval, len(l.values)-1+2*margin)
	for i := range intervals {
		intervals[i] = l.interval(i - margin)
	}
	return splineSlopes(intervals, nil)[margin:][:len(l.values)]
}

// An estimator holds the operators with which a patch method estimates derivatives.
type estimator struct {
	slope operator
	// across, if any, is applied to each slope along the other axis.
	across operator
	// twists is false when fxy is 0.
	hasCrossDerivative bool
}

func newEstimator(m gpuresize.Method, edge gpuresize.Edge) (estimator, error) {
	if err := (&gpuresize.Options{Method: m, Edge: edge}).Validate(); err != nil {
		return estimator{}, fmt.Errorf("cubic: %w", err)
	}
	spec := method.Spec(m)
	central := local(func(_ float64, before, after interval) float64 { return spec.Gain() * parabolic(before, after) })
	switch spec.Kind() {
	case method.Patch:
		return estimator{slope: central, hasCrossDerivative: true}, nil
	case method.Sobel:
		return estimator{slope: central, across: local(smoothed), hasCrossDerivative: true}, nil
	case method.Spline:
		return estimator{slope: extendedSplineSlopes, hasCrossDerivative: true}, nil
	case method.Monotone:
		return estimator{slope: local(limited)}, nil
	default:
		return estimator{}, fmt.Errorf("cubic: %w: a surface cannot use %s; use patch, sobel, spline or monotone",
			gpuresize.ErrInvalidOptions, m)
	}
}
