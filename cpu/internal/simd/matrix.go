package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A FixedMatrix is a pixel.Matrix for 8-bit samples, in fixed point. tools/simdgen depends on its layout.
//
// black has SumBits. The factors have 15 fraction bits, so they hold only what is left after the whole multiples that
// FixedToRGBA adds: one of luma, one of Cr in red, and two of Cb in blue.
type FixedMatrix struct {
	black, luma, redFromCr, greenFromCb, greenFromCr, blueFromCb int16
}

// NewFixedMatrix converts a matrix for 8-bit samples.
func NewFixedMatrix(m *pixel.Matrix) FixedMatrix {
	factor := func(f float64) int16 { return int16(math.Round(f * (1 << 15))) }
	return FixedMatrix{
		int16(math.Round(m.Black * (255 << SumBits))), factor(m.Luma - 1),
		factor(m.RedFromCr - 1), factor(m.GreenFromCb), factor(m.GreenFromCr), factor(m.BlueFromCb - 2),
	}
}

// Rounding bounds what FixedToRGBA adds to the errors of its rows, in levels. Each product is off by half a step from its
// own rounding, and by an eighth from its factor's. Green has two, and limited range adds one of luma, whose samples
// reach twice as far.
func (m *FixedMatrix) Rounding() float64 {
	if m.luma == 0 {
		return 1.25 / (1 << SumBits)
	}
	return 2.0 / (1 << SumBits)
}

// FixedToRGBA turns three results of SumFixed into opaque pixels. The sum of luma and chroma saturates, since the
// corrections of "adaptive" can take luma far outside its range.
func (s *Set) FixedToRGBA(dst []byte, luma, cb, cr []int16, m *FixedMatrix) {
	n := len(dst) / 4
	s.forRow(2*n).fixedToRGBA(dst, luma[:n], cb[:n], cr[:n], m)
}

func fixedToRGBAGo(dst []byte, luma, cb, cr []int16, m *FixedMatrix) {
	for i, y := range luma {
		y -= m.black
		y += mulRound(y, m.luma)
		b, r := cb[i]-128<<SumBits, cr[i]-128<<SumBits
		level := func(chroma int16) byte { return byte(min(max((int32(y)+int32(chroma)+1<<SumBits/2)>>SumBits, 0), 255)) }
		*(*[4]byte)(dst[4*i:]) = [4]byte{
			level(r + mulRound(r, m.redFromCr)),
			level(mulRound(b, m.greenFromCb) + mulRound(r, m.greenFromCr)),
			level(2*b + mulRound(b, m.blueFromCb)),
			255,
		}
	}
}

// A FloatMatrix is a pixel.Matrix in float32. tools/simdgen depends on its layout.
type FloatMatrix struct {
	black, neutral, luma, redFromCr, greenFromCb, greenFromCr, blueFromCb float32
}

// NewFloatMatrix converts a matrix.
func NewFloatMatrix(m *pixel.Matrix) FloatMatrix {
	return FloatMatrix{
		float32(m.Black), float32(m.Neutral), float32(m.Luma),
		float32(m.RedFromCr), float32(m.GreenFromCb), float32(m.GreenFromCr), float32(m.BlueFromCb),
	}
}

// FloatsToRGBA turns rows of Y, Cb and Cr into opaque pixels, which it does not clamp.
func (s *Set) FloatsToRGBA(dst, luma, cb, cr []float32, m *FloatMatrix) {
	n := len(dst) / 4
	s.forRow(4*n).floatsToRGBA(dst, luma[:n], cb[:n], cr[:n], m)
}

func floatsToRGBAGo(dst, luma, cb, cr []float32, m *FloatMatrix) {
	for i, y := range luma {
		y = float32(m.luma * (y - m.black))
		b, r, out := cb[i]-m.neutral, cr[i]-m.neutral, (*[4]float32)(dst[4*i:])
		out[0] = y + float32(m.redFromCr*r)
		out[1] = y + float32(m.greenFromCb*b) + float32(m.greenFromCr*r)
		out[2] = y + float32(m.blueFromCb*b)
		out[3] = 1
	}
}
