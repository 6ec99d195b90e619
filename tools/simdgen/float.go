package main

import "github.com/gpuresize/gpuresize/internal/core/plan"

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
	next := b.param("ahead")
	b.add(next, src)
	loop := func(apply func(block []vector)) {
		b.blocks(b.length("dst"), unroll*samples, func(i scalar) {
			b.prefetchLines(element(next, i, sampleBytes), unroll*samples*sampleBytes)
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

// srgbBytesToFloats follows approximateLinear of package simd.
func srgbBytesToFloats(b builder) {
	dst, src, next, samples := b.param("dst"), b.param("src"), b.param("ahead"), b.bytes()/4
	b.add(next, src)
	curve := at(b.param("curve"))
	coefficient := func(k int) vector { return b.load(broadcast32, curve.plus(4*k)) }
	knee, slope := coefficient(0), coefficient(1)
	b.blocks(b.length("dst"), unroll*samples, func(i scalar) {
		b.prefetchLines(element(next, i, 1), unroll*samples)
		var levels, sums [unroll]vector
		highest := coefficient(2)
		for u := range levels {
			levels[u] = b.unary(int32ToFloat, b.load(bytesTo32, element(src, i, 1).plus(u*samples)))
			sums[u] = highest
		}
		for k := 3; k < 9; k++ {
			c := coefficient(k)
			for u, level := range levels {
				sums[u] = b.do(addFloat, b.do(mulFloat, sums[u], level), c)
			}
		}
		for u, level := range levels {
			b.store(element(dst, i, 4).plus(u*b.bytes()), b.selectLess(level, knee, b.do(mulFloat, level, slope), sums[u]))
		}
	})
	b.end()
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
