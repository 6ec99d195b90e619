package main

import (
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

func bytesToFloats(b builder) {
	toFloats(b, 1, 0xff, func(from memory) vector { return b.load(bytesTo32, from) })
}

// swapBytes is the shuffle between big-endian and little-endian 16-bit samples.
var swapBytes = [16]byte{1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14}

func wordsToFloats(b builder) {
	swap := b.constant(swapBytes)
	toFloats(b, 2, 0xffff, func(from memory) vector { return b.do(shuffle, b.load(wordsTo32, from), swap) })
}

// toFloats writes three loops: for no conversion, for premultiplying alone, and for any other.
func toFloats(b builder, sampleBytes int, white float32, load func(memory) vector) {
	dst, src, samples, scale := b.param("dst"), b.param("src"), b.bytes()/4, b.floats(1/white)
	loop := func(apply func(block []vector)) {
		b.blocks(b.length("dst"), unroll*samples, func(i scalar) {
			b.prefetchBlock(element(src, i, sampleBytes), unroll*samples*sampleBytes)
			block := make([]vector, unroll)
			for u := range block {
				block[u] = b.do(mulFloat, b.unary(int32ToFloat, load(element(src, i, sampleBytes).plus(u*samples*sampleBytes))), scale)
			}
			apply(block)
			b.storeAll(element(dst, i, 4), block)
		})
		b.end()
	}
	steps := b.loadPointer(at(b.param("conversion")).plus(conversionSteps))
	b.ifBit(steps, int(plan.Divide|plan.Transfer), func() { loop(func(block []vector) { convert(b, block) }) })
	b.ifBit(steps, int(plan.Multiply), func() {
		fourth := b.constant([16]byte{12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15})
		oneInAlpha := b.constant([16]byte{14: 0x80, 15: 0x3f})
		loop(func(block []vector) {
			for _, v := range block {
				b.into(v, mulFloat, v, b.do(maxFloat, b.do(shuffle, v, fourth), oneInAlpha))
			}
		})
	})
	loop(func([]vector) {})
}

// sumFloatRows passes finish each block's sums, and their address in a row with dstBytes per sample. It loops like
// eachSum, but a sum starts from its first product. The others follow three at a time, so a cubic takes no jump.
func sumFloatRows(b builder, dstBytes int, finish func(to memory, sums []vector)) {
	b.blocks(b.param("n"), unroll*b.bytes()/4, func(i scalar) {
		term := b.param("terms")
		b.each("sums", sumBytesEach, func(sum memory) {
			var sums []vector
			add := func(terms int) {
				for k := range terms {
					row := element(b.loadPointer(at(term).plus(k*termBytes)), i, 4)
					weight := b.load(broadcast32, at(term).plus(k*termBytes+termWeights))
					for u := range unroll {
						if product := b.do(mulFloat, weight, row.plus(u*b.bytes())); u == len(sums) {
							sums = append(sums, product)
						} else {
							b.into(sums[u], addFloat, sums[u], product)
						}
					}
				}
				b.advance(term, terms*termBytes)
			}
			count := b.loadPointer(sum.plus(sumCount))
			add(1)
			b.ifBit(count, ^3, func() {
				b.advance(count, -3)
				b.repeat(count, 3, func() { add(3) })
				b.advance(count, 3)
			})
			b.ifBit(count, ^1, func() {
				b.advance(count, -1)
				b.repeat(count, 1, func() { add(1) })
			})
			finish(element(b.loadPointer(sum), i, dstBytes), sums)
		})
	})
}

// storeSums writes a routine that stores the vectors which pack makes of each block's sums.
func storeSums(b builder, dstBytes int, pack func(sums []vector) []vector) {
	sumFloatRows(b, dstBytes, func(to memory, sums []vector) {
		b.prefetchBlock(to, unroll*b.bytes()/4*dstBytes)
		b.storeAll(to, pack(sums))
	})
	b.end()
}

// streamSums is storeSums, with non-temporal stores if the routine's stream parameter is 1.
func streamSums(b builder, dstBytes int, pack func(sums []vector) []vector) {
	b.ifBit(b.param("stream"), 1, func() {
		sumFloatRows(b, dstBytes, func(to memory, sums []vector) {
			for u, v := range pack(sums) {
				b.stream(to.plus(u*b.bytes()), v)
			}
		})
		b.fence()
		b.end()
	})
	storeSums(b, dstBytes, pack)
}

func sumFloats(b builder) { streamSums(b, 4, func(sums []vector) []vector { return sums }) }

// roundPairs rounds levels up to white, and packs each pair of vectors into one of 16 bits, lane by lane.
func roundPairs(b builder, levels []vector, white vector) (pairs []vector) {
	// The pack saturates negative values to 0, and that includes the rounded NaN.
	round := func(v vector) vector { return b.unary(roundToInt32, b.do(minOrNaN, white, v)) }
	for pair := range slices.Chunk(levels, 2) {
		pairs = append(pairs, b.do(pack32ToUnsigned16, round(pair[0]), round(pair[1])))
	}
	return pairs
}

// A levelPacker rounds a block of levels to samples, and limits each to the one that clampMask names.
type levelPacker func(b builder, levels []vector, white, clampMask vector) []vector

func packBytes(b builder, levels []vector, white, clampMask vector) []vector {
	pairs := roundPairs(b, levels, white)
	v := b.unary(gatherQuarters, b.do(pack16ToUnsigned8, pairs[0], pairs[1]))
	return []vector{b.do(minUnsigned8, v, b.do(shuffle, v, clampMask))}
}

func packWords(b builder, levels []vector, white, clampMask vector) []vector {
	pairs, swap := roundPairs(b, levels, white), b.constant(swapBytes)
	for u, pair := range pairs {
		v := b.unary(gather, pair)
		pairs[u] = b.do(shuffle, b.do(minUnsigned16, v, b.do(shuffle, v, clampMask)), swap)
	}
	return pairs
}

func loadClampMask(b builder) vector { return b.load(broadcastLane, at(b.param("clampMask"))) }

func sumLevelsToBytes(b builder) {
	white, clampMask := b.floats(0xff), loadClampMask(b)
	storeSums(b, 1, func(sums []vector) []vector { return packBytes(b, sums, white, clampMask) })
}

func sumLevelsToWords(b builder) {
	white, clampMask := b.floats(0xffff), loadClampMask(b)
	streamSums(b, 2, func(sums []vector) []vector { return packWords(b, sums, white, clampMask) })
}

func sumFloatsToBytes(b builder) { convertSums(b, 1, 0xff, packBytes) }

func sumFloatsToWords(b builder) { convertSums(b, 2, 0xffff, packWords) }

func convertSums(b builder, dstBytes int, white float32, pack levelPacker) {
	storeSums(b, dstBytes, func(sums []vector) []vector {
		steps := b.loadPointer(at(b.param("conversion")).plus(conversionSteps))
		b.ifBit(steps, int(plan.Divide|plan.Transfer|plan.Multiply), func() { convert(b, sums) })
		scale := b.floats(white)
		for _, v := range sums {
			b.into(v, mulFloat, v, scale)
		}
		return pack(b, sums, scale, loadClampMask(b))
	})
}

func sumToStraightBytes(b builder) {
	zero, white := b.floats(0), b.floats(0xff)
	toPixels := b.constant([16]byte{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15})
	storeSums(b, 1, func(sums []vector) []vector {
		c := transpose(b, sums)
		factor := b.selectLess(zero, c[3], b.do(divideFloat, white, c[3]), zero)
		pairs := roundPairs(b, []vector{
			b.do(mulFloat, c[0], factor), b.do(mulFloat, c[1], factor), b.do(mulFloat, c[2], factor), b.do(mulFloat, c[3], white),
		}, white)
		return []vector{b.unary(gatherQuarters, b.do(shuffle, b.do(pack16ToUnsigned8, pairs[0], pairs[1]), toPixels))}
	})
}

// sumToSRGBBytes follows srgbLevel of package simd, whose comments explain the numbers.
func sumToSRGBBytes(b builder) {
	var cubics [4]vector
	for power := range cubics {
		cubics[power] = b.load(broadcastLane, at(b.param("cubics")).plus(16*power))
	}
	offset, exponentOfOne := b.floats(1.1875), b.int32s(1<<32-127<<13)
	fractionMask, bothBytes, highByte := b.int16s(1<<13-1), b.int16s(0x0202), b.int16s(0x0100)
	storeSums(b, 1, func(sums []vector) []vector {
		bits := func(v vector) vector {
			return b.do(add32, b.shift(rightSigned32, b.do(addFloat, v, offset), 10), exponentOfOne)
		}
		codes := []vector{b.do(pack32ToUnsigned16, bits(sums[0]), bits(sums[1])), b.do(pack32ToUnsigned16, bits(sums[2]), bits(sums[3]))}
		for u, code := range codes {
			octave := b.do(add16, b.do(mulLow16, b.shift(rightUnsigned16, code, 13), bothBytes), highByte)
			fraction, level := b.do(and, code, fractionMask), b.do(shuffle, cubics[3], octave)
			for _, coefficients := range slices.Backward(cubics[:3]) {
				level = b.do(add16, b.do(mulRound16, level, fraction), b.do(shuffle, coefficients, octave))
			}
			codes[u] = b.shift(rightSigned16, level, 6)
		}
		return []vector{b.unary(gatherQuarters, b.do(pack16ToUnsigned8, codes[0], codes[1]))}
	})
}

func limitSlopes(b builder) {
	dst, before, centre, after := b.param("dst"), b.param("before"), b.param("at"), b.param("after")
	zero, half, limit := b.floats(0), b.floats(0.5), b.floats(1.5)
	b.blocks(b.length("dst"), b.bytes()/4, func(i scalar) {
		v := b.load(whole, element(centre, i, 4))
		left, right := b.do(subtractFloat, v, element(before, i, 4)), b.do(subtractFloat, b.load(whole, element(after, i, 4)), v)
		low := b.do(mulFloat, b.do(minFloat, b.do(maxFloat, left, right), zero), limit)
		high := b.do(mulFloat, b.do(maxFloat, b.do(minFloat, left, right), zero), limit)
		slope := b.do(mulFloat, b.do(addFloat, left, right), half)
		b.store(element(dst, i, 4), b.do(minFloat, b.do(maxFloat, slope, low), high))
	})
	b.end()
}
