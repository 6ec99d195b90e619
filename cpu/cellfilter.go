package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A cellFilter evaluates a bicubic patch in fixed point, from nodes in the layout of plan.Line.Cells: value, slope,
// value, slope along both axes.
//
// For "sobel" and "monotone" that is the whole result. The method "adaptive" is "patch" plus the patch of the network's
// corrections, which all colours share. So the separable filter makes the first, and a cellFilter of one channel the
// second.
type cellFilter struct {
	geometry plan.Geometry
	channels int
	// slopeScale is what the slopes have been divided by.
	slopeScale float64
	horizontal *simd.Filter[int16]
	vertical   fixedTaps
	tiling
}

// newFixedPatch is newFixedFilter for a geometry that is not separable.
func newFixedPatch(set *simd.Set, key filterKey) (*fixedFilter, int) {
	g := key.geometry
	// The nodes' bounds hold only for samples from 0 to 255, which prefiltered and extrapolated ones are not.
	if g.X.Shrinks() || g.Y.Shrinks() || g.X.Edge == gpuresize.EdgeExtrapolate {
		return nil, 0
	}
	var slopeScale float64
	switch g.X.Method.Kind() {
	case method.Adaptive:
		return newFixedAdaptive(set, key)
	case method.Monotone:
		slopeScale = simd.MonotoneSlopeScale
	case method.Sobel:
		slopeScale = g.X.Method.Gain()
	default:
		return nil, 0
	}
	cells, x := newCellFilter(set, &key, key.channels, slopeScale, simd.WeightBits)
	y := cells.vertical
	// No slope is further from 0 than a value can be from mid-grey. An error under half a level also keeps "monotone"
	// within the range of a cell's corners after rounding, since those are whole levels.
	middle := errorBound{radius: 127.5, err: rowStep}.after(&x, rowStep)
	bound := middle.after(&y, float64(y.width)*sumStep/2)
	if !middle.fits(simd.RowBits) || !bound.withinTolerance() {
		return nil, 0
	}
	// Strips get twice the usual budget. Short runs of the source and destination cost more here than misses in L2 do.
	cells.strip = stripWidth(g.X, cells.columnBytes()/2)
	return &fixedFilter{cells: cells, tiling: cells.tiling, bound: bound}, cells.size()
}

// newFixedAdaptive returns the filter of "patch", with the cells of the corrections added.
//
// A correction of f is at most 510 levels (adaptive.CorrectionSpans), which just fits an int16 with simd.RowBits. Each
// derivative has a span some times larger, and is divided by that. A pass then at most doubles the range, and so drops
// one fraction bit. The corrections' rounding errors stay under half a level in all, and the method's tolerance has a
// whole level more than that of "patch". Their sum saturates at 512 levels, which TestCorrectionsFitARow shows is out of
// reach, and which added to "patch" still fits simd.SumBits. So the filter keeps the bound of "patch".
func newFixedAdaptive(set *simd.Set, key filterKey) (*fixedFilter, int) {
	patch := key
	patch.geometry, patch.magnified = key.geometry.WithoutNetwork(), false
	f, bytes := newFixedFilter(set, patch)
	if f == nil {
		return nil, 0
	}
	slopeScale := adaptive.CorrectionSpans[1] / adaptive.CorrectionSpans[0]
	f.cells, _ = newCellFilter(set, &key, 1, slopeScale, simd.WeightBits+1)
	// The strips stay as wide as those of "patch". The network is limited by arithmetic and not by the cache.
	f.batch = min(f.batch, f.cells.batch)
	return f, bytes + f.cells.size()
}

// newCellFilter returns a filter whose horizontal sums are shifted right by the given bits, and the taps of those sums.
// Its strip is not set. Its vertical taps have the gain and error of the worst row of all.
func newCellFilter(set *simd.Set, key *filterKey, channels int, slopeScale float64, shift int) (*cellFilter, fixedTaps) {
	g := key.geometry
	x := quantizeCells(g.X, slopeScale, 0, g.X.Count)
	f := &cellFilter{geometry: g, channels: channels, slopeScale: slopeScale}
	f.horizontal = set.CellFilter(channels, x.first, x.weights, shift)
	// Each source row gives two rows of the ring, so batches are half as tall as those of a separable filter.
	f.batch = max(int(batchRows/2/max(g.Y.Step(), 1)), 1)
	for from, to := range key.rowRanges() {
		y := quantizeCells(g.Y, slopeScale, from, to)
		y.include(&f.vertical)
		f.setVertical(y)
	}
	return f, x
}

func (f *cellFilter) setVertical(y fixedTaps) {
	f.vertical = y
	f.setBatches(&plan.Taps{Width: y.width, First: y.first}, f.geometry.Y)
}

// size returns the filter's memory use in bytes.
func (f *cellFilter) size() int {
	return f.horizontal.Size() + 2*len(f.vertical.weights) + 4*len(f.vertical.first)
}

// columnBytes returns the memory that a strip keeps in use for each of its columns.
func (f *cellFilter) columnBytes() float64 {
	const extendedRows = 3
	x := f.geometry.X
	rows := float64(f.ring) + (2*horizontalRows+extendedRows)*x.Step()
	return 2*float64(f.channels)*rows + float64(f.horizontal.Size())/float64(x.Count)
}

// quantizeCells rounds the Hermite basis of the outputs from and up to to, to simd.WeightBits, for slopes that have been
// divided by slopeScale. The weights of the two values sum to exactly 1.
func quantizeCells(a plan.Axis, slopeScale float64, from, to int) fixedTaps {
	const one = 1 << simd.WeightBits
	t := cellsBetween(a, from, to)
	q := fixedTaps{width: t.Width, bits: simd.WeightBits, first: t.First, weights: make([]int16, len(t.Weights))}
	scales := [...]float64{one, one * slopeScale, one, one * slopeScale}
	for i := range t.First {
		out, gain, weightError := q.weights[i*t.Width:][:t.Width], 0.0, 0.0
		for k, w := range t.Of(i) {
			exact := float64(float64(w) * scales[k])
			if out[k] = int16(min(max(math.RoundToEven(exact), -math.MaxInt16), math.MaxInt16)); k == 2 {
				out[k] = one - out[0]
			}
			gain, weightError = gain+math.Abs(exact), weightError+math.Abs(float64(out[k])-exact)
		}
		q.gain, q.weightError = max(q.gain, gain/one), max(q.weightError, weightError/one)
	}
	return q
}
