package plan

import (
	"math"

	"github.com/gpuresize/gpuresize"
)

// AntiRing returns the strength of anti-ringing, or 0 for a copy, which it cannot change.
func (g Geometry) AntiRing() float64 {
	if g.X.AntiRing == 0 || g.X.IsCopy() && g.Y.IsCopy() && !g.CorrectsNodes() {
		return 0
	}
	return g.X.AntiRing
}

// spanSlack keeps a rounding error in a position from adding a sample to its span.
const spanSlack = 1e-7

// spanRadius returns the distance within which a sample's pixel overlaps that of an output.
func (a Axis) spanRadius() float64 {
	if a.Shrinks() {
		return (a.Step() + 1) / 2
	}
	return 1
}

// SpanLength returns the most samples in a Span.
func (a Axis) SpanLength() int { return min(span(a.spanRadius()-spanSlack/2), a.Size+1) }

// Span returns the samples, from first up to end, whose range anti-ringing holds output i to. It includes sample -1 or
// Size only on an axis that does not shrink, with gpuresize.EdgeWrap or gpuresize.EdgeExtrapolate. Otherwise it lies
// within the output's Reach.
func (a Axis) Span(i int) (first, end int) {
	if a.IsCopy() || a.Size == 1 {
		first = a.nearest(i)
		return first, first + 1
	}
	position, radius := a.Position(i), a.spanRadius()-spanSlack
	first, last := int(math.Floor(position-radius))+1, int(math.Ceil(position+radius))-1
	switch {
	case a.Shrinks():
		return min(max(first, 0), a.Size-1), min(max(last, 0), a.Size-1) + 1
	case a.Edge == gpuresize.EdgeWrap || a.Edge == gpuresize.EdgeExtrapolate:
		return first, last + 1
	}
	first, last = FoldIndex(a.Edge, first, a.Size).Index, FoldIndex(a.Edge, last, a.Size).Index
	return min(first, last), max(first, last) + 1
}
