package simd

import "math"

// LimitFloats moves each sample toward its range: one that lies outside keeps the given part of its excess. NaN stays, as
// does a sample whose range is empty. The row and both halves of the range must have Padding after them.
func (s *Set) LimitFloats(row []float32, r Range, keep float32) {
	low, high := r.halves(4*len(row) + Padding)
	s.limitFloats(row[:len(row)+Padding][:len(row)], low, high, int(math.Float32bits(keep)))
}

func limitFloatsGo(row []float32, lowBytes, highBytes []byte, keepBits int) {
	low, high, keep := samplesIn[float32](lowBytes), samplesIn[float32](highBytes), math.Float32frombits(uint32(keepBits))
	for i, v := range row {
		bound := high[i]
		switch {
		case high[i] < low[i]:
			continue
		case v < low[i]:
			bound = low[i]
		case !(v > high[i]):
			continue
		}
		if row[i] = bound; keep > 0 { // an infinite excess times 0 would be NaN
			row[i] += float32(keep * (v - bound))
		}
	}
}

// LimitRounding is the most error, in levels, that the fixed-point limits add: that of a product, and of its factor.
const LimitRounding = 1.0/(2<<SumBits) + 1.0/64

// fixedKeep returns the factor with 15 fraction bits, twice, so that one 32-bit broadcast repeats it.
func fixedKeep(keep float32) int { return min(int(keep*(1<<15)+0.5), math.MaxInt16) * 0x10001 }

// limitedSamples is Batch.samples, and also panics unless each sum has a range of that length.
func limitedSamples(b *Batch[int16, int16], dstBytes int, ranges []Range) int {
	n := b.samples(dstBytes)
	for _, r := range ranges[:len(b.sums)] {
		r.halves(n)
	}
	return n
}

// SumLimited is SumFixed, with each sum limited to a range of bytes as by LimitFloats.
func (s *Set) SumLimited(b *Batch[int16, int16], ranges []Range, keep float32) {
	n := limitedSamples(b, 2, ranges)
	s.forRow(2*n).sumLimited(n, b.sums, b.terms, ranges, fixedKeep(keep))
}

// SumLimitedToBytes is SumLimited, stored as by SumFixedToBytes.
func (s *Set) SumLimitedToBytes(b *Batch[int16, int16], ranges []Range, keep float32, clampToAlpha bool) {
	n, mask := limitedSamples(b, 1, ranges), chooseClampMask(clampToAlpha, &alphaMask8)
	s = s.forRow(2 * n)
	routine, factor := s.sumLimitedToBytes, fixedKeep(keep)
	if factor == 0 {
		routine = s.sumClampedToBytes
	}
	if b.ended > len(b.sums) {
		routine(n, b.sums, b.terms, ranges, factor, mask)
		return
	}
	for i := range b.sums { // as in SumFixedToBytes
		routine(n, b.sums[i:i+1], b.terms[i:], ranges[i:], factor, mask)
	}
}

// sumLimitedFrom fills totals with a limited sum from sample at on.
func sumLimitedFrom(totals []int16, at int, terms []term[int16, int16], r Range, keep int) {
	sumFixedFrom(totals, at, terms)
	low, high := r.halves(at + len(totals))
	for i, total := range totals {
		bound := min(max(total, int16(low[at+i])<<SumBits), int16(high[at+i])<<SumBits)
		totals[i] = bound + mulRound(total-bound, int16(keep))
	}
}

func sumLimitedGo(n int, sums []sum, terms []term[int16, int16], ranges []Range, keep int) {
	for k, s := range sums {
		sumLimitedFrom(samplesIn[int16](s.dst)[:n], 0, terms[:s.count], ranges[k], keep)
		terms = terms[s.count:]
	}
}

func sumLimitedToBytesGo(n int, sums []sum, terms []term[int16, int16], ranges []Range, keep int, clampMask *[16]byte) {
	var buffer [chunkSamples]int16
	for k, s := range sums {
		for at := 0; at < n; at += chunkSamples {
			totals := buffer[:min(chunkSamples, n-at)]
			sumLimitedFrom(totals, at, terms[:s.count], ranges[k], keep)
			sumsToBytes(s.dst[at:], totals, clampMask)
		}
		terms = terms[s.count:]
	}
}
