package plan

import (
	"math"

	"github.com/gpuresize/gpuresize"
)

// A Reach tells which samples along an axis a run of outputs depends on, without building their weights. It may name a
// few samples too many, and covers what either back end reads.
type Reach struct {
	// The taps of the sum along this line are tapWidth wide, before the edge rule.
	taps     Line
	tapWidth int
	// A patch along this line follows the sum, unless radius is 0.
	patch  Line
	radius int
	wraps  bool
}

// Reach returns the reach along each axis.
func (g Geometry) Reach() (x, y Reach) {
	along := func(a Axis) Reach {
		if !g.Interpolates() {
			return a.TapReach()
		}
		r := a.Prefilter().TapReach()
		r.patch, r.radius = a.Patch().Line, a.Radius()
		return r
	}
	return along(g.X), along(g.Y)
}

// FirstPass returns the axis of the vertical sum that reads the source, and which of its results the output rows from
// and up to to depend on.
func (g Geometry) FirstPass(from, to int) (axis Axis, first, end int) {
	if !g.Interpolates() {
		return g.Y, from, to
	}
	_, reach := g.Reach()
	first, end = reach.beforePatch(from, to)
	return g.Y.Prefilter(), first, end
}

// TapReach returns the reach of the axis's Taps.
func (a Axis) TapReach() Reach {
	return Reach{taps: a.Line, tapWidth: max(a.window().width, 1), wraps: a.Edge == gpuresize.EdgeWrap}
}

// Of returns the samples that the outputs from and up to to depend on. Neither end decreases as the outputs advance,
// except with gpuresize.EdgeWrap: there, outputs that reach past an end depend on the whole axis.
func (r *Reach) Of(from, to int) (first, end int) {
	from, to = r.beforePatch(from, to)
	if r.tapWidth == 1 {
		return r.taps.nearest(from), r.taps.nearest(to-1) + 1
	}
	// A window starts one or two samples after this one.
	before := func(i int) int { return int(math.Floor(r.taps.Position(i) - float64(r.tapWidth)/2)) }
	return r.inside(before(from), before(to-1)+r.tapWidth+2, r.tapWidth, r.taps.Size)
}

// beforePatch returns the results of [Axis.Prefilter] that some outputs depend on. With no patch, those are the outputs.
func (r *Reach) beforePatch(from, to int) (first, end int) {
	if r.radius == 0 {
		return from, to
	}
	return r.inside(r.patch.cell(r.patch.Position(from))-r.radius, r.patch.cell(r.patch.Position(to-1))+r.radius+2,
		2*r.radius+2, r.patch.Size)
}

// inside applies the edge rule to a run of windows. One that passes an end of the axis moves inside it, and keeps its width.
func (r *Reach) inside(first, end, width, size int) (int, int) {
	if r.wraps && (first < 0 || end > size) {
		return 0, size
	}
	return max(min(first, size-width), 0), min(max(end, width), size)
}
