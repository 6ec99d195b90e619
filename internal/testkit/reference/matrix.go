package reference

import "github.com/gpuresize/gpuresize"

// A matrix is a standard's weights in luma, the spans of its colour differences, and green's part of those.
type matrix struct{ red, green, blue, spanCb, spanCr, greenFromCb, greenFromCr float64 }

// The numbers are those printed in ITU-R BT.601, BT.709 and BT.2020.
var matrices = map[gpuresize.Matrix]matrix{
	gpuresize.MatrixBT601:  {0.299, 0.587, 0.114, 1.772, 1.402, -1.772 * 0.114 / 0.587, -1.402 * 0.299 / 0.587},
	gpuresize.MatrixBT709:  {0.2126, 0.7152, 0.0722, 1.8556, 1.5748, -1.8556 * 0.0722 / 0.7152, -1.5748 * 0.2126 / 0.7152},
	gpuresize.MatrixBT2020: {0.2627, 0.678, 0.0593, 1.8814, 1.4746, -1.8814 * 0.0593 / 0.678, -1.4746 * 0.2627 / 0.678},
}

// A quantization turns a signal into codes: luma from 0 to 1, or chroma from -1/2 to 1/2.
type quantization struct{ zero, span float64 }

// quantizations returns those of luma and of chroma, for samples whose largest code is top.
func quantizations(top float64, opts *gpuresize.Options) (luma, chroma quantization) {
	step := (top + 1) / 256
	if opts.LimitedRange {
		return quantization{16 * step, 219 * step}, quantization{128 * step, 224 * step}
	}
	return quantization{0, top}, quantization{128 * step, top}
}

func (q quantization) signal(codes Plane) Plane {
	return codes.like(func(i int) float64 { return (codes.Pix[i] - q.zero) / q.span })
}

// fraction returns the codes of a signal, as fractions of top.
func (q quantization) fraction(signal Plane, top float64) Plane {
	return signal.like(func(i int) float64 { return (q.zero + signal.Pix[i]*q.span) / top })
}

// toRGB applies the matrix to planes of one size whose largest code is top. It gives 8-bit levels, without clamping.
func toRGB(y, cb, cr Plane, top float64, opts *gpuresize.Options) []Plane {
	m := matrices[opts.Matrix]
	l, c := quantizations(top, opts)
	mix := func(fromCb, fromCr float64) Plane {
		fromY, fromCb, fromCr := White8/l.span, fromCb*(White8/c.span), fromCr*(White8/c.span)
		return y.like(func(i int) float64 {
			// The conversions forbid fused products, which would round a tie differently from one machine to the next.
			return float64(fromY*(y.Pix[i]-l.zero)) + float64(fromCb*(cb.Pix[i]-c.zero)) + float64(fromCr*(cr.Pix[i]-c.zero))
		})
	}
	return []Plane{mix(0, m.spanCr), mix(m.greenFromCb, m.greenFromCr), mix(m.spanCb, 0)}
}

func (m matrix) luma(rgb []Plane) Plane {
	return rgb[0].like(func(i int) float64 { return m.red*rgb[0].Pix[i] + m.green*rgb[1].Pix[i] + m.blue*rgb[2].Pix[i] })
}

// luma returns the luma of JPEG.
func luma(rgb []Plane) Plane { return matrices[gpuresize.MatrixBT601].luma(rgb) }

// chroma returns the signals Cb and Cr for RGB from 0 to 1.
func (m matrix) chroma(rgb []Plane) []Plane {
	y := m.luma(rgb)
	difference := func(p Plane, span float64) Plane {
		return y.like(func(i int) float64 { return (p.Pix[i] - y.Pix[i]) / span })
	}
	return []Plane{difference(rgb[2], m.spanCb), difference(rgb[0], m.spanCr)}
}
