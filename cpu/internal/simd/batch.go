package simd

import "unsafe"

// A Batch is a list of weighted sums of rows that are yet to be computed, each for a destination of the same length. A
// routine computes all of them a block of columns at a time, so rows that they share are read from the L2 cache once.
// No row may overlap a destination. The zero Batch is empty.
type Batch[T Sample | byte, W Sample] struct {
	sums  []sum
	terms []term[T, W]
	// ended is the number of terms that belong to closed sums.
	ended int
}

// A sum is one destination row, made from the next count terms. tools/simdgen depends on its layout, and on that of a
// term.
type sum struct {
	dst   []byte
	count int
}

// A term is one source row of a sum. It holds its weight twice, so that one 32-bit broadcast repeats a 16-bit weight.
type term[T Sample | byte, W Sample] struct {
	row     []T
	weights [2]W
}

// Reset empties the batch.
func (b *Batch[T, W]) Reset() { b.sums, b.terms, b.ended = b.sums[:0], b.terms[:0], 0 }

// Release drops the rows, which may be the user's memory.
func (b *Batch[T, W]) Release() {
	clear(b.sums[:cap(b.sums)])
	clear(b.terms[:cap(b.terms)])
}

// Add adds a row to the open sum.
func (b *Batch[T, W]) Add(row []T, weight W) {
	b.terms = append(b.terms, term[T, W]{})
	t := &b.terms[len(b.terms)-1] // filled in place, since a copy of a whole term would wait for its parts' stores
	t.row, t.weights[0], t.weights[1] = row, weight, weight
}

// Open returns how many rows the open sum has.
func (b *Batch[T, W]) Open() int { return len(b.terms) - b.ended }

// End closes the open sum, which must have a row, and names its destination.
func (b *Batch[T, W]) End(dst []byte) {
	_ = b.terms[b.ended]
	b.sums, b.ended = append(b.sums, sum{dst, b.Open()}), len(b.terms)
}

// samples returns the length of the destinations, whose samples have dstBytes each. It panics where assembly would
// overrun a destination or a source row.
func (b *Batch[T, W]) samples(dstBytes int) int {
	n := len(b.sums[0].dst) / dstBytes
	for i := range b.sums {
		_ = b.sums[i].dst[n*dstBytes-1]
	}
	for i := range b.terms {
		_ = b.terms[i].row[n-1]
	}
	return n
}

// chunkSamples is the number of samples that the Go routines sum at a time, so that their inner loops run along one
// row.
const chunkSamples = 256

// eachChunk calls body for each chunk of each sum, with the samples from at up to end.
func eachChunk[T Sample | byte, W Sample](
	n int, sums []sum, terms []term[T, W], body func(dst []byte, at, end int, of []term[T, W]),
) {
	for _, s := range sums {
		for at := 0; at < n; at += chunkSamples {
			body(s.dst, at, min(at+chunkSamples, n), terms[:s.count])
		}
		terms = terms[s.count:]
	}
}

// Bytes returns the memory of a row.
func Bytes[T Sample | byte | uint32](row []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(row))), len(row)*int(unsafe.Sizeof(row[0])))
}

// samplesIn undoes Bytes.
func samplesIn[T Sample](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/sizeOf[T]())
}
