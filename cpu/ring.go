package cpu

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A ring is a ring buffer of the last few rows that a stage produced. Any run of adjoining rows up to its length fits
// at once.
type ring[T simd.Sample | byte] struct {
	memory          []T
	samples, stride int
	// rowInSlot has the number of the row in each slot.
	rowInSlot []int
}

// reset empties the ring and sets its size. Each row is aligned and padded like simd.Scratch.
func (r *ring[T]) reset(rows, samples int) {
	// Each row starts on a cache line. The stride is an odd multiple of 32 samples, so that the rows do not all map to
	// the same cache sets.
	r.samples, r.stride = samples, ((samples+simd.Padding+31)/32|1)*32
	r.memory = simd.Scratch(r.memory, rows*r.stride)
	r.rowInSlot = slices.Grow(r.rowInSlot[:0], rows)[:rows]
	for i := range r.rowInSlot {
		r.rowInSlot[i] = math.MinInt
	}
}

// slot returns the buffer for row y, and whether the caller has to fill it.
func (r *ring[T]) slot(y int) (row []T, stale bool) {
	i := plan.Wrap(y, len(r.rowInSlot))
	stale, r.rowInSlot[i] = r.rowInSlot[i] != y, y
	return r.row(i), stale
}

func (r *ring[T]) row(slot int) []T { return r.memory[slot*r.stride:][:r.samples] }

// A batchBuffer is scratch memory for the rows of one batch.
type batchBuffer[T simd.Sample] struct {
	ring[T]
	dsts [][]byte
}

// take resizes the buffer, and returns the bytes of each row.
func (s *batchBuffer[T]) take(rows, samples int) [][]byte {
	s.reset(rows, samples)
	s.dsts = s.dsts[:0]
	for i := range rows {
		s.dsts = append(s.dsts, simd.Bytes(s.row(i)))
	}
	return s.dsts
}
