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

// A levelPacker holds the two stages that round a block of levels to samples, and limit each to the one that the routine's
// clampMask names.
type levelPacker func(b builder) (pack, finish func([]vector) []vector)

func bytePacker(b builder) (pack, finish func([]vector) []vector) {
	clampMask := b.load(broadcastLane, at(b.param("clampMask")))
	pack = func(levels []vector) []vector { return []vector{roundToBytes(b, levels)} }
	return pack, func(packed []vector) []vector {
		v := b.unary(gatherQuarters, packed[0])
		return []vector{b.do(minUnsigned8, v, b.do(shuffle, v, clampMask))}
	}
}

// roundToBytes is roundPairs for one vector of bytes.
func roundToBytes(b builder, levels []vector) vector {
	pairs := roundPairs(b, pack32ToSigned16, levels)
	return b.do(pack16ToUnsigned8, pairs[0], pairs[1])
}

func wordPacker(b builder) (pack, finish func([]vector) []vector) {
	clampMask, swap := b.load(broadcastLane, at(b.param("clampMask"))), b.constant(swapBytes)
	pack = func(levels []vector) []vector { return roundPairs(b, pack32ToUnsigned16, levels) }
	return pack, func(pairs []vector) (words []vector) {
		for _, pair := range pairs {
			v := b.unary(gather, pair)
			words = append(words, b.do(shuffle, b.do(minUnsigned16, v, b.do(shuffle, v, clampMask)), swap))
		}
		return words
	}
}

func sumLevelsToBytes(b builder) {
	pack, finish := bytePacker(b)
	floatSum{dstBytes: 1, pack: pack, finish: finish, unrolled: commonTerms}.write(b)
}

func sumLevelsToWords(b builder) {
	pack, finish := wordPacker(b)
	floatSum{dstBytes: 2, pack: pack, finish: finish, unrolled: commonTerms, fused: true}.writeStreaming(b)
}

func sumFloatsToBytes(b builder) { convertSums(b, 1, 0xff, bytePacker) }

func sumFloatsToWords(b builder) { convertSums(b, 2, 0xffff, wordPacker) }

func convertSums(b builder, dstBytes int, white float32, packer levelPacker) {
	floatSum{dstBytes: dstBytes, pack: func(sums []vector) []vector {
		steps := b.loadPointer(at(b.param("conversion")).plus(conversionSteps))
		b.ifBit(steps, int(plan.Divide|plan.Transfer|plan.Multiply), func() { convert(b, sums) })
		scale := b.floats(white)
		for _, v := range sums {
			b.into(v, minOrNaN, scale, b.do(mulFloat, v, scale))
		}
		pack, finish := packer(b)
		return finish(pack(sums))
	}}.write(b)
}

func sumToStraightBytes(b builder) {
	white := b.floats(0xff)
	pack := func(sums []vector) []vector {
		channels := transpose(b, sums)
		return append(channels, b.do(divideFloat, white, channels[3]))
	}
	finish := func(packed []vector) []vector {
		least := b.floats(1.0 / (1 << 12)) // minAlpha of package simd
		factor := b.selectLess(least, packed[3], packed[4], least)
		var levels []vector
		for _, color := range packed[:3] {
			levels = append(levels, b.do(mulFloat, color, factor))
		}
		planar := roundToBytes(b, append(levels, b.do(mulFloat, packed[3], white)))
		toPixels := b.constant([16]byte{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15})
		return []vector{b.unary(gatherQuarters, b.do(shuffle, planar, toPixels))}
	}
	floatSum{dstBytes: 1, pack: pack, finish: finish, unrolled: commonTerms}.write(b)
}

// sumToSRGBBytes follows srgbLevel of package simd, whose comments explain the numbers.
func sumToSRGBBytes(b builder) {
	const twice = 0x10001
	bits := func(v vector) vector {
		v = b.do(addFloat, v, repeated(math.Float32bits(1.1875)))
		return b.do(add32, b.shift(rightSigned32, v, 10), repeated(math.MaxUint32+1-127<<13))
	}
	pack := func(sums []vector) (codes []vector) {
		for pair := range slices.Chunk(sums, 2) {
			codes = append(codes, b.do(pack32ToUnsigned16, bits(pair[0]), bits(pair[1])))
		}
		return codes
	}
	finish := func(codes []vector) []vector {
		var octaves, fractions, levels [2]vector
		for u, code := range codes {
			// These are the indices of the two bytes of the octave's coefficient.
			octave := b.do(mulLow16, b.shift(rightUnsigned16, code, 13), repeated(0x0202*twice))
			octaves[u], fractions[u] = b.do(add16, octave, repeated(0x0100*twice)), b.do(and, code, repeated((1<<13-1)*twice))
		}
		cubics := at(b.param("cubics"))
		for power := 3; power >= 0; power-- {
			coefficients := b.load(broadcastLane, cubics.plus(16*power))
			for u, level := range levels {
				if power == 3 {
					levels[u] = b.do(shuffle, coefficients, octaves[u])
					continue
				}
				b.into(level, mulRound16, level, fractions[u])
				b.into(level, add16, level, b.do(shuffle, coefficients, octaves[u]))
			}
		}
		bytes := b.do(pack16ToUnsigned8, b.shift(rightSigned16, levels[0], 6), b.shift(rightSigned16, levels[1], 6))
		return []vector{b.unary(gatherQuarters, bytes)}
	}
	floatSum{dstBytes: 1, pack: pack, finish: finish, unrolled: commonTerms}.write(b)
}
