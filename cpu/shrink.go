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
	// maxWholeRows is the longest kernel whose source rows are all kept, so that it is summed at once.
	maxWholeRows = 16
	// maxFloat32Rows is the longest sum kept in float32, where it takes 128 additions of that many rows.
	maxFloat32Rows = 128 * shrinkRows
)

// shrinkTaps holds the taps of a shrinker's vertical pass.
type shrinkTaps struct {
	*plan.Taps
	// open is the largest number of output rows that are started and not yet returned, or 0 for a short kernel.
	open int
	// from is the output row of the first taps, as the stage after the pass counts it.
	from int
}

func newShrinkTaps(t *plan.Taps) *shrinkTaps {
	s, started := &shrinkTaps{Taps: t}, 0
	if t.Width <= maxWholeRows {
		return s
	}
	for y, first := range t.First {
		for started < len(t.First) && int(t.First[started]-first) < t.Width+shrinkRows {
			started++
		}
		s.open = max(s.open, started-y)
	}
	return s
}

// loadedRows returns the number of source rows that a shrinker keeps, and rows that of all its rows.
func (s *shrinkTaps) loadedRows() int {
	if s.open == 0 {
		return s.Width
	}
	return shrinkRows
}

func (s *shrinkTaps) rows() int { return s.loadedRows() + 2*s.open }

// A shrinker runs the vertical pass when that comes first, and converts each source row once. With a long kernel it
// accumulates each into the few output rows that it contributes to, so its scratch memory does not grow with the kernel.
// Rows are then added in runs that start at multiples of shrinkRows, which makes each sum the same wherever a band starts.
type shrinker struct {
	taps *shrinkTaps
	// next is the output row that can follow without a restart, end is the first one that is not needed, and run is the
	// next source row to add.
	next, end, run int
	loaded         ring[float32]
	sums           []partialSum
	terms          simd.Batch[float32, float32]
}

// A partialSum is an output row that is being accumulated. A kernel longer than maxFloat32Rows accumulates in row64.
type partialSum struct {
	started bool
	// A run is added to row in spare, since a sum cannot overwrite its own term. Then the two change places.
	row, spare []float32
	row64      []float64
}

func (s *shrinker) start(taps *shrinkTaps, samples, end int) {
	s.taps, s.next, s.end = taps, math.MinInt, min(end, len(taps.First))
	s.terms.Reset()
	s.loaded.reset(taps.loadedRows(), samples)
	s.sums = slices.Grow(s.sums[:0], taps.open)[:taps.open]
	for i := range s.sums {
		s.sums[i].reset(samples, taps.Width)
	}
}

func (s *shrinker) release() {
	s.taps = nil
	s.terms.Release()
}

// fill computes output row y. Rows are cheapest when asked for in order.
func (s *shrinker) fill(dst []float32, l *loader, y int) {
	first := int(s.taps.First[y])
	if s.taps.open == 0 {
		s.addTerms(l, y, first, first+s.taps.Width)
		s.terms.End(simd.Bytes(dst))
		s.flush(l)
		return
	}
	if start := first &^ (shrinkRows - 1); y != s.next || start > s.run {
		s.run = start
	}
	for s.next = y + 1; s.run < first+s.taps.Width && !l.task.pollCancel(); s.run += shrinkRows {
		s.addRun(l, y)
	}
	s.sums[y%len(s.sums)].copyTo(dst, 0, s.taps.Width)
}

// flush computes the sums that have been ended.
func (s *shrinker) flush(l *loader) {
	l.set.SumFloats(&s.terms)
	s.terms.Reset()
}

// addTerms adds to the open sum those source rows of an output that lie from lo up to hi.
func (s *shrinker) addTerms(l *loader, output, lo, hi int) {
	first, weights := int(s.taps.First[output]), s.taps.Of(output)
	for y := max(first, lo); y < min(first+len(weights), hi); y++ {
		if weight := weights[y-first]; weight != 0 {
			buffer, stale := s.loaded.slot(y)
			s.terms.Add(l.view(buffer, stale, y), weight)
		}
	}
}

// addRun accumulates the current run of source rows into the output rows from y on. They form one batch, so that the
// run is read from the L2 cache once.
func (s *shrinker) addRun(l *loader, y int) {
	long, summed := s.taps.Width > maxFloat32Rows, false
	for output := y; output < s.end && int(s.taps.First[output]) < s.run+shrinkRows; output++ {
		sum := &s.sums[output%len(s.sums)]
		sum.started = sum.started && int(s.taps.First[output]) < s.run
		if s.addTerms(l, output, s.run, s.run+shrinkRows); s.terms.Open() == 0 {
			continue
		}
		if sum.started && !long {
			s.terms.Add(sum.row, 1)
		}
		s.terms.End(simd.Bytes(sum.spare))
		if summed = !long; long {
			s.flush(l)
			sum.addSpareTo64()
		}
		sum.started, sum.row, sum.spare = true, sum.spare, sum.row
	}
	if summed {
		s.flush(l)
	}
}

// reset makes room for a row of so many samples, and a kernel of so many taps.
func (p *partialSum) reset(samples, taps int) {
	p.row, p.spare = simd.Scratch(p.row, samples), simd.Scratch(p.spare, samples)
	if taps > maxFloat32Rows {
		p.row64 = slices.Grow(p.row64[:0], samples)[:samples]
	}
}

// copyTo fills dst with the finished sum, from the given sample on.
func (p *partialSum) copyTo(dst []float32, first, taps int) {
	if taps <= maxFloat32Rows {
		copy(dst, p.row[first:])
		return
	}
	for i, v := range p.row64[first:][:len(dst)] {
		dst[i] = float32(v)
	}
}

func (p *partialSum) addSpareTo64() {
	if !p.started {
		clear(p.row64)
	}
	for i, v := range p.spare {
		p.row64[i] += float64(v)
	}
}
