package main

import "math"

// lumaUnit equals that of package simd.
const lumaUnit = 1000

func bytesToLuma(b builder) {
	luma, alpha, src, weights := b.param("luma"), b.param("alpha"), b.param("src"), b.param("weights")
	redAndBlue, green := b.load(broadcast32, at(weights)), b.load(broadcast32, at(weights).plus(4))
	// channel returns the shuffle that widens one byte of each pixel to 32 bits.
	channel := func(c int) vector {
		var lane [16]byte
		for i := range lane {
			if lane[i] = 0x80; i%4 == 0 {
				lane[i] = byte(i + c)
			}
		}
		return b.constant(lane)
	}
	evenBytes, second, fourth := b.int16s(0xff), channel(1), channel(3)
	lumaScale, alphaScale := b.floats(1.0/(0xff*lumaUnit)), b.floats(1.0/0xff)
	b.blocks(b.length("luma"), b.bytes()/4, func(i scalar) {
		pixels := b.load(whole, element(src, i, 4))
		sum := b.do(mulAddPairs, b.do(and, pixels, evenBytes), redAndBlue)
		b.into(sum, add32, sum, b.do(mulAddPairs, b.do(shuffle, pixels, second), green))
		b.store(element(luma, i, 4), b.do(mulFloat, b.unary(int32ToFloat, sum), lumaScale))
		b.store(element(alpha, i, 4), b.do(mulFloat, b.unary(int32ToFloat, b.do(shuffle, pixels, fourth)), alphaScale))
	})
	b.end()
}

// floatsToNodes needs no permute, since the pack undoes the zips' split of each lane.
func floatsToNodes(b builder) {
	dst, values, slopes, scales := b.param("dst"), b.param("values"), b.param("slopes"), b.param("scales")
	valueScale, slopeScale := b.load(broadcast32, at(scales)), b.load(broadcast32, at(scales).plus(4))
	b.blocks(b.length("values"), b.bytes()/4, func(i scalar) {
		value := b.unary(roundToInt32, b.do(mulFloat, valueScale, element(values, i, 4)))
		slope := b.unary(roundToInt32, b.do(mulFloat, slopeScale, element(slopes, i, 4)))
		b.store(element(dst, i, 4), b.do(pack32ToSigned16, b.do(zipLow32, value, slope), b.do(zipHigh32, value, slope)))
	})
	b.end()
}

func sumCorrections(b builder) {
	const shift = rowBits - (sumBits - 1)
	low, high := b.int16s(math.MinInt16>>shift), b.int16s(math.MaxInt16>>shift)
	sumFixedRows(b, 0, 2, func(to memory, sums []vector) {
		for u, sum := range sums {
			b.store(to.plus(u*b.bytes()), b.shift(left16, b.do(minSigned16, b.do(maxSigned16, sum, low), high), shift))
		}
	})
}

// spreadToColors repeats 8 samples in every lane, and shuffles them into 64 bytes of pixels.
func spreadToColors(b builder) {
	const samples, pixelBytes = 8, 8
	dst, src, table := b.param("dst"), b.param("src"), b.param("indices")
	indices := make([]vector, samples*pixelBytes/b.bytes())
	for k := range indices {
		indices[k] = b.load(whole, at(table).plus(k*b.bytes()))
	}
	b.blocks(b.length("src"), unroll*samples, func(i scalar) {
		for u := range unroll {
			lane := b.load(broadcastLane, element(src, i, 2).plus(2*u*samples))
			for k, index := range indices {
				b.store(element(dst, i, pixelBytes).plus(u*samples*pixelBytes+k*b.bytes()), b.do(shuffle, lane, index))
			}
		}
	})
	b.end()
}
