package cpu

import "github.com/gpuresize/gpuresize/cpu/internal/simd"

// sobel is the estimator of the method "sobel". It takes central differences, and smooths fx and fy along the other
// axis.
func sobel(n *derivativePass, values, slopes []float32, vertical bool) {
	half := float32(n.filter.geometry.X.Method.Gain() / 2)
	smooth, difference := [3]float32{0.25, 0.5, 0.25}, [3]float32{-half, 0, half}
	n.terms.Reset()
	if vertical {
		n.stencil(values, smooth, difference)
		n.stencil(slopes, difference, difference)
	} else {
		n.stencil(values, [3]float32{1: 1}, [3]float32{1: 1})
		n.stencil(slopes, difference, smooth)
	}
	n.set.SumFloats(&n.terms)
}

// stencil adds the sum of the 3x3 samples around each node, weighted by the product of a weight along x and one along y.
func (n *derivativePass) stencil(dst []float32, alongX, alongY [3]float32) {
	for j, wy := range alongY {
		for i, wx := range alongX {
			if wx != 0 && wy != 0 {
				n.terms.Add(n.at(i-1, j-1), wx*wy)
			}
		}
	}
	if n.terms.Open() == 0 { // a gain too small for a float32
		n.terms.Add(n.at(0, 0), 0)
	}
	n.terms.End(simd.Bytes(dst))
}
