package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// lumaShift takes sums with lumaWeights, which have 15 fraction bits, to LumaBits.
const lumaShift = 15 - LumaBits

// lumaWeights holds the weights of red and blue, then of green. tools/simdgen depends on that order. They sum to exactly 1.
var lumaWeights = func() [4]int16 {
	red, blue := math.Round(pixel.LumaRed*(1<<15)), math.Round(pixel.LumaBlue*(1<<15))
	return [4]int16{int16(red), int16(blue), int16(1<<15 - red - blue)}
}()

// BytesToLuma gives the luma and the alpha of 8-bit RGBA pixels, as RunFixedNetwork takes them.
func (s *Set) BytesToLuma(luma, alpha []int16, src []byte) {
	n := len(luma)
	s.forVector(2*n).bytesToLuma(luma, alpha[:n], src[:4*n], &lumaWeights)
}

func bytesToLumaGo(luma, alpha []int16, src []byte, weights *[4]int16) {
	for i := range luma {
		p := src[4*i:][:4]
		sum := int32(weights[0])*int32(p[0]) + int32(weights[1])*int32(p[2]) + int32(weights[2])*int32(p[1])
		luma[i], alpha[i] = int16((sum+1<<lumaShift>>1)>>lumaShift), int16(uint16(p[3])*0x101>>1)
	}
}

// SumCorrections is SumFixed for rows with one fraction bit less than RowBits. It gives rows with RowBits, saturated.
func (s *Set) SumCorrections(b *Batch[int16, int16]) {
	n := b.samples(2)
	s.forRow(2*n).sumCorrections(n, b.sums, b.terms)
}

func sumCorrectionsGo(n int, sums []sum, terms []term[int16, int16]) {
	const shift = RowBits - (SumBits - 1)
	sumFixedGo(n, sums, terms)
	for _, s := range sums {
		row := samplesIn[int16](s.dst)[:n]
		for i, v := range row {
			row[i] = min(max(v, math.MinInt16>>shift), math.MaxInt16>>shift) << shift
		}
	}
}

// spreadIndices is the byte shuffle from a lane of samples to their pixels. An index of 0x80 gives 0.
var spreadIndices = func() (indices [4 * laneBytes]byte) {
	for i := range indices {
		if indices[i] = byte(i/8*2 + i%2); i%8 >= 6 {
			indices[i] = 0x80
		}
	}
	return indices
}()

// CorrectedRows is the number of RGBA rows in each sum of SumCorrectedToBytes.
const CorrectedRows = 4

// SumCorrectedToBytes is SumFixedToBytes for sums of CorrectedRows rows of RGBA, and then a result of SumCorrections. That
// has one sample for each pixel, which is added to its three colours whatever its weight.
func (s *Set) SumCorrectedToBytes(b *Batch[int16, int16], clampToAlpha bool) {
	n := len(b.sums[0].dst) / 4
	for i, sum := range b.sums {
		if sum.count != CorrectedRows+1 {
			panic("simd: a corrected sum has the wrong number of rows")
		}
		terms := b.terms[i*sum.count:]
		_, _ = sum.dst[4*n-1], terms[CorrectedRows].row[n-1]
		for _, t := range terms[:CorrectedRows] {
			_ = t.row[4*n-1]
		}
	}
	s.forRow(8*n).sumCorrectedToBytes(n, b.sums, b.terms, chooseClampMask(clampToAlpha, &alphaMask8), &spreadIndices)
}

func sumCorrectedToBytesGo(n int, sums []sum, terms []term[int16, int16], clampMask *[16]byte, _ *[64]byte) {
	eachChunk(4*n, sums, terms, func(dst []byte, at, end int, terms []term[int16, int16]) {
		var buffer [chunkSamples]int16
		totals := buffer[:end-at]
		sumFixedFrom(totals, at, terms[:CorrectedRows])
		for x, correction := range terms[CorrectedRows].row[at/4 : end/4] {
			for c := range 3 {
				totals[4*x+c] += correction >> (RowBits - SumBits)
			}
		}
		sumsToBytes(dst[at:], totals, clampMask)
	})
}
