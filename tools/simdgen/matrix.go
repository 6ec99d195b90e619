package main

func fixedToRGBA(b builder) {
	dst, lumaRow, cbRow, crRow := b.param("dst"), b.param("luma"), b.param("cb"), b.param("cr")
	matrix := at(b.param("m"))
	field := func(index int) vector { return b.load(broadcast16, matrix.plus(2*index)) } // of simd.FixedMatrix
	black, lumaGain, redFromCr, greenFromCb, greenFromCr, blueFromCb := field(0), field(1), field(2), field(3), field(4), field(5)
	half, neutral, opaque := b.int16s(1<<sumBits/2), b.int16s(128<<sumBits), b.int16s(255)
	b.blocks(b.length("luma"), b.bytes()/2, func(i scalar) {
		// Scattered first, the pixels come out of the last zips in order.
		row := func(base scalar) vector { return b.unary(scatter, b.load(whole, element(base, i, 2))) }
		luma := b.do(subtract16, row(lumaRow), black)
		luma = b.do(add16, b.do(add16, luma, half), b.do(mulRound16, luma, lumaGain))
		cb, cr := b.do(subtract16, row(cbRow), neutral), b.do(subtract16, row(crRow), neutral)
		level := func(x, y vector) vector {
			return b.shift(rightSigned16, b.do(addSaturated16, luma, b.do(add16, x, y)), sumBits)
		}
		red, blue := level(cr, b.do(mulRound16, cr, redFromCr)), level(b.do(add16, cb, cb), b.do(mulRound16, cb, blueFromCb))
		green := level(b.do(mulRound16, cb, greenFromCb), b.do(mulRound16, cr, greenFromCr))
		redBlue, greenAlpha := b.do(pack16ToUnsigned8, red, blue), b.do(pack16ToUnsigned8, green, opaque)
		redGreen, blueAlpha := b.do(zipLow8, redBlue, greenAlpha), b.do(zipHigh8, redBlue, greenAlpha)
		b.store(element(dst, i, 4), b.do(zipLow16, redGreen, blueAlpha))
		b.store(element(dst, i, 4).plus(b.bytes()), b.do(zipHigh16, redGreen, blueAlpha))
	})
	b.end()
}

func floatsToRGBA(b builder) {
	dst, lumaRow, cbRow, crRow, matrix := b.param("dst"), b.param("luma"), b.param("cb"), b.param("cr"), at(b.param("m"))
	field := func(index int) vector { return b.load(broadcast32, matrix.plus(4*index)) } // of simd.FloatMatrix
	black, neutral, lumaGain, one := field(0), field(1), field(2), b.floats(1)
	redFromCr, greenFromCb, greenFromCr, blueFromCb := field(3), field(4), field(5), field(6)
	// interleave alternates the elements of two whole vectors.
	interleave := func(x, y vector) (first, second vector) {
		x, y = b.unary(scatter, x), b.unary(scatter, y)
		return b.do(zipLow32, x, y), b.do(zipHigh32, x, y)
	}
	b.blocks(b.length("luma"), b.bytes()/4, func(i scalar) {
		row := func(base scalar, zero vector) vector {
			return b.do(subtractFloat, b.load(whole, element(base, i, 4)), zero)
		}
		plus := func(sum, factor, v vector) vector { return b.do(addFloat, sum, b.do(mulFloat, factor, v)) }
		luma, cb, cr := b.do(mulFloat, lumaGain, row(lumaRow, black)), row(cbRow, neutral), row(crRow, neutral)
		var redBlue, greenAlpha [2]vector
		redBlue[0], redBlue[1] = interleave(plus(luma, redFromCr, cr), plus(luma, blueFromCb, cb))
		greenAlpha[0], greenAlpha[1] = interleave(plus(plus(luma, greenFromCb, cb), greenFromCr, cr), one)
		twice := b.copyOf(i) // a pixel has 16 bytes, and an address scales its index by at most 8
		b.add(twice, i)
		for half := range redBlue {
			first, second := interleave(redBlue[half], greenAlpha[half])
			b.storeAll(element(dst, twice, 8).plus(2*half*b.bytes()), []vector{first, second})
		}
	})
	b.end()
}
