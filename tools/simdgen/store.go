package main

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// roundPairs rounds four vectors of levels, and packs them into two of 16 bits, lane by lane. Levels must fit 32 bits, or
// be negative or NaN, which the pack saturates like any number below its range.
func roundPairs(b builder, pack binaryOp, levels []vector) (pairs []vector) {
	for pair := range slices.Chunk(levels, 2) {
		pairs = append(pairs, b.do(pack, b.unary(roundToInt32, pair[0]), b.unary(roundToInt32, pair[1])))
	}
	return pairs
}

// roundToBytes is roundPairs for one vector of bytes.
func roundToBytes(b builder, levels []vector) vector {
	pairs := roundPairs(b, pack32ToSigned16, levels)
	return b.do(pack16ToUnsigned8, pairs[0], pairs[1])
}

// A levelPacker rounds a block of levels to samples, and limits each to the one that the routine's clampMask names.
type levelPacker func(levels []vector) []vector

func bytePacker(b builder) levelPacker {
	clampMask := b.load(broadcastLane, at(b.param("clampMask")))
	return func(levels []vector) []vector {
		v := b.unary(gatherQuarters, roundToBytes(b, levels))
		return []vector{b.do(minUnsigned8, v, b.do(shuffle, v, clampMask))}
	}
}

func wordPacker(b builder) levelPacker {
	clampMask, swap := b.load(broadcastLane, at(b.param("clampMask"))), b.constant(swapBytes)
	return func(levels []vector) []vector {
		pairs := roundPairs(b, pack32ToUnsigned16, levels)
		for u, pair := range pairs {
			v := b.unary(gather, pair)
			pairs[u] = b.do(shuffle, b.do(minUnsigned16, v, b.do(shuffle, v, clampMask)), swap)
		}
		return pairs
	}
}

func sumLevelsToBytes(b builder) {
	floatSum{dstBytes: 1, pack: bytePacker(b), unrolled: commonTerms}.write(b)
}

func sumLevelsToWords(b builder) {
	floatSum{dstBytes: 2, pack: wordPacker(b), unrolled: commonTerms, fused: true}.writeStreaming(b)
}

func sumFloatsToBytes(b builder) { convertSums(b, 1, 0xff, bytePacker) }

func sumFloatsToWords(b builder) { convertSums(b, 2, 0xffff, wordPacker) }

func convertSums(b builder, dstBytes int, white float32, packer func(builder) levelPacker) {
	floatSum{dstBytes: dstBytes, pack: func(sums []vector) []vector {
		steps := b.loadPointer(at(b.param("conversion")).plus(conversionSteps))
		b.ifBit(steps, int(plan.Divide|plan.Transfer|plan.Multiply), func() { convert(b, sums) })
		scale := b.floats(white)
		for _, v := range sums {
			b.into(v, minOrNaN, scale, b.do(mulFloat, v, scale))
		}
		return packer(b)(sums)
	}}.write(b)
}

func sumToStraightBytes(b builder) {
	zero, white := b.floats(0), b.floats(0xff)
	toPixels := b.constant([16]byte{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15})
	floatSum{dstBytes: 1, unrolled: commonTerms, pack: func(sums []vector) []vector {
		levels := transpose(b, sums)
		alpha := levels[3]
		factor := b.selectLess(zero, alpha, b.do(divideFloat, white, alpha), zero)
		for _, color := range levels[:3] {
			b.into(color, minOrNaN, white, b.do(mulFloat, color, factor))
		}
		b.into(alpha, mulFloat, alpha, white)
		return []vector{b.unary(gatherQuarters, b.do(shuffle, roundToBytes(b, levels), toPixels))}
	}}.write(b)
}

// sumToSRGBBytes follows srgbLevel of package simd, whose comments explain the numbers.
func sumToSRGBBytes(b builder) {
	var cubics [4]vector
	for power := range cubics {
		cubics[power] = b.load(broadcastLane, at(b.param("cubics")).plus(16*power))
	}
	offset, exponentOfOne := b.floats(1.1875), b.int32s(math.MaxUint32+1-127<<13)
	bits := func(v vector) vector {
		return b.do(add32, b.shift(rightSigned32, b.do(addFloat, v, offset), 10), exponentOfOne)
	}
	const twice = 0x10001
	floatSum{dstBytes: 1, unrolled: commonTerms, pack: func(sums []vector) []vector {
		var codes []vector
		for pair := range slices.Chunk(sums, 2) {
			codes = append(codes, b.do(pack32ToUnsigned16, bits(pair[0]), bits(pair[1])))
		}
		for u, code := range codes {
			// These are the indices of the two bytes of the octave's coefficient.
			octave := b.do(add16, b.do(mulLow16, b.shift(rightUnsigned16, code, 13), repeated(0x0202*twice)), repeated(0x0100*twice))
			fraction, level := b.do(and, code, repeated((1<<13-1)*twice)), b.do(shuffle, cubics[3], octave)
			for _, coefficients := range slices.Backward(cubics[:3]) {
				level = b.do(add16, b.do(mulRound16, level, fraction), b.do(shuffle, coefficients, octave))
			}
			codes[u] = b.shift(rightSigned16, level, 6)
		}
		return []vector{b.unary(gatherQuarters, b.do(pack16ToUnsigned8, codes[0], codes[1]))}
	}}.write(b)
}
