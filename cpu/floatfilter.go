package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A floatFilter resizes any samples with any method, in float32. Rows pass through those of these stages that it has:
//
//	source -> shrink -> horizontal -> derivatives -> cells -> vertical
//
// A bicubic patch whose slopes are sums along one axis is run as the equivalent kernel, and has no derivatives or
// cells.
type floatFilter struct {
	geometry plan.Geometry
	// shrink is the vertical pass when it comes first.
	shrink     *shrinkTaps
	horizontal *simd.Filter[float32]
	// cells evaluates the patch along x, from a row of nodes with their slopes beside it.
	cells *simd.Filter[float32]
	// vertical is the vertical pass when it comes last. With cells, it evaluates the patch along y.
	vertical *plan.Taps
	// channels is set only for the method "adaptive" on four channels.
	channels *channelFilters
	// gain is the product of each pass's largest sum of absolute weights.
	gain float32
	tiling
	bytes int
}

// maxGain leaves room under simd.MaxSum for the gain of the derivatives and of the colour matrix. Only a user's kernel whose
// weights nearly cancel reaches it.
const maxGain = simd.MaxSum / 32

// planFloat looks up or builds the job's float filters.
func (t *task) planFloat(filters *filterCache) {
	t.strip, t.batch = t.job.Dst.Width, batchRows
	t.gain = 0
	for i := range t.job.Inputs {
		in := &t.job.Inputs[i]
		entry := filters.get(t.set, &filterKey{geometry: in.Geometry, channels: in.Plane.Format.Channels(), banded: t.job.Banded})
		t.float[i], t.spans[i], t.reach = entry.float.forBand(t.job), entry.spans, &entry.reach
		if t.gain = max(t.gain, entry.float.gain); in.Plane.Format.IsFloat() {
			t.gain = float32(math.Inf(1))
		}
		t.limitTiling(entry.float.tiling)
	}
}

func newFloatFilter(set *simd.Set, key *filterKey) *floatFilter {
	g, channels := key.geometry, key.channels
	f := &floatFilter{geometry: g, gain: 1}
	newFilter := func(t *plan.Taps, secondRow int) *simd.Filter[float32] {
		filter := set.FloatFilter(simd.Taps[float32]{
			Channels: channels, Width: t.Width, First: t.First, Weights: t.Weights, SecondRow: secondRow,
		})
		f.bytes, f.gain = f.bytes+filter.Size(), f.gain*gainOf(t)
		return filter
	}
	if g.Separable() {
		f.horizontal = newFilter(tapsOf(g.X), 0)
	} else {
		if g.X.Shrinks() {
			f.horizontal = newFilter(tapsOf(g.X.Prefilter()), 0)
		}
		x := cellsBetween(g.X, 0, g.X.Count)
		for i := range x.First {
			x.First[i] = x.First[i]/2 - 1 // the cell's first column
		}
		f.cells = newFilter(x, slopeColumns(g))
	}
	var shrinkGain, verticalGain float32
	for from, to := range key.rowRanges() {
		if f.setRows(from, to); f.shrink != nil {
			shrinkGain = max(shrinkGain, gainOf(f.shrink.Taps))
		}
		if f.vertical != nil {
			verticalGain = max(verticalGain, gainOf(f.vertical))
		}
	}
	// Count the rows that a strip keeps in use: a few that are as wide as its source, and those that the vertical pass
	// sums.
	rows := 2 * horizontalRows * g.X.Step()
	horizontalBytes := f.bytes
	if f.shrink != nil {
		rows += float64(f.shrink.rows()) * g.X.Step()
		f.bytes, f.gain = f.bytes+tapsSize(f.shrink.Taps), f.gain*shrinkGain
	}
	if f.vertical != nil {
		f.bytes, f.gain = f.bytes+tapsSize(f.vertical), f.gain*verticalGain
	}
	rows += float64(f.ring)
	columnBytes := 4*float64(channels)*rows + float64(horizontalBytes)/float64(g.X.Count)
	if f.shrink != nil && g.Separable() {
		// Use wider strips. Reading the source takes much of the time, and it is faster in long runs.
		columnBytes /= 2
	}
	if runsNeural(&g) {
		// The network takes nearly all the time, and reads its rows in order, which the outer caches keep up with.
		columnBytes = stripBytes / neuralStripColumns * g.X.Step()
	} else if g.Strength() > 0 {
		// Use wider strips for the network. It is limited by arithmetic and not by the cache, and it wastes half a
		// block of nodes at the end of each row of a strip.
		columnBytes *= 0.7
		if channels > 1 {
			f.channels = newChannelFilters(set)
		}
	}
	f.strip = stripWidth(g.X, columnBytes)
	return f
}

// setRows sets the vertical taps for the output rows from and up to to, and all of the tiling but its strip.
func (f *floatFilter) setRows(from, to int) {
	switch g := &f.geometry; {
	case !g.Separable():
		if f.vertical = cellsBetween(g.Y, from, to); g.Y.Shrinks() {
			axis, first, end := g.FirstPass(from, to)
			f.shrink = newShrinkTaps(tapsBetween(axis, first, end))
			f.shrink.from = first
		}
	case verticalFirst(g.Y, g.Y.TapCount()):
		f.shrink = newShrinkTaps(tapsBetween(g.Y, from, to))
	default:
		f.vertical = tapsBetween(g.Y, from, to)
	}
	f.setBatches(f.vertical, f.geometry.Y)
}

// slopeColumns returns the offset from the values to the slopes in a row of nodes, which has the columns from -1 to
// Size.
func slopeColumns(g plan.Geometry) int { return g.X.Patch().Size + 2 }

func tapsOf(a plan.Axis) *plan.Taps { return tapsBetween(a, 0, a.Count) }

func tapsBetween(a plan.Axis, from, to int) *plan.Taps {
	t := new(plan.Taps)
	a.TapsBetween(t, from, to)
	return t
}

func cellsBetween(a plan.Axis, from, to int) *plan.Taps {
	t := new(plan.Taps)
	a.Patch().CellsBetween(t, from, to)
	return t
}

func tapsSize(t *plan.Taps) int { return 4 * (len(t.First) + len(t.Weights)) }

// gainOf returns the largest sum of one output's absolute weights.
func gainOf(t *plan.Taps) (gain float32) {
	for i := range t.First {
		var sum float32
		for _, w := range t.Of(i) {
			sum += max(w, -w)
		}
		gain = max(gain, sum)
	}
	return gain
}
