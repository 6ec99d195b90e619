package pixel

import "github.com/gpuresize/gpuresize"

// A Matrix converts YCbCr to RGB. Samples on both sides are scaled so that the largest code of their format is 1:
//
//	y, cb, cr = Luma * (Y - Black), Cb - Neutral, Cr - Neutral
//	R, G, B   = y + RedFromCr*cr, y + GreenFromCb*cb + GreenFromCr*cr, y + BlueFromCb*cb
type Matrix struct {
	Black, Neutral                                        float64
	Luma, RedFromCr, GreenFromCb, GreenFromCr, BlueFromCb float64
}

// lumaWeights holds each standard's weights of red and of blue in luma.
var lumaWeights = [...]struct{ red, blue float64 }{
	gpuresize.MatrixBT601: {LumaRed, LumaBlue}, gpuresize.MatrixBT709: {0.2126, 0.0722}, gpuresize.MatrixBT2020: {0.2627, 0.0593},
}

// NewMatrix returns the matrix of valid options, for samples of so many bits in the low bits of an integer format.
func NewMatrix(opts *gpuresize.Options, format Format, bits int) Matrix {
	top, step := float64(int(1)<<(8*format.SampleSize())-1), float64(int(1)<<(bits-8))
	black, lumaSpan, chromaSpan := 0.0, 256*step-1, 256*step-1
	if opts.LimitedRange {
		black, lumaSpan, chromaSpan = 16*step, 219*step, 224*step
	}
	w := lumaWeights[opts.Matrix]
	red, blue, green := 2*(1-w.red)*(top/chromaSpan), 2*(1-w.blue)*(top/chromaSpan), 1-w.red-w.blue
	return Matrix{
		Black: black / top, Neutral: 128 * step / top, Luma: top / lumaSpan,
		RedFromCr: red, GreenFromCb: -blue * w.blue / green, GreenFromCr: -red * w.red / green, BlueFromCb: blue,
	}
}

// Gain returns the most by which the matrix magnifies an error that all three planes have. That is its row for blue.
func (m Matrix) Gain() float64 { return m.Luma + m.BlueFromCb }
