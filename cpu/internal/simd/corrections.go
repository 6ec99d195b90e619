package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// lumaUnit is the sum of the integer weights of luma. They are exact, since the standard gives three decimals.
const lumaUnit = 1000

// lumaWeights holds the weights of red and blue, then of green. tools/simdgen depends on that order.
var lumaWeights = [4]int16{pixel.LumaRed * lumaUnit, pixel.LumaBlue * lumaUnit, pixel.LumaGreen * lumaUnit}

// BytesToLuma gives the luma and the alpha of 8-bit RGBA pixels, from 0 to 1.
func (s *Set) BytesToLuma(luma, alpha []float32, src []byte) {
	n := len(luma)
	s.forVector(4*n).bytesToLuma(luma, alpha[:n], src[:4*n], &lumaWeights)
}

func bytesToLumaGo(luma, alpha []float32, src []byte, weights *[4]int16) {
	for i := range luma {
		p := src[4*i:][:4]
		sum := int32(weights[0])*int32(p[0]) + int32(weights[1])*int32(p[2]) + int32(weights[2])*int32(p[1])
		luma[i], alpha[i] = float32(sum)*(1.0/(0xff*lumaUnit)), float32(p[3])*(1.0/0xff)
	}
}

// FloatsToNodes alternates values and slopes, each multiplied by its scale, rounded and saturated. The products must
// fit an int32.
func (s *Set) FloatsToNodes(dst []int16, values, slopes []float32, scales *[2]float32) {
	n := len(dst) / 2
	s.forVector(4*n).floatsToNodes(dst, values[:n], slopes[:n], scales)
}

func floatsToNodesGo(dst []int16, values, slopes []float32, scales *[2]float32) {
	round := func(v float32) int16 { return saturate(int32(math.RoundToEven(float64(v)))) }
	for i, v := range values {
		dst[2*i], dst[2*i+1] = round(v*scales[0]), round(slopes[i]*scales[1])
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

// spreadSamples is the number of samples in a lane, which spreadToColors reads at a time.
const spreadSamples = laneBytes / 2

// spreadIndices is the byte shuffle from a lane of samples to their pixels. An index of 0x80 gives 0.
var spreadIndices = func() (indices [4 * laneBytes]byte) {
	for i := range indices {
		if indices[i] = byte(i/8*2 + i%2); i%8 >= 6 {
			indices[i] = 0x80
		}
	}
	return indices
}()

// SpreadToColors makes a pixel of each sample, with the sample as its three colours and 0 as its alpha.
func (s *Set) SpreadToColors(dst, src []int16) {
	if len(src) < blockVectors*spreadSamples {
		s = &portable
	}
	s.spreadToColors(dst[:4*len(src)], src, &spreadIndices)
}

func spreadToColorsGo(dst, src []int16, _ *[4 * laneBytes]byte) {
	for i, v := range src {
		*(*[4]int16)(dst[4*i:]) = [4]int16{v, v, v, 0}
	}
}
