package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Matrix is a pixel.Matrix for 8-bit samples, in fixed point. tools/simdgen depends on its layout.
//
// black has SumBits. The factors have 15 fraction bits, so they hold only what is left after the whole multiples that
// FixedToRGBA adds: one of luma, one of Cr in red, and two of Cb in blue.
type Matrix struct {
	black, luma, redFromCr, greenFromCb, greenFromCr, blueFromCb int16
}

// NewMatrix converts a matrix for 8-bit samples.
func NewMatrix(m *pixel.Matrix) Matrix {
	factor := func(f float64) int16 { return int16(math.Round(f * (1 << 15))) }
	return Matrix{
		int16(math.Round(m.Black * (255 << SumBits))), factor(m.Luma - 1),
		factor(m.RedFromCr - 1), factor(m.GreenFromCb), factor(m.GreenFromCr), factor(m.BlueFromCb - 2),
	}
}

// Rounding bounds what FixedToRGBA adds to the errors of its rows, in levels. Each product is off by half a step from its
// own rounding, and by an eighth from its factor's. Green has two, and limited range adds one of luma, whose samples
// reach twice as far.
func (m *Matrix) Rounding() float64 {
	if m.luma == 0 {
		return 1.25 / (1 << SumBits)
	}
	return 2.0 / (1 << SumBits)
}

// FixedToRGBA turns three results of SumFixed into opaque pixels.
func (s *Set) FixedToRGBA(dst []byte, luma, cb, cr []int16, m *Matrix) {
	n := len(dst) / 4
	s.forRow(2*n).fixedToRGBA(dst, luma[:n], cb[:n], cr[:n], m)
}

func fixedToRGBAGo(dst []byte, luma, cb, cr []int16, m *Matrix) {
	for i, y := range luma {
		y -= m.black
		y += mulRound(y, m.luma)
		b, r := cb[i]-128<<SumBits, cr[i]-128<<SumBits
		*(*[4]byte)(dst[4*i:]) = [4]byte{
			sumToByte(y + r + mulRound(r, m.redFromCr)),
			sumToByte(y + mulRound(b, m.greenFromCb) + mulRound(r, m.greenFromCr)),
			sumToByte(y + 2*b + mulRound(b, m.blueFromCb)),
			255,
		}
	}
}
