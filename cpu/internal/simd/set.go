// Package simd holds the inner loops of the CPU back end, each a routine over rows of samples. It knows hardware and no
// geometry.
//
// Each routine has a portable Go version, which is its readable definition, and assembly versions that tools/simdgen
// generates. All give the same bits, except for [Set.RunFloatNetwork], [Neural] and, very rarely, [Set.SumToWords]. For
// floats that means no fused multiply-add, and one fixed order for every sum; the Go versions convert each product to
// float32 because that stops the compiler from fusing it.
//
// Start with set.go, which lists the routines:
//
//	batch.go, fixed.go, float.go  vertical sums, and conversions between sample types
//	filter.go, table.go           the horizontal filter, and the layout of its weights
//	scaled.go                     vertical sums of bytes, with each pair of weights as two bytes and a scale
//	split.go, zipped.go           AVX2's horizontal filters for enlarging bytes, and for shrinking RGBA
//	conversion.go                 alpha and sRGB conversions on load and store
//	srgb.go                       the sRGB transfer function, exact and for bytes
//	store.go, stream.go           float sums that are stored as integers, and non-temporal stores
//	matrix.go                     YCbCr to RGB
//	nodes.go, cells.go            the fixed-point nodes of "sobel" and "monotone", and the filter that reads them
//	corrections.go                the steps before and after the network of "adaptive"
//	quad.go, network.go           the network of "adaptive", and the layout of its weights
//	neural.go                     the network of "neural" on a row; neuralblocks.go and neuralstage.go have its routines
//	monotone.go                   the slope limiter of "monotone"
//	extremes.go, spans.go         the range of the samples under each output: down columns, and along a row
//	limit.go                      anti-ringing, which limits sums to those ranges
//	scan.go                       checks of a whole row: opaque, finite, all ones
package simd

import (
	"unsafe"
)

// A Set is the routines for one instruction set.
type Set struct {
	Name string
	// vector is the size of a register in bytes, or 0 for portable Go.
	vector int
	// narrower is the fallback for rows that are shorter than one block of this set, and for filters whose taps do not
	// fit its windows.
	narrower *Set

	widen           func(dst []int16, src []byte)
	sumBytes        func(n int, sums []sum, terms []term[byte, int16], shift, bias int)
	sumScaledBytes  func(n int, sums []sum, terms []term[byte, int16])
	sumFixed        func(n int, sums []sum, terms []term[int16, int16])
	sumFixedToBytes func(n int, sums []sum, terms []term[int16, int16], clampMask *[16]byte)
	fixedToRGBA     func(dst []byte, luma, cb, cr []int16, m *FixedMatrix)
	splitPairs      func(dst, pairs []byte, mask *[16]byte)
	maxMasked       func(row []byte, flip, mask int) int

	sobelNodes, monotoneNodes nodesRoutine
	cellFixed                 filterRoutine[int16]
	bytesToLuma               func(luma, alpha []int16, src []byte, weights *[4]int16)
	sumCorrections            func(n int, sums []sum, terms []term[int16, int16])
	sumCorrectedToBytes       func(n int, sums []sum, terms []term[int16, int16], clampMask *[16]byte, indices *[64]byte)

	bytesToFloats, wordsToFloats       func(dst []float32, src []byte, ahead int, conversion *Conversion)
	srgbBytesToFloats                  func(dst []float32, src []byte, ahead int, curve *[9]float32)
	sumFloats                          func(n int, sums []sum, terms []term[float32, float32], stream int)
	sumLevelsToBytes                   func(n int, sums []sum, terms []term[float32, float32], clampMask *[16]byte)
	sumLevelsToWords                   func(n int, sums []sum, terms []term[float32, float32], clampMask *[16]byte, stream int)
	sumToStraightBytes                 func(n int, sums []sum, terms []term[float32, float32])
	sumToSRGBBytes                     func(n int, sums []sum, terms []term[float32, float32], cubics *[4][8]int16)
	sumFloatsToBytes, sumFloatsToWords func(
		n int, sums []sum, terms []term[float32, float32], conversion *Conversion, clampMask *[16]byte)
	floatsToRGBA func(dst, luma, cb, cr []float32, m *FloatMatrix)
	limitSlopes  func(dst, before, at, after []float32)

	floatNetwork func(n int, dst *[4][]float32, luma, alpha []float32, offsets []int, net *Network[float32], a *Activations[float32])
	fixedNetwork func(
		n int, dst *[2][]int16, scales *[4]float32, luma, alpha []int16, offsets []int, net *Network[int16], a *Activations[int16])

	neuralFirst func(n int, states, work, weights []float32, biases *stageBiases, rows *[7][]float32)
	neuralNext  func(n int, states, work, weights []float32, biases *stageBiases, rows *[3][]float32)
	neuralGains func(n int, dst []float32, rows *[5][]float32)

	extremeBytes, extremeFloats func(low, high []byte, rows [][]byte, resume int)
	// These are nil in the portable set and with AVX-512.
	spanBytes, spanFloats                spanRoutine
	limitFloats                          func(row []float32, low, high []byte, keep int)
	sumLimited                           func(n int, sums []sum, terms []term[int16, int16], ranges []Range, keep int)
	sumLimitedToBytes, sumClampedToBytes func(
		n int, sums []sum, terms []term[int16, int16], ranges []Range, keep int, clampMask *[16]byte)

	// These are the horizontal filters of table.go. They are nil in the portable set, which needs no table. Only
	// AVX-512 has the permute routines, and it leaves dot products to narrower.
	shuffleFixed, permuteFixed, permute2Fixed, dotFixed filterRoutine[int16]
	shuffleFloat, permuteFloat, permute2Float, dotFloat filterRoutine[float32]
	cubicFixed, splitFixed                              filterRoutine[int16]
	cubicFloat, pixelFloat                              filterRoutine[float32]

	// Only AVX2 has these, splitFixed and pixelFloat. They are quicker ways to the results of the routines above: see split.go
	// and zipped.go.
	zipPixels   func(row []int16)
	zippedFixed filterRoutine[int16]
	zipBytes    func(dst []int16, first, second []byte)
}

var portable = Set{
	Name:  "go",
	widen: widenGo, sumBytes: sumBytesGo, sumScaledBytes: sumScaledBytesGo,
	sumFixed: sumFixedGo, sumFixedToBytes: sumFixedToBytesGo,
	fixedToRGBA: fixedToRGBAGo, splitPairs: splitPairsGo, maxMasked: maxMaskedGo,
	sobelNodes: sobelNodesGo, monotoneNodes: monotoneNodesGo,
	bytesToLuma: bytesToLumaGo, sumCorrections: sumCorrectionsGo, sumCorrectedToBytes: sumCorrectedToBytesGo,
	bytesToFloats: bytesToFloatsGo, wordsToFloats: wordsToFloatsGo, srgbBytesToFloats: srgbBytesToFloatsGo,
	sumFloats: sumFloatsGo, sumFloatsToBytes: sumFloatsToBytesGo, sumFloatsToWords: sumFloatsToWordsGo,
	sumLevelsToBytes: sumLevelsToBytesGo, sumLevelsToWords: sumLevelsToWordsGo,
	sumToStraightBytes: sumToStraightBytesGo, sumToSRGBBytes: sumToSRGBBytesGo,
	extremeBytes: extremeBytesGo, extremeFloats: extremeFloatsGo, limitFloats: limitFloatsGo,
	sumLimited: sumLimitedGo, sumLimitedToBytes: sumLimitedToBytesGo, sumClampedToBytes: sumLimitedToBytesGo,
	floatsToRGBA: floatsToRGBAGo, limitSlopes: limitSlopesGo,
	floatNetwork: floatNetworkGo, fixedNetwork: fixedNetworkGo,
	neuralFirst: neuralFirstGo, neuralNext: neuralNextGo, neuralGains: neuralGainsGo,
}

// Available returns the sets that this machine runs, from Best down to plain Go.
func Available() []*Set {
	var sets []*Set
	for s := Best(); s != nil; s = s.narrower {
		sets = append(sets, s)
	}
	return sets
}

// blockVectors is the most registers of its widest sample type that a routine fills in one iteration of its loop.
const blockVectors = 4

// forRow returns the widest set whose block fits in a row of the given bytes, counted in the routine's working type. A
// routine ends a row by overlapping its last block with the one before, so it never touches a byte outside the row.
func (s *Set) forRow(bytes int) *Set {
	for s.vector*blockVectors > bytes {
		s = s.narrower
	}
	return s
}

// forVector is forRow for a routine whose block is one vector.
func (s *Set) forVector(bytes int) *Set { return s.forRow(blockVectors * bytes) }

// A Sample is a working type: fixed point for 8-bit pictures, or float.
type Sample interface{ int16 | float32 }

// Padding is the spare capacity, in samples, that the routines which only run on scratch may read and overwrite.
const Padding = 96

const cacheLine = 64

// Scratch returns n samples that start on a cache line and have Padding after them. It reuses old if that is large
// enough. The contents are undefined.
func Scratch[T Sample | byte | uint32](old []T, n int) []T {
	if n+Padding <= cap(old) {
		return old[:n]
	}
	size := int(unsafe.Sizeof(old[0]))
	fresh := make([]T, n+Padding+cacheLine/size)
	skip := int(-uintptr(unsafe.Pointer(&fresh[0]))%cacheLine) / size
	return fresh[skip:][:n]
}
