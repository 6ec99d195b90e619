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
			b.storeAll(element(dst, i, 2).plus(2*u*b.bytes()), b.zipLanes(low, high))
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

// sumScaledBytes takes one sum at a time along the whole row, so that it reads few rows from memory at once.
func sumScaledBytes(b builder) {
	terms := b.param("terms")
	b.each("sums", sumBytesEach, func(sum memory) {
		dst, end := b.loadPointer(sum), b.copyOf(terms)
		b.addScaled(end, b.loadPointer(sum.plus(sumCount)), termBytes)
		b.blocks(b.param("n"), unroll*b.bytes(), func(i scalar) {
			var sums [2 * unroll]vector
			term, top, test := b.copyOf(terms), b.newLabel(), b.newLabel()
			scaledProducts(b, term, i, func(u int, product vector) { sums[u] = product })
			b.goTo(test)
			b.place(top)
			for k := range 2 { // the first pair's rows are the oldest, and so in the cache
				b.prefetchBlock(element(b.loadPointer(at(term).plus(k*termBytes)), i, 1).plus(-prefetchAhead/2), unroll*b.bytes())
			}
			scaledProducts(b, term, i, func(u int, product vector) { b.into(sums[u], add16, sums[u], product) })
			b.place(test)
			b.jumpIfLess(term, end, top)
			for u := 0; u < len(sums); u += 2 {
				b.storeAll(element(dst, i, 2).plus(u*b.bytes()), b.zipLanes(sums[u], sums[u+1]))
			}
		})
		b.move(terms, end)
	})
	b.end()
}

// scaledProducts passes use the products of a pair of terms for a block of bytes, and moves on to the next pair. Each vector
// of bytes gives two products: for the low halves of its lanes, and for the high ones.
func scaledProducts(b builder, term, i scalar, use func(u int, product vector)) {
	upper, lower := element(b.loadPointer(at(term)), i, 1), element(b.loadPointer(at(term).plus(termBytes)), i, 1)
	factors, scale := b.load(broadcast32, at(term).plus(termWeights)), b.load(broadcast32, at(term).plus(termBytes+termWeights))
	weigh := func(zip binaryOp, x vector, y memory) vector { return b.do(mulAddBytes, b.do(zip, x, y), factors) }
	if b.bytes() == 16 { // NEON multiplies the bytes as 16-bit samples
		zero, first := b.int32s(0), b.shift(rightSigned16, b.shift(left16, factors, 8), 8)
		second := b.shift(rightSigned16, factors, 8)
		weigh = func(zip binaryOp, x vector, y memory) vector {
			return b.do(add16, b.do(mulLow16, b.do(zip, x, zero), first), b.do(mulLow16, b.do(zip, b.load(whole, y), zero), second))
		}
	}
	for u := range unroll {
		bytes := b.load(whole, upper.plus(u*b.bytes()))
		for half, zip := range []binaryOp{zipLow8, zipHigh8} {
			use(2*u+half, b.do(mulRound16, weigh(zip, bytes, lower.plus(u*b.bytes())), scale))
		}
	}
	b.advance(term, 2*termBytes)
}

// sumFixedRows passes finish each block's sums, and their address in a row with dstBytes per sample.
func sumFixedRows(b builder, dstBytes int, finish func(to memory, sums []vector)) {
	b.eachRowSum(unroll*b.bytes()/2, true, func(i scalar, dst func() scalar, sum rowSum) {
		sums := sum(noStart, add16, func(row scalar, weight vector, u int) vector {
			return b.do(mulRound16, weight, element(row, i, 2).plus(u*b.bytes()))
		})
		finish(element(dst(), i, dstBytes), sums)
	})
}

func sumFixed(b builder) { sumFixedRows(b, 2, b.storeAll) }

func sumFixedToBytes(b builder) {
	sumFixedRows(b, 1, b.sumsAsBytesStore())
}

// sumsAsBytesStore loads its constants, and returns a function that rounds a block of sums to bytes and stores them.
func (b builder) sumsAsBytesStore() func(to memory, sums []vector) {
	store := b.adjustedBytesStore()
	return func(to memory, sums []vector) { store(to, sums, func(v vector, _ int) vector { return v }) }
}

// adjustedBytesStore is sumsAsBytesStore with a step before the clamp to alpha, which gets each vector of bytes and its offset.
func (b builder) adjustedBytesStore() func(to memory, sums []vector, adjust func(v vector, offset int) vector) {
	clampMask, toLevels := b.load(broadcastLane, at(b.param("clampMask"))), b.int16s(1<<(15-sumBits))
	return func(to memory, sums []vector, adjust func(vector, int) vector) {
		b.prefetchBlock(to, unroll*b.bytes()/2)
		for u := 0; u < unroll; u += 2 {
			v := b.narrow(pack16ToUnsigned8, b.do(mulRound16, sums[u], toLevels), b.do(mulRound16, sums[u+1], toLevels))
			v = adjust(v, u/2*b.bytes())
			b.store(to.plus(u/2*b.bytes()), b.do(minUnsigned8, v, b.do(shuffle, v, clampMask)))
		}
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
