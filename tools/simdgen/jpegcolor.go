package main

// weightsBytes is the size of the JPEG package's weights: those of red and blue, those of green and alpha, and an offset.
const weightsBytes = 12

// splitChannels returns the red and blue of each pixel, and its green and alpha, as 16 bits.
func (b builder) splitChannels(pixels vector) (redBlue, greenAlpha vector) {
	return b.do(and, pixels, repeated(0x00ff00ff)), b.shift(rightUnsigned16, pixels, 8)
}

// weigh returns one component, from the sums of 2^halvings pixels.
func (b builder) weigh(redBlue, greenAlpha vector, weights memory, halvings int) vector {
	field := func(i int) vector { return b.load(broadcast32, weights.plus(4*i)) }
	sum := b.do(add32, b.do(mulAddPairs, redBlue, field(0)), b.do(mulAddPairs, greenAlpha, field(1)))
	if halvings > 0 {
		sum = b.shift(rightSigned32, sum, halvings)
	}
	return b.shift(rightSigned32, b.do(add32, sum, field(2)), 15)
}

func weighPixels(b builder) {
	dst, src, weights := b.param("dst"), b.param("rgba"), at(b.param("w"))
	b.blocks(b.length("dst"), b.bytes(), func(i scalar) {
		var levels []vector
		for u := range 4 {
			redBlue, greenAlpha := b.splitChannels(b.load(whole, element(src, i, 4).plus(u*b.bytes())))
			levels = append(levels, b.weigh(redBlue, greenAlpha, weights, 0))
		}
		b.store(element(dst, i, 1), b.unary(gatherQuarters, b.packBytes(levels)))
	})
	b.end()
}

func halveChroma(b builder) {
	planes, weights := []scalar{b.param("cb"), b.param("cr")}, at(b.param("w"))
	rows := []scalar{b.param("above"), b.param("below")}
	b.blocks(b.length("cb"), b.bytes(), func(i scalar) {
		var levels [2][]vector
		for u := range 4 {
			var sums [2][2]vector
			for r, row := range rows {
				// Each lane works on 16 samples in a row, so the packs leave them in order.
				left, right := b.unzip32(element(row, i, 8).plus(32*u), 16*8)
				sums[r][0], sums[r][1] = b.splitChannels(left)
				redBlue, greenAlpha := b.splitChannels(right)
				sums[r] = [2]vector{b.do(add16, sums[r][0], redBlue), b.do(add16, sums[r][1], greenAlpha)}
			}
			redBlue, greenAlpha := b.do(add16, sums[0][0], sums[1][0]), b.do(add16, sums[0][1], sums[1][1])
			for c := range levels {
				levels[c] = append(levels[c], b.weigh(redBlue, greenAlpha, weights.plus(c*weightsBytes), 2))
			}
		}
		for c, plane := range planes {
			b.store(element(plane, i, 1), b.packBytes(levels[c]))
		}
	})
	b.end()
}

func jpegToRGBA(b builder) {
	dst, lumaRow, cbRow, crRow, fourthRow := b.param("dst"), b.param("luma"), b.param("cb"), b.param("cr"), b.param("fourth")
	redFromCr, greenFromCb, greenFromCr, blueFromCb := b.int16s(22970), b.int16s(-5638), b.int16s(-11700), b.int16s(29032)
	half, neutral := b.int16s(32), b.int16s(128)
	b.blocks(b.length("luma"), b.bytes()/2, func(i scalar) {
		row := func(base scalar) vector { return b.load(bytesTo16, element(base, i, 1)) }
		chroma := func(base scalar) vector { return b.shift(left16, b.do(subtract16, row(base), neutral), 7) }
		luma, cb, cr := b.do(add16, b.shift(left16, row(lumaRow), 6), half), chroma(cbRow), chroma(crRow)
		level := func(term vector) vector { return b.shift(rightSigned16, b.do(add16, luma, term), 6) }
		red, blue := level(b.do(mulRound16, cr, redFromCr)), level(b.do(mulRound16, cb, blueFromCb))
		green := level(b.do(add16, b.do(mulRound16, cb, greenFromCb), b.do(mulRound16, cr, greenFromCr)))
		redBlue, greenFourth := b.do(pack16ToUnsigned8, red, blue), b.do(pack16ToUnsigned8, green, row(fourthRow))
		front, back := b.do(zipLow8, redBlue, greenFourth), b.do(zipHigh8, redBlue, greenFourth)
		b.storeAll(element(dst, i, 4), b.zipLanes(b.do(zipLow16, front, back), b.do(zipHigh16, front, back)))
	})
	b.end()
}
