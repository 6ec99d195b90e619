package plan

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/neural"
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
	// margin is how far the denoising reads, if that comes before the sum.
	margin int
	wraps  bool
}

// Reach returns the reach along each axis.
func (g Geometry) Reach() (x, y Reach) {
	margin := g.DenoisingMargin()
	if !g.CorrectsNodes() {
		g = g.WithoutNetwork()
	}
	along := func(a Axis) Reach {
		if !g.Interpolates() {
			return a.TapReach()
		}
		r := a.Prefilter().TapReach()
		r.patch, r.radius = a.Patch().Line, a.Radius()
		return r
	}
	x, y = along(g.X), along(g.Y)
	x.margin, y.margin = margin, margin
	return x, y
}

// DenoisingMargin returns how many source samples on each side go into a sample that the first pass reads.
func (g Geometry) DenoisingMargin() int {
	if g.DenoisesFirst() {
		return neural.Radius
	}
	return 0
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
		return r.inside(r.taps.nearest(from)-r.margin, r.taps.nearest(to-1)+1+r.margin, 1, r.taps.Size)
	}
	// A window starts one or two samples after this one.
	before := func(i int) int { return int(math.Floor(r.taps.Position(i) - float64(r.tapWidth)/2)) }
	return r.inside(before(from)-r.margin, before(to-1)+r.tapWidth+2+r.margin, r.tapWidth+r.margin, r.taps.Size)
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
