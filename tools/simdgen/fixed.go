package main

// These equal RowBits and SumBits of package simd, whose tests compare each routine with its Go version.
const (
	rowBits = 6
	sumBits = 5
)

func widen(b builder) {
	dst, src, samples := b.param("dst"), b.param("src"), b.bytes()/2
	b.blocks(b.length("dst"), unroll*samples, func(i scalar) {
		b.prefetchBlock(element(src, i, 1), unroll*samples)
		for u := range unroll {
			v := b.load(bytesTo16, element(src, i, 1).plus(u*samples))
			b.store(element(dst, i, 2).plus(u*b.bytes()), b.shift(left16, v, rowBits))
		}
	})
	b.end()
}

func splitPairs(b builder) {
	dst, pairs, mask, lowBytes := b.param("dst"), b.param("pairs"), b.load(broadcastLane, at(b.param("mask"))), b.int16s(0xff)
	b.blocks(b.length("dst"), unroll/2*b.bytes(), func(i scalar) {
		b.prefetchBlock(element(pairs, i, 2), unroll*b.bytes())
		words := func(u int) vector {
			return b.do(and, b.do(shuffle, b.load(whole, element(pairs, i, 2).plus(u*b.bytes())), mask), lowBytes)
		}
		for u := 0; u < unroll; u += 2 {
			b.store(element(dst, i, 1).plus(u/2*b.bytes()), b.narrow(pack16ToUnsigned8, words(u), words(u+1)))
		}
	})
	b.end()
}

// sumBytes zips two rows, so that one multiply-add takes a sample of each. The pack undoes the zip.
func sumBytes(b builder) {
	shift, bias, samples := b.splat(b.param("shift")), b.splat(b.param("bias")), b.bytes()/2
	b.eachSum(unroll*samples, func(i scalar, dst func() scalar, eachTerm termLoop) {
		sums := b.clones(bias, 2*unroll)
		eachTerm(2, func(rows []scalar, pair vector) {
			for _, row := range rows {
				b.prefetchBlock(element(row, i, 1), unroll*samples)
			}
			for u := range unroll {
				upper := b.load(bytesTo16, element(rows[0], i, 1).plus(u*samples))
				lower := b.load(bytesTo16, element(rows[1], i, 1).plus(u*samples))
				for half, zip := range []binaryOp{zipLow16, zipHigh16} {
					sum := sums[2*u+half]
					b.into(sum, add32, sum, b.do(mulAddPairs, b.do(zip, upper, lower), pair))
				}
			}
		})
		to := element(dst(), i, 2)
		for u := range unroll {
			low, high := b.do(shiftRight32, sums[2*u], shift), b.do(shiftRight32, sums[2*u+1], shift)
			b.store(to.plus(u*b.bytes()), b.do(pack32ToSigned16, low, high))
		}
	})
}

// sumFixedRows passes finish each block's sums, which start from bias, and their address in a row with dstBytes per
// sample.
func sumFixedRows(b builder, bias int16, dstBytes int, finish func(to memory, sums []vector)) {
	start := b.int16s(bias)
	b.eachSum(unroll*b.bytes()/2, func(i scalar, dst func() scalar, eachTerm termLoop) {
		sums := b.clones(start, unroll)
		eachTerm(1, func(rows []scalar, weight vector) {
			for u, sum := range sums {
				b.into(sum, add16, sum, b.do(mulRound16, weight, element(rows[0], i, 2).plus(u*b.bytes())))
			}
		})
		finish(element(dst(), i, dstBytes), sums)
	})
}

func sumFixed(b builder) { sumFixedRows(b, 0, 2, b.storeAll) }

func sumFixedToBytes(b builder) {
	clampMask := b.load(broadcastLane, at(b.param("clampMask")))
	sumFixedRows(b, 1<<sumBits/2, 1, func(to memory, sums []vector) {
		b.prefetchBlock(to, unroll*b.bytes()/2)
		for u := 0; u < unroll; u += 2 {
			v := b.narrow(pack16ToUnsigned8, b.shift(rightSigned16, sums[u], sumBits), b.shift(rightSigned16, sums[u+1], sumBits))
			b.store(to.plus(u/2*b.bytes()), b.do(minUnsigned8, v, b.do(shuffle, v, clampMask)))
		}
	})
}

func maxMasked(b builder) {
	row, flip, mask := b.param("row"), b.splat(b.param("flip")), b.splat(b.param("mask"))
	most := b.clones(b.int32s(0), unroll)
	b.blocks(b.length("row"), unroll*b.bytes(), func(i scalar) {
		for u, v := range most {
			b.into(v, maxUnsigned32, v, b.do(and, b.do(xor, flip, element(row, i, 1).plus(u*b.bytes())), mask))
		}
	})
	for _, v := range most[1:] {
		b.into(most[0], maxUnsigned32, most[0], v)
	}
	b.end(b.reduceMax(most[0]))
}
