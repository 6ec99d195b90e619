// Package simd has the JPEG codec's transforms and colour conversion, in plain Go and in assembly from tools/simdgen.
// The Go version defines each routine, and every instruction set gives the same bytes.
//
// The transforms work on a group of blocks at once, with a block in each element of a vector, so they transpose nothing
// but bytes. They compute in floats, and each product is converted explicitly, which keeps the compiler from fusing it.
//
// inverse.go and reduced.go decode, forward.go encodes, and color.go converts rows. The set_ files choose the instruction set.
package simd

const (
	// GroupBlocks is the number of blocks in a group, which lie side by side in the picture.
	GroupBlocks = 8
	// GroupSize is the number of coefficients in a group. Coefficient i of block b is at i*GroupBlocks + b, where i counts
	// row by row.
	GroupSize = 64 * GroupBlocks
)

// A Set is the routines for one instruction set.
type Set struct {
	Name string

	inverse8, inverse4, inverse2 func(dst []byte, stride int, groups []int16, q *Dequantizer)
	forward                      func(dst *Quantized, src []byte, stride int, q *Quantizer)
	weighPixels                  func(dst, rgba []byte, w *rgbWeights)
	halveChroma                  func(cb, cr, above, below []byte, w *[2]rgbWeights)
	toRGBA                       func(dst, luma, cb, cr, fourth []byte)
}

var portable = Set{
	Name: "go", inverse8: inverse8, inverse4: inverseReduced, inverse2: inverseReduced, forward: forward,
	weighPixels: weighPixels, halveChroma: halveChroma, toRGBA: toRGBA,
}

// Zigzag gives the place in a block of each coefficient, in the order of the file.
var Zigzag = [64]uint8{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}
