package simd

const (
	// RowBits is the fraction bits of a fixed-point row. Six leave room for overshoot up to twice white.
	RowBits = 6
	// SumBits is the fraction bits of a sum of rows: the rounding multiply drops 15 bits, and weights have WeightBits.
	SumBits = RowBits + WeightBits - 15
	// WeightBits is 14, not 15, because a weight reaches 1.0 and that must fit an int16.
	WeightBits = 14
)

// Widen turns bytes into a fixed-point row.
func (s *Set) Widen(dst []int16, src []byte) { s.forRow(2*len(dst)).widen(dst, src[:len(dst)]) }

func widenGo(dst []int16, src []byte) {
	for i, v := range src {
		dst[i] = int16(v) << RowBits
	}
}

// pairMasks are the byte shuffles that put the first, or the second, byte of each pair in both its places.
var pairMasks = [2][16]byte{
	{0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14}, {1, 1, 3, 3, 5, 5, 7, 7, 9, 9, 11, 11, 13, 13, 15, 15},
}

// SplitPairs fills dst with the first (0) or the second (1) byte of each pair.
func (s *Set) SplitPairs(dst, pairs []byte, which int) {
	s.forRow(2*len(dst)).splitPairs(dst, pairs[:2*len(dst)], &pairMasks[which])
}

func splitPairsGo(dst, pairs []byte, mask *[16]byte) {
	pairs = pairs[mask[0]:]
	for i := range dst {
		dst[i] = pairs[2*i]
	}
}

// SumBytes makes fixed-point rows from sums whose rows were added by AddPair, with weights of the given fraction bits.
func (s *Set) SumBytes(b *Batch[byte, int16], bits int) {
	n, shift := b.pairedSamples(), bits-RowBits
	s.forRow(2*n).sumBytes(n, b.sums, b.terms, shift, 1<<shift>>1)
}

func sumBytesGo(n int, sums []sum, terms []term[byte, int16], shift, bias int) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[byte, int16]) {
		var buffer [chunkSamples]int32
		totals, out := buffer[:end-at], samplesIn[int16](dst)[at:end]
		for _, t := range terms {
			weight := int32(t.weights[0])
			for i, v := range t.row[at:][:len(totals)] {
				totals[i] += weight * int32(v)
			}
		}
		for i, total := range totals {
			out[i] = saturate((total + int32(bias)) >> shift)
		}
	})
}

func saturate(v int32) int16 { return int16(min(max(v, -1<<15), 1<<15-1)) }

// mulRound is the high half of a doubled product, rounded. Instruction sets differ only when both are -32768.
func mulRound(a, b int16) int16 { return int16((int32(a)*int32(b) + 1<<14) >> 15) }

// SumFixed sums fixed-point rows into ones with SumBits. Each product is rounded, and no weight may be -32768.
func (s *Set) SumFixed(b *Batch[int16, int16]) {
	n := b.samples(2)
	s.forRow(2*n).sumFixed(n, b.sums, b.terms)
}

func sumFixedGo(n int, sums []sum, terms []term[int16, int16]) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[int16, int16]) {
		sumFixedFrom(samplesIn[int16](dst)[at:end], at, terms)
	})
}

func sumFixedFrom(totals []int16, at int, terms []term[int16, int16]) {
	clear(totals)
	for _, t := range terms {
		weight := t.weights[0]
		for i, v := range t.row[at:][:len(totals)] {
			totals[i] += mulRound(v, weight)
		}
	}
}

// A clamp mask is a byte shuffle. For each of 16 bytes it gives the index of the byte whose sample is its upper limit.
var (
	identityMask = [16]byte{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	alphaMask8   = [16]byte{3, 3, 3, 3, 7, 7, 7, 7, 11, 11, 11, 11, 15, 15, 15, 15}
	alphaMask16  = [16]byte{6, 7, 6, 7, 6, 7, 6, 7, 14, 15, 14, 15, 14, 15, 14, 15}
)

func chooseClampMask(clampToAlpha bool, alpha *[16]byte) *[16]byte {
	if clampToAlpha {
		return alpha
	}
	return &identityMask
}

// SumFixedToBytes is SumFixed, rounded and clamped to bytes. With clampToAlpha, each colour is also clamped to its
// pixel's fourth byte.
func (s *Set) SumFixedToBytes(b *Batch[int16, int16], clampToAlpha bool) {
	n, mask := b.samples(1), chooseClampMask(clampToAlpha, &alphaMask8)
	if s = s.forRow(2 * n); b.ended > len(b.sums) {
		s.sumFixedToBytes(n, b.sums, b.terms, mask)
		return
	}
	// Sums of one row share none, and memory is fastest when it is written in order.
	for i := range b.sums {
		s.sumFixedToBytes(n, b.sums[i:i+1], b.terms[i:], mask)
	}
}

func sumFixedToBytesGo(n int, sums []sum, terms []term[int16, int16], clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[int16, int16]) {
		var buffer [chunkSamples]int16
		totals := buffer[:end-at]
		sumFixedFrom(totals, at, terms)
		sumsToBytes(dst[at:], totals, clampMask)
	})
}

func sumsToBytes(dst []byte, totals []int16, clampMask *[16]byte) {
	for i, total := range totals {
		dst[i] = min(sumToByte(total), sumToByte(totals[i&^15+int(clampMask[i&15])]))
	}
}

func sumToByte(sum int16) byte { return byte(min(max(mulRound(sum, 1<<(15-SumBits)), 0), 255)) }
