package main

import "slices"

// These give the layout of sum and term in package simd. Each starts with a slice.
const (
	sumBytesEach, sumCount = 32, sliceBytes
	termBytes, termWeights = 32, sliceBytes
)

// A termLoop runs add on the terms of a sum, atOnce at a time, with their rows and the first one's weights.
type termLoop func(atOnce int, add func(rows []scalar, weights vector))

// eachSum runs body on each block of each sum of a simd.Batch. The loop over sums is the inner one, so that the rows
// which they share are read from the L1 cache.
func (b builder) eachSum(blockSamples int, body func(i scalar, dst func() scalar, eachTerm termLoop)) {
	b.eachSumOf(blockSamples, func(i scalar, sum memory, eachTerm termLoop) {
		body(i, func() scalar { return b.loadPointer(sum) }, eachTerm)
	})
}

// eachSumOf is eachSum for a body that takes the sum's address.
func (b builder) eachSumOf(blockSamples int, body func(i scalar, sum memory, eachTerm termLoop)) {
	b.blocks(b.param("n"), blockSamples, func(i scalar) {
		term := b.param("terms")
		b.each("sums", sumBytesEach, func(sum memory) {
			body(i, sum, b.termLoop(sum, term))
		})
	})
	b.end()
}

// termLoop returns the loop over a sum's terms, which leaves term at the next sum's.
func (b builder) termLoop(sum memory, term scalar) termLoop {
	return func(atOnce int, add func([]scalar, vector)) {
		b.repeat(b.loadPointer(sum.plus(sumCount)), atOnce, func() {
			rows := make([]scalar, atOnce)
			for k := range rows {
				rows[k] = b.loadPointer(at(term).plus(k * termBytes))
			}
			add(rows, b.load(broadcast32, at(term).plus(termWeights)))
			b.advance(term, atOnce*termBytes)
		})
	}
}

// A rowSum returns, for each vector of a block, start plus the product of each of a sum's terms, in their order.
// A start of noStart spares an addition.
type rowSum func(start vector, add binaryOp, product func(row scalar, weight vector, u int) vector) []vector

const noStart vector = -1

func (b builder) addToSum(add binaryOp, sum, product vector) vector {
	if sum == noStart {
		return product
	}
	return b.do(add, sum, product)
}

// cubicTerms is the number of terms that has a loop of its own, since a cubic that enlarges has that many.
const cubicTerms = 4

// chunkBlocks is how many blocks of one sum are computed before those of the next. The rows that a batch shares then stay
// in the L1 cache, and a sum's rows and weights are loaded once for all those blocks.
const chunkBlocks = 8

// eachRowSum is eachSum for sums of one row a term, with an unrolled loop for those of cubicTerms. That loop keeps the
// weights in registers if body leaves room for them. With 64-byte vectors, a block is long enough to need neither.
func (b builder) eachRowSum(blockSamples int, keepWeights bool, body func(i scalar, dst func() scalar, sum rowSum)) {
	b.eachRowSumOf(blockSamples, keepWeights, func(i scalar, _ memory, dst func() scalar, sum rowSum) { body(i, dst, sum) })
}

// eachRowSumOf is eachRowSum for a body that also takes the sum's address.
func (b builder) eachRowSumOf(blockSamples int, keepWeights bool, body func(i scalar, of memory, dst func() scalar, sum rowSum)) {
	looped := func(i scalar, of memory, eachTerm termLoop) {
		dst := func() scalar { return b.loadPointer(of) }
		body(i, of, dst, func(start vector, add binaryOp, product func(scalar, vector, int) vector) []vector {
			if start == noStart {
				start = b.int32s(0)
			}
			sums := b.clones(start, unroll)
			eachTerm(1, func(rows []scalar, weight vector) {
				for u, sum := range sums {
					b.into(sum, add, sum, product(rows[0], weight, u))
				}
			})
			return sums
		})
	}
	if b.bytes() == 64 {
		b.eachSumOf(blockSamples, looped)
		return
	}
	b.eachChunk(blockSamples, func(sum memory, terms scalar, eachBlock func(func(i scalar))) {
		other, done := b.newLabel(), b.newLabel()
		b.jumpUnlessEqual(b.loadPointer(sum.plus(sumCount)), cubicTerms, other)
		dst, rows, weights := b.loadPointer(sum), make([]scalar, cubicTerms), make([]vector, cubicTerms)
		loadWeight := func(k int) vector { return b.load(broadcast32, at(terms).plus(k*termBytes+termWeights)) }
		for k := range rows {
			if rows[k] = b.loadPointer(at(terms).plus(k * termBytes)); keepWeights {
				weights[k] = loadWeight(k)
			}
		}
		eachBlock(func(i scalar) {
			loaded := func() scalar { return dst }
			body(i, sum, loaded, func(start vector, add binaryOp, product func(scalar, vector, int) vector) []vector {
				sums := slices.Repeat([]vector{start}, unroll)
				for k, row := range rows {
					if !keepWeights {
						weights[k] = loadWeight(k)
					}
					for u := range sums {
						sums[u] = b.addToSum(add, sums[u], product(row, weights[k], u))
					}
				}
				return sums
			})
		})
		b.goTo(done)
		b.place(other)
		eachBlock(func(i scalar) {
			looped(i, sum, b.termLoop(sum, b.copyOf(terms)))
		})
		b.place(done)
	})
}

// eachChunk runs body on each sum of a simd.Batch and its first term, for one chunk of the rows after another. Like blocks,
// eachBlock moves a last partial block back so that it ends with the rows.
func (b builder) eachChunk(blockSamples int, body func(sum memory, terms scalar, eachBlock func(func(i scalar)))) {
	chunk, nextChunk := b.number(0), b.newLabel()
	b.place(nextChunk)
	terms := b.param("terms")
	b.each("sums", sumBytesEach, func(sum memory) {
		body(sum, terms, func(block func(scalar)) {
			i, end, last, top, inside := b.copyOf(chunk), b.copyOf(chunk), b.param("n"), b.newLabel(), b.newLabel()
			b.advance(end, chunkBlocks*blockSamples)
			b.atMost(end, last)
			b.advance(last, -blockSamples)
			b.place(top)
			b.jumpIfLess(i, last, inside)
			b.move(i, last)
			b.place(inside)
			block(i)
			b.advance(i, blockSamples)
			b.jumpIfLess(i, end, top)
		})
		count := b.loadPointer(sum.plus(sumCount))
		b.addScaled(terms, count, termBytes)
	})
	b.advance(chunk, chunkBlocks*blockSamples)
	b.jumpIfLess(chunk, b.param("n"), nextChunk)
	b.end()
}
