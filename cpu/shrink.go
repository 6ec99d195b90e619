package cpu

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	// shrinkRows is how many source rows a shrinker adds at a time. It is a power of two.
	shrinkRows = 8
	// maxFloat32Rows is the longest sum kept in float32, where it takes 128 additions of that many rows.
	maxFloat32Rows = 128 * shrinkRows
)

// shrinkTaps holds the taps of a shrinker's vertical pass.
type shrinkTaps struct {
	*plan.Taps
	// open is the largest number of output rows that are started and not yet returned.
	open int
}

func newShrinkTaps(t *plan.Taps) *shrinkTaps {
	s, started := &shrinkTaps{Taps: t}, 0
	for y, first := range t.First {
		for started < len(t.First) && int(t.First[started]-first) < t.Width+shrinkRows {
			started++
		}
		s.open = max(s.open, started-y)
	}
	return s
}

// A shrinker runs the vertical pass when that comes first. It converts each source row once, and accumulates it into
// the few output rows that it contributes to, so its scratch memory does not grow with the kernel. Rows are added in
// runs that start at multiples of shrinkRows, which makes each sum the same wherever a band starts.
type shrinker struct {
	taps *shrinkTaps
	// next is the output row that can follow without a restart, end is the first one that is not needed, and run is the
	// next source row to add.
	next, end, run int
	loaded         ring[float32]
	sums           []partialSum
	spare          []float32
	terms          simd.Batch[float32, float32]
}

// A partialSum is an output row that is being accumulated. A kernel longer than maxFloat32Rows accumulates in row64.
type partialSum struct {
	started bool
	row     []float32
	row64   []float64
}

func (s *shrinker) start(taps *shrinkTaps, samples, end int) {
	s.taps, s.next, s.end = taps, math.MinInt, end
	s.loaded.reset(shrinkRows, samples)
	s.spare = simd.Scratch(s.spare, samples)
	s.sums = slices.Grow(s.sums[:0], taps.open)[:taps.open]
	for i := range s.sums {
		sum := &s.sums[i]
		sum.row = simd.Scratch(sum.row, samples)
		if taps.Width > maxFloat32Rows {
			sum.row64 = slices.Grow(sum.row64[:0], samples)[:samples]
		}
	}
}

func (s *shrinker) release() {
	s.taps = nil
	s.terms.Release()
}

// row returns output row y, which is valid until the next call. Rows are cheapest when asked for in order.
func (s *shrinker) row(l *loader, y int) []float32 {
	first := int(s.taps.First[y])
	if start := first &^ (shrinkRows - 1); y != s.next || start > s.run {
		s.run = start
	}
	for s.next = y + 1; s.run < first+s.taps.Width; s.run += shrinkRows {
		for output := y; output < s.end && int(s.taps.First[output]) < s.run+shrinkRows; output++ {
			s.add(l, output)
		}
	}
	sum := &s.sums[y%len(s.sums)]
	if s.taps.Width > maxFloat32Rows {
		for i, v := range sum.row64 {
			sum.row[i] = float32(v)
		}
	}
	return sum.row
}

// add accumulates the current run of source rows into an output row.
func (s *shrinker) add(l *loader, output int) {
	first, weights, sum := int(s.taps.First[output]), s.taps.Of(output), &s.sums[output%len(s.sums)]
	sum.started = sum.started && first < s.run
	s.terms.Reset()
	for y := max(first, s.run); y < min(first+len(weights), s.run+shrinkRows); y++ {
		if weight := weights[y-first]; weight != 0 {
			buffer, stale := s.loaded.slot(y)
			s.terms.Add(l.view(buffer, stale, y), weight)
		}
	}
	if s.terms.Open() == 0 {
		return
	}
	long := len(weights) > maxFloat32Rows
	if sum.started && !long {
		s.terms.Add(sum.row, 1)
	}
	s.terms.End(simd.Bytes(s.spare))
	l.set.SumFloats(&s.terms)
	if long {
		if !sum.started {
			clear(sum.row64)
		}
		for i, v := range s.spare {
			sum.row64[i] += float64(v)
		}
	}
	sum.started, sum.row, s.spare = true, s.spare, sum.row
}
