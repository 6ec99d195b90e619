package main

// These equal RowBits, SumBits and lowBits of package simd, whose tests compare each routine with its Go version.
const (
	rowBits = 6
	sumBits = 5
	lowBits = 7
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

// zipBytes writes each byte of first and the same of second as one 16-bit sample.
func zipBytes(b builder) {
	dst, first, second := b.param("dst"), b.param("first"), b.param("second")
	b.blocks(b.length("dst"), unroll/2*b.bytes(), func(i scalar) {
		b.prefetchBlock(element(first, i, 1), unroll/2*b.bytes())
		for u := range unroll / 2 {
			x, y := b.load(whole, element(first, i, 1).plus(u*b.bytes())), b.load(whole, element(second, i, 1).plus(u*b.bytes()))
			low, high := b.do(zipLow8, x, y), b.do(zipHigh8, x, y)
			b.storeAll(element(dst, i, 2).plus(2*u*b.bytes()), []vector{b.do(firstLanes, low, high), b.do(secondLanes, low, high)})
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

// sumSplitBytes is sumBytes for weights that are split into a high and a low byte, each multiplied by both rows' bytes at
// once. The sums of the low bytes are carried into those of the high ones before they can overflow.
func sumSplitBytes(b builder) {
	const halves = 2 * 2
	b.eachChunk(2*b.bytes(), func(sum memory, terms scalar, eachBlock func(func(scalar))) {
		eachBlock(func(i scalar) {
			zero, term := b.int32s(0), b.copyOf(terms)
			highs, lows := b.clones(zero, halves), b.clones(zero, halves)
			b.termLoop(sum, term)(2, func(rows []scalar, high vector) {
				low, safe := b.load(broadcast32, at(term).plus(termBytes+termWeights)), b.newLabel()
				b.jumpUnlessEqual(b.loadPointer(at(term).plus(termBytes+8)), 0, safe)
				mask := b.int16s(1<<lowBits - 1)
				for u := range highs {
					b.into(highs[u], add16, highs[u], b.shift(rightSigned16, lows[u], lowBits))
					b.into(lows[u], and, lows[u], mask)
				}
				b.place(safe)
				for _, row := range rows {
					b.prefetchBlock(element(row, i, 1), 2*b.bytes())
				}
				for u := 0; u < halves; u += 2 {
					upper := b.load(whole, element(rows[0], i, 1).plus(u/2*b.bytes()))
					lower := b.load(whole, element(rows[1], i, 1).plus(u/2*b.bytes()))
					for half, zip := range []binaryOp{zipLow8, zipHigh8} {
						pairs := b.do(zip, upper, lower)
						b.into(highs[u+half], add16, highs[u+half], b.do(mulAddBytes, pairs, high))
						b.into(lows[u+half], add16, lows[u+half], b.do(mulAddBytes, pairs, low))
					}
				}
			})
			to, lowScale := element(b.loadPointer(sum), i, 2), b.int16s(1<<(15-lowBits))
			for u := 0; u < halves; u += 2 {
				first := b.do(add16, highs[u], b.do(mulRound16, lows[u], lowScale))
				second := b.do(add16, highs[u+1], b.do(mulRound16, lows[u+1], lowScale))
				b.storeAll(to.plus(u*b.bytes()), []vector{b.do(firstLanes, first, second), b.do(secondLanes, first, second)})
			}
		})
	})
}

// sumFixedRows passes finish each block's sums, which start from bias, and their address in a row with dstBytes per
// sample.
func sumFixedRows(b builder, bias int16, dstBytes int, finish func(to memory, sums []vector)) {
	start := b.int16s(bias)
	b.eachRowSum(unroll*b.bytes()/2, true, func(i scalar, dst func() scalar, sum rowSum) {
		sums := sum(start, add16, func(row scalar, weight vector, u int) vector {
			return b.do(mulRound16, weight, element(row, i, 2).plus(u*b.bytes()))
		})
		finish(element(dst(), i, dstBytes), sums)
	})
}

func sumFixed(b builder) { sumFixedRows(b, 0, 2, b.storeAll) }

func sumFixedToBytes(b builder) {
	clampMask := b.load(broadcastLane, at(b.param("clampMask")))
	sumFixedRows(b, 1<<sumBits/2, 1, func(to memory, sums []vector) { b.storeSumsAsBytes(to, sums, clampMask) })
}

// storeSumsAsBytes stores a block of sums, to which half a level has been added.
func (b builder) storeSumsAsBytes(to memory, sums []vector, clampMask vector) {
	b.prefetchBlock(to, unroll*b.bytes()/2)
	for u := 0; u < unroll; u += 2 {
		v := b.narrow(pack16ToUnsigned8, b.shift(rightSigned16, sums[u], sumBits), b.shift(rightSigned16, sums[u+1], sumBits))
		b.store(to.plus(u/2*b.bytes()), b.do(minUnsigned8, v, b.do(shuffle, v, clampMask)))
	}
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
