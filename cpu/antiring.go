package cpu

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// limitedBatchRows is batchRows with anti-ringing, whose ranges need room in the cache too.
const limitedBatchRows = 6

// keptExcess returns the part of an output's distance from its range that anti-ringing leaves. It is 1 when that is off.
func keptExcess(in *plan.Input) float32 { return float32(1 - in.Geometry.AntiRing()) }

// limitsInFixedPoint reports whether fixed point can do the input's anti-ringing, if it has any. Its ranges are bytes,
// which cannot hold an extrapolated sample, and no routine both limits a sum and spreads a network's corrections.
func limitsInFixedPoint(in *plan.Input) bool {
	g := &in.Geometry
	return g.AntiRing() == 0 || g.X.Edge != gpuresize.EdgeExtrapolate && (in.Plane.Format.Channels() == 1 || !g.CorrectsNodes())
}

// afterLimit returns the bound after anti-ringing, which scales the error of the samples that it moves.
func (b errorBound) afterLimit(keep float32) errorBound {
	if keep > 0 && keep < 1 {
		b.err = max(b.err, float64(keep)*b.err+simd.LimitRounding)
	}
	return b
}

// newSpanFilter returns the horizontal pass that finds the ranges for a key.
func newSpanFilter(set *simd.Set, key *filterKey) *simd.SpanFilter {
	spans := make([]simd.Span, key.geometry.X.Count)
	for x := range spans {
		first, end := key.geometry.X.Span(x)
		spans[x] = simd.Span{First: int32(first), End: int32(end)}
	}
	return set.SpanFilter(spans, key.channels, !key.inFixedPoint)
}

// rangeRows finds the range of the source under each output of a tile, for one input. It takes the extremes down the
// columns first, and then along the row. Output rows with the same source rows share the result.
type rangeRows struct {
	filter *simd.SpanFilter
	part   tile
	source sourceExtremes
	// accumulated, unless it is nil, stands in for source.
	accumulated *rangeAccumulator
	columns     rangeBuffer

	// Slot last of results is for the source rows from first up to end. Each batch uses the lowest slots, so that few are in
	// the cache.
	results          rangeBuffer
	last, first, end int
	batch            []simd.Range
	keep             float32
}

func (r *rangeRows) start(t *task, input int, part tile) {
	if r.filter, r.part = t.spans[input], part; r.filter == nil {
		return
	}
	lo, hi := r.filter.Columns(part.x0, part.x1)
	r.source.start(t, &t.job.Inputs[input], lo, hi)
	if a := t.accumulators[input]; a != nil {
		r.accumulated = &a.ranges
	} else {
		r.columns.reset(1, r.source.rowBytes())
	}
	r.results.reset(t.batch, part.width()*r.source.pixelBytes)
	r.last, r.first, r.end, r.keep = 0, 0, 0, keptExcess(r.source.input)
}

func (r *rangeRows) release() {
	r.filter, r.accumulated = nil, nil
	r.source.release()
}

// of returns the ranges of n output rows from y on. They are unfinished if the task is canceled.
func (r *rangeRows) of(y, n int) []simd.Range {
	t, in := r.source.task, r.source.input
	r.batch = r.batch[:0]
	next, carried := 0, -1
	for row := t.job.Top + y; len(r.batch) < n; row++ {
		if first, end := in.Geometry.Y.Span(row); first != r.first || end != r.end {
			if next == carried {
				next++
			}
			r.last, r.first, r.end, next = next, first, end, next+1
			r.find(r.results.at(r.last), row)
		} else if len(r.batch) == 0 {
			carried = r.last
		}
		r.batch = append(r.batch, r.results.at(r.last))
	}
	return r.batch
}

// find fills dst for an output row, whose source rows are the current ones.
func (r *rangeRows) find(dst simd.Range, row int) {
	plane, x0, x1 := &r.source.input.Plane, r.part.x0, r.part.x1
	if r.accumulated != nil {
		columns, origin := r.accumulated.of(row)
		r.filter.Run(dst, columns, x0, x1, origin)
		return
	}
	if plane.Direct() && r.end-r.first <= 2 && r.first >= 0 && r.end <= plane.Height &&
		r.filter.RunPair(dst, plane.Row(0, r.first, plane.Width), plane.Row(0, r.end-1, plane.Width), x0, x1) {
		return
	}
	r.source.include(r.columns.at(0), r.first, r.end, false)
	r.filter.Run(dst, r.columns.at(0), x0, x1, r.source.origin)
}

// A rangeBuffer is scratch memory for some ranges of one length.
type rangeBuffer struct{ ring[byte] }

func (b *rangeBuffer) reset(count, bytes int) { b.ring.reset(2*count, bytes) }

func (b *rangeBuffer) at(i int) simd.Range {
	return simd.Range{Both: b.memory[2*i*b.stride:][:2*b.stride], Offset: b.stride}
}

// sumFixed computes a batch of one input's fixed-point rows, from output row y on.
func (w *worker) sumFixed(input int, dsts [][]byte, y int) {
	t, sums := w.task, w.fixed[input].batch(dsts, y)
	if r := &w.ranges[input]; r.filter != nil {
		t.set.SumLimited(sums, r.of(y, len(dsts)), r.keep)
	} else {
		t.set.SumFixed(sums)
	}
}

// storeLimitedFixed fills a batch of the destination from the only input.
func (w *worker) storeLimitedFixed(outs [][]byte, y int, clampToAlpha bool) {
	t, sums, r := w.task, w.fixed[0].batch(outs, y), &w.ranges[0]
	if ranges := r.of(y, len(outs)); !t.canceled.Load() { // else they may hold another picture's scratch
		t.set.SumLimitedToBytes(sums, ranges, r.keep, clampToAlpha)
	}
}

// sumFloats computes n of one input's rows, from output row y on, into its plane.
func (w *worker) sumFloats(input int, part tile, y, n int) {
	t, plane := w.task, &w.floatPlanes[input]
	t.set.SumFloats(w.float[input].batch(plane.take(n, part.width()*t.job.Inputs[input].Plane.Format.Channels()), y))
	if r := &w.ranges[input]; r.filter != nil {
		for k, bounds := range r.of(y, n) {
			t.set.LimitFloats(plane.row(k), bounds, r.keep)
		}
	}
}

// storeLimitedFloats is storeLimitedFixed for floats.
func (w *worker) storeLimitedFloats(outs [][]byte, part tile, y int) {
	w.sumFloats(0, part, y, len(outs))
	w.pixelSum.Reset()
	for k, out := range outs {
		w.pixelSum.Add(w.floatPlanes[0].row(k), 1)
		w.pixelSum.End(out)
	}
	w.store(&w.pixelSum)
}
