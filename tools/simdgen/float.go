package main

import "slices"

func bytesToFloats(b builder) {
	toFloats(b, 1, 0xff, func(from memory) vector { return b.load(bytesTo32, from) })
}

// swapBytes is the shuffle between big-endian and little-endian 16-bit samples.
var swapBytes = [16]byte{1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14}

func wordsToFloats(b builder) {
	swap := b.constant(swapBytes)
	toFloats(b, 2, 0xffff, func(from memory) vector { return b.do(shuffle, b.load(wordsTo32, from), swap) })
}

func toFloats(b builder, sampleBytes int, white float32, load func(memory) vector) {
	dst, src, samples, scale := b.param("dst"), b.param("src"), b.bytes()/4, b.floats(1/white)
	b.blocks(b.length("dst"), unroll*samples, func(i scalar) {
		b.prefetchBlock(element(src, i, sampleBytes), unroll*samples*sampleBytes)
		block := make([]vector, unroll)
		for u := range block {
			block[u] = b.do(mulFloat, b.unary(int32ToFloat, load(element(src, i, sampleBytes).plus(u*samples*sampleBytes))), scale)
		}
		convert(b, block)
		b.storeAll(element(dst, i, 4), block)
	})
	b.end()
}

// sumFloatRows passes finish each block's sums, and their address in a row with dstBytes per sample.
func sumFloatRows(b builder, dstBytes int, finish func(to memory, sums []vector)) {
	zero, samples := b.floats(0), unroll*b.bytes()/4
	b.eachSum(samples, func(i scalar, dst func() scalar, eachTerm termLoop) {
		sums := b.clones(zero, unroll)
		eachTerm(1, func(rows []scalar, weight vector) {
			for u, sum := range sums {
				b.into(sum, addFloat, sum, b.do(mulFloat, weight, element(rows[0], i, 4).plus(u*b.bytes())))
			}
		})
		to := element(dst(), i, dstBytes)
		b.prefetchBlock(to, samples*dstBytes)
		finish(to, sums)
	})
}

func sumFloats(b builder) { sumFloatRows(b, 4, b.storeAll) }

// quantize applies the conversion to a block, and rounds and packs each pair of its vectors into one of 16-bit levels.
func quantize(b builder, block []vector, white float32) (levels []vector) {
	convert(b, block)
	scale := b.floats(white)
	// The pack saturates negative values to 0, and that includes the rounded NaN.
	round := func(v vector) vector { return b.unary(roundToInt32, b.do(minOrNaN, scale, b.do(mulFloat, v, scale))) }
	for pair := range slices.Chunk(block, 2) {
		levels = append(levels, b.narrow(pack32ToUnsigned16, round(pair[0]), round(pair[1])))
	}
	return levels
}

func sumFloatsToBytes(b builder) {
	clampMask := b.param("clampMask")
	sumFloatRows(b, 1, func(to memory, sums []vector) {
		levels := quantize(b, sums, 0xff)
		v := b.narrow(pack16ToUnsigned8, levels[0], levels[1])
		b.store(to, b.do(minUnsigned8, v, b.do(shuffle, v, b.load(broadcastLane, at(clampMask)))))
	})
}

func sumFloatsToWords(b builder) {
	clampMask := b.param("clampMask")
	sumFloatRows(b, 2, func(to memory, sums []vector) {
		levels, limits, swap := quantize(b, sums, 0xffff), b.load(broadcastLane, at(clampMask)), b.constant(swapBytes)
		for u, v := range levels {
			b.store(to.plus(u*b.bytes()), b.do(shuffle, b.do(minUnsigned16, v, b.do(shuffle, v, limits)), swap))
		}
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
