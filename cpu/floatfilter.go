package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A floatFilter resizes any samples with any method, in float32. Rows pass through these stages, if it has them:
//
//	source -> shrink -> across -> derivatives -> cells -> down
//
// A patch whose slopes are sums along one axis is run as the kernel that it equals, and has no derivatives or cells.
type floatFilter struct {
	geometry plan.Geometry
	// shrink is the vertical pass when it comes first.
	shrink *shrinkTaps
	across *simd.Filter[float32]
	// cells evaluates the patch along x, from a row of nodes with their slopes beside it.
	cells *simd.Filter[float32]
	// down is the vertical pass when it comes last. With cells it is the patch along y.
	down *plan.Taps
	// channels is for the method "adaptive" on four of them.
	channels *channelFilters
	pace
	bytes int
}

// planFloat looks up the float filters for the job.
func (t *task) planFloat(filters *filterCache) {
	t.strip, t.batch = t.job.Dst.Width, batchRows
	for i := range t.job.Inputs {
		in := &t.job.Inputs[i]
		key := filterKey{geometry: in.Geometry, channels: in.Plane.Format.Channels()}
		entry := filters.find(&key)
		if entry == nil {
			f := newFloatFilter(t.set, in.Geometry, key.channels)
			entry = &cachedFilter{key: key, float: f, bytes: f.bytes}
			filters.add(entry)
		}
		t.float[i] = entry.float
		t.keepTo(entry.float.pace)
	}
}

func newFloatFilter(set *simd.Set, g plan.Geometry, channels int) *floatFilter {
	f := &floatFilter{geometry: g}
	horizontal := func(t *plan.Taps, twin int) *simd.Filter[float32] {
		filter := set.FloatFilter(simd.Taps[float32]{
			Channels: channels, Width: t.Width, First: t.First, Weights: t.Weights, Twin: twin,
		})
		f.bytes += filter.Size()
		return filter
	}
	if g.Separable() {
		f.across, f.down = horizontal(tapsOf(g.X), 0), tapsOf(g.Y)
		if downFirst(g.Y, f.down.Width) {
			f.shrink, f.down = newShrinkTaps(f.down), nil
		}
	} else {
		if g.X.Shrinks() {
			f.across = horizontal(tapsOf(g.X.Prefilter()), 0)
		}
		if g.Y.Shrinks() {
			f.shrink = newShrinkTaps(tapsOf(g.Y.Prefilter()))
		}
		x := cellsOf(g.X)
		for i := range x.First {
			x.First[i] = x.First[i]/2 - 1 // the cell's first column
		}
		f.cells, f.down = horizontal(x, slopeColumns(g)), cellsOf(g.Y)
	}
	// The rows of a strip: a few that are as wide as its source, and those that down sums.
	rows := 2 * acrossRows * g.X.Step()
	acrossBytes := f.bytes
	if f.shrink != nil {
		rows += float64(f.shrink.open+shrinkRows) * g.X.Step()
		f.bytes += tapsSize(f.shrink.Taps)
	}
	if f.pace = newPace(f.down, g.Y); f.down != nil {
		f.bytes += tapsSize(f.down)
	}
	rows += float64(f.ring)
	columnBytes := 4*float64(channels)*rows + float64(acrossBytes)/float64(g.X.Count)
	if g.Strength() > 0 {
		// The model waits on arithmetic and not on the cache, and wastes half a unit at the end of each strip's row.
		columnBytes *= 0.7
		if channels > 1 {
			f.channels = newChannelFilters(set)
		}
	}
	f.strip = stripWidth(g.X, columnBytes)
	return f
}

// slopeColumns is how far the slopes lie from the values in a row of nodes, which has the columns from -1 to Size.
func slopeColumns(g plan.Geometry) int { return g.X.Patch().Size + 2 }

func tapsOf(a plan.Axis) *plan.Taps {
	t := new(plan.Taps)
	a.Taps(t)
	return t
}

func cellsOf(a plan.Axis) *plan.Taps {
	t := new(plan.Taps)
	a.Patch().Cells(t)
	return t
}

func tapsSize(t *plan.Taps) int { return 4 * (len(t.First) + len(t.Weights)) }
