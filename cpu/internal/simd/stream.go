package simd

import "unsafe"

// stream computes a batch with a routine that can use non-temporal stores. Those skip reading the destination into the
// cache, but are fast only for whole cache lines. So each row's lines are streamed, and its two ends are stored as usual.
//
// Samples have dstBytes each, and the routine can start only at a multiple of pixelBytes. It is to compute the first n
// samples of the batch, whose rows this moves along.
func (s *Set) stream(b *Batch[float32, float32], dstBytes, pixelBytes int, routine func(s *Set, n, stream int)) {
	n, block, skews := b.samples(dstBytes), blockVectors*s.vector/4, 0
	for i := range b.sums {
		skews |= toCacheLine(b.sums[i].dst)
	}
	if block*dstBytes < cacheLine || n < 8*block || skews%pixelBytes != 0 {
		routine(s.forRow(4*n), n, 0)
		return
	}
	lines := n / block * block
	if skews != 0 {
		lines = (n - cacheLine/dstBytes) / block * block
		routine(s, block, 0)
	}
	advance := func(bytes func(dst []byte) int) {
		terms := b.terms
		for i := range b.sums {
			sum := &b.sums[i]
			by := bytes(sum.dst)
			for k := range terms[:sum.count] {
				terms[k].row = terms[k].row[by/dstBytes:]
			}
			sum.dst, terms = sum.dst[by:], terms[sum.count:]
		}
	}
	advance(toCacheLine)
	routine(s, lines, 1)
	if lines < n {
		tail := max(n-lines, block)
		advance(func(dst []byte) int { return len(dst) - tail*dstBytes })
		routine(s, tail, 0)
	}
}

// toCacheLine returns the bytes from the start of a row to the first cache line that starts in it.
func toCacheLine(row []byte) int { return int(-uintptr(unsafe.Pointer(&row[0])) % cacheLine) }
