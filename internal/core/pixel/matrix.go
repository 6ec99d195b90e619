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

// lumaWeights holds each standard's weights of red, green and blue in luma, out of weightSum. They are whole numbers so
// that what is derived from them is rounded only once.
var lumaWeights = [...][3]float64{
	gpuresize.MatrixBT601: {2990, 5870, 1140}, gpuresize.MatrixBT709: {2126, 7152, 722}, gpuresize.MatrixBT2020: {2627, 6780, 593},
}

const weightSum = 10000

// A codeRange gives the code that stands for 0 in one component, and how many codes make 1.
type codeRange struct{ zero, span float64 }

// rangeOf returns the range of Y (0), or of Cb and Cr, as ITU-T H.273 defines it.
func rangeOf(component, bits int, limited bool) codeRange {
	step := float64(int(1) << (bits - 8))
	switch {
	case component == 0 && limited:
		return codeRange{16 * step, 219 * step}
	case component == 0:
		return codeRange{0, 256*step - 1}
	case limited:
		return codeRange{128 * step, 224 * step}
	}
	return codeRange{128 * step, 256*step - 1}
}

// NewMatrix returns the matrix of valid options, for samples of so many bits in the low bits of an integer format.
func NewMatrix(opts *gpuresize.Options, format Format, bits int) Matrix {
	return newMatrix(opts.Matrix, opts.LimitedRange, bits, float64(int(1)<<(8*format.SampleSize())-1))
}

// NewHighBitsMatrix is NewMatrix for samples in the high bits of 16.
func NewHighBitsMatrix(opts *gpuresize.Options, bits int) Matrix {
	return newMatrix(opts.Matrix, opts.LimitedRange, bits, 0xffff/float64(int(1)<<(16-bits)))
}

// newMatrix returns the matrix for samples that are scaled so that the code top is 1.
func newMatrix(standard gpuresize.Matrix, limited bool, bits int, top float64) Matrix {
	luma, chroma, w := rangeOf(0, bits, limited), rangeOf(1, bits, limited), lumaWeights[standard]
	red, blue, scale := 2*(weightSum-w[0]), 2*(weightSum-w[2]), top/chroma.span
	return Matrix{
		Black: luma.zero / top, Neutral: chroma.zero / top, Luma: top / luma.span,
		RedFromCr: red / weightSum * scale, BlueFromCb: blue / weightSum * scale,
		GreenFromCb: -blue * w[2] / (weightSum * w[1]) * scale, GreenFromCr: -red * w[0] / (weightSum * w[1]) * scale,
	}
}

// SetMatrix says how the samples of a YCbCr image relate to RGB. For a grey destination it says how colour becomes luma.
// After Inspect they are those of JPEG.
func (im *Image) SetMatrix(standard gpuresize.Matrix, limited bool) {
	im.standard, im.limited = standard, limited && im.HasChroma()
}

// Matrix returns the matrix for the planes that Component gives.
func (im *Image) Matrix() Matrix {
	return newMatrix(im.standard, im.limited, im.depth.bits, im.depth.top())
}

func (im *Image) rangeOf(component int) codeRange {
	return rangeOf(component, im.depth.bits, im.limited)
}

// Gain returns the most by which the matrix magnifies an error that all three planes have. That is its row for blue.
func (m Matrix) Gain() float64 { return m.Luma + m.BlueFromCb }
