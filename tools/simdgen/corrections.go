package main

import "math"

// lumaShift equals that of package simd.
const lumaShift = 10

func bytesToLuma(b builder) {
	luma, alpha, src, weights := b.param("luma"), b.param("alpha"), b.param("src"), b.param("weights")
	redAndBlue, green := b.load(broadcast32, at(weights)), b.load(broadcast32, at(weights).plus(4))
	evenBytes, half := b.int16s(0xff), b.int32s(1<<lumaShift>>1)
	alphaTwice := b.constant([16]byte{3, 3, 0x80, 0x80, 7, 7, 0x80, 0x80, 11, 11, 0x80, 0x80, 15, 15, 0x80, 0x80})
	b.blocks(b.length("luma"), b.bytes()/2, func(i scalar) {
		var lumas, alphas [2]vector
		for u := range lumas {
			pixels := b.load(whole, element(src, i, 4).plus(u*b.bytes()))
			sum := b.do(add32, b.do(mulAddPairs, b.do(and, pixels, evenBytes), redAndBlue), half)
			b.into(sum, add32, sum, b.do(mulAddPairs, b.shift(rightUnsigned16, pixels, 8), green))
			lumas[u], alphas[u] = b.shift(rightSigned32, sum, lumaShift), b.shift(rightSigned32, b.do(shuffle, pixels, alphaTwice), 1)
		}
		b.store(element(luma, i, 2), b.narrow(pack32ToSigned16, lumas[0], lumas[1]))
		b.store(element(alpha, i, 2), b.narrow(pack32ToSigned16, alphas[0], alphas[1]))
	})
	b.end()
}

func sumCorrections(b builder) {
	const shift = rowBits - (sumBits - 1)
	low, high := b.int16s(math.MinInt16>>shift), b.int16s(math.MaxInt16>>shift)
	sumFixedRows(b, 2, func(to memory, sums []vector) {
		for u, sum := range sums {
			b.store(to.plus(u*b.bytes()), b.shift(left16, b.do(minSigned16, b.do(maxSigned16, sum, low), high), shift))
		}
	})
}

// sumCorrectedToBytes repeats 8 corrections in every lane, and shuffles them into the colours of 64 bytes of sums. Its
// index counts pixels.
func sumCorrectedToBytes(b builder) {
	const lanePixels, pixelBytes = 8, 8
	store := b.sumsAsBytesStore()
	indices := b.loadVectors(at(b.param("indices")), lanePixels*pixelBytes/b.bytes())
	b.eachChunk(unroll*b.bytes()/pixelBytes, func(sum memory, terms scalar, eachBlock func(func(scalar))) {
		rows, weights := make([]scalar, cubicTerms), make([]vector, cubicTerms)
		for k := range rows {
			term := at(terms).plus(k * termBytes)
			rows[k], weights[k] = b.loadPointer(term), b.load(broadcast32, term.plus(termWeights))
		}
		dst, corrections := b.loadPointer(sum), b.loadPointer(at(terms).plus(cubicTerms*termBytes))
		eachBlock(func(i scalar) {
			var sums []vector
			for lane := range unroll / len(indices) {
				samples := b.shift(rightSigned16, b.load(broadcastLane, element(corrections, i, 2).plus(16*lane)), rowBits-sumBits)
				for _, index := range indices {
					sums = append(sums, b.do(shuffle, samples, index))
				}
			}
			for k, row := range rows {
				for u, sum := range sums {
					b.into(sum, add16, sum, b.do(mulRound16, weights[k], element(row, i, pixelBytes).plus(u*b.bytes())))
				}
			}
			store(element(dst, i, 4), sums)
		})
	})
}
