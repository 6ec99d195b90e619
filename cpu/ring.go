package cpu

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A ring keeps the last few rows that a stage made. Any run of that many adjoining rows fits at once.
type ring[T simd.Sample] struct {
	memory          []T
	samples, stride int
	// holds has the number of the row in each slot.
	holds []int
}

// reset empties the ring and gives it so many rows of so many samples, each of them simd.Scratch.
func (r *ring[T]) reset(rows, samples int) {
	// Each row starts on a cache line. An odd count of 32 samples keeps them from all falling in the same cache sets.
	r.samples, r.stride = samples, ((samples+simd.Padding+31)/32|1)*32
	r.memory = simd.Scratch(r.memory, rows*r.stride)
	r.holds = slices.Grow(r.holds[:0], rows)[:rows]
	for i := range r.holds {
		r.holds[i] = math.MinInt
	}
}

// slot returns the place of row y, and whether the caller has to fill it.
func (r *ring[T]) slot(y int) (row []T, stale bool) {
	i := plan.Wrap(y, len(r.holds))
	stale, r.holds[i] = r.holds[i] != y, y
	return r.row(i), stale
}

func (r *ring[T]) row(slot int) []T { return r.memory[slot*r.stride:][:r.samples] }

// A stack is scratch for the rows of one batch.
type stack[T simd.Sample] struct {
	ring[T]
	dsts [][]byte
}

// take returns the memory of so many rows of so many samples.
func (s *stack[T]) take(rows, samples int) [][]byte {
	s.reset(rows, samples)
	s.dsts = s.dsts[:0]
	for i := range rows {
		s.dsts = append(s.dsts, simd.Bytes(s.row(i)))
	}
	return s.dsts
}
