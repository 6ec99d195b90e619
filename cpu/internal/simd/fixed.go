package simd

import "github.com/gpuresize/gpuresize/internal/core/pixel"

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

// SumBytes makes fixed-point rows. Each sum has an even number of rows, whose weights have the given fraction bits.
func (s *Set) SumBytes(b *Batch[byte, int16], bits int) {
	for _, sum := range b.sums {
		if sum.count%2 != 0 {
			panic("simd: an odd number of rows")
		}
	}
	for k := 0; k < b.ended; k += 2 {
		b.terms[k].weights[1] = b.terms[k+1].weights[0]
	}
	n, shift := b.samples(2), bits-RowBits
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
	n := b.samples(1)
	s.forRow(2*n).sumFixedToBytes(n, b.sums, b.terms, chooseClampMask(clampToAlpha, &alphaMask8))
}

func sumFixedToBytesGo(n int, sums []sum, terms []term[int16, int16], clampMask *[16]byte) {
	eachChunk(n, sums, terms, func(dst []byte, at, end int, terms []term[int16, int16]) {
		var buffer [chunkSamples]int16
		totals := buffer[:end-at]
		sumFixedFrom(totals, at, terms)
		for i, total := range totals {
			dst[at+i] = min(sumToByte(total), sumToByte(totals[i&^15+int(clampMask[i&15])]))
		}
	})
}

func sumToByte(sum int16) byte { return byte(min(max((sum+1<<SumBits/2)>>SumBits, 0), 255)) }

// The fractional parts of the colour matrix, with 15 bits, rounded. Red and blue add their chroma once more.
const (
	redFromCr   = 13173
	greenFromCb = -11277
	greenFromCr = -23401
	blueFromCb  = 25297
)

// MatrixGain and MatrixError bound how FixedToRGBA magnifies the errors of its rows, and what it adds, in levels.
const (
	MatrixGain  = 1 + pixel.BlueFromCb
	MatrixError = 1.25 / (1 << SumBits)
)

// FixedToRGBA turns three results of SumFixed into opaque pixels.
func (s *Set) FixedToRGBA(dst []byte, luma, cb, cr []int16) {
	n := len(dst) / 4
	s.forRow(2*n).fixedToRGBA(dst, luma[:n], cb[:n], cr[:n])
}

func fixedToRGBAGo(dst []byte, luma, cb, cr []int16) {
	for i, y := range luma {
		b, r := cb[i]-128<<SumBits, cr[i]-128<<SumBits
		*(*[4]byte)(dst[4*i:]) = [4]byte{
			sumToByte(y + r + mulRound(r, redFromCr)),
			sumToByte(y + mulRound(b, greenFromCb) + mulRound(r, greenFromCr)),
			sumToByte(y + b + mulRound(b, blueFromCb)),
			255,
		}
	}
}
