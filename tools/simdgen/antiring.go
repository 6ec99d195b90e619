package main

import "math"

// This file has the routines of extremes.go, spans.go and limit.go in package simd.

const (
	extremeSignature = "(low, high []byte, rows [][]byte, resume int)"
	spanSignature    = "(low, high, srcLow, srcHigh []byte, origin int, windows []int32, picks []byte)"
	limitedSums      = fixedSums + ", ranges []Range, keep int"
	// rangeOffset is the place of Offset in a simd.Range.
	rangeOffset = sliceBytes
)

var infinity = float32(math.Inf(1))

func extremeBytes(b builder) {
	extremes(b, b.int32s(math.MaxUint32), b.int32s(0), func(least, most, v vector) {
		b.into(least, minUnsigned8, least, v)
		b.into(most, maxUnsigned8, most, v)
	})
}

// extremeFloats adds 0 to each sample, which makes a zero positive and a NaN quiet.
func extremeFloats(b builder) {
	zero := b.floats(0)
	extremes(b, b.floats(infinity), b.floats(-infinity), func(least, most, v vector) {
		v = b.do(addFloat, v, zero)
		b.into(least, minFloat, v, least)
		b.into(most, maxFloat, v, most)
	})
}

// extremes writes two loops: one that resumes, and one that starts from the empty range.
func extremes(b builder, emptyLow, emptyHigh vector, include func(least, most, v vector)) {
	low, high := b.param("low"), b.param("high")
	loop := func(start func(from memory, empty vector) vector) {
		b.blocks(b.length("low"), unroll*b.bytes(), func(i scalar) {
			least, most := make([]vector, unroll), make([]vector, unroll)
			for u := range unroll {
				least[u] = start(element(low, i, 1).plus(u*b.bytes()), emptyLow)
				most[u] = start(element(high, i, 1).plus(u*b.bytes()), emptyHigh)
			}
			b.each("rows", sliceBytes, func(row memory) {
				from := element(b.loadPointer(row), i, 1)
				for u := range unroll {
					include(least[u], most[u], b.load(whole, from.plus(u*b.bytes())))
				}
			})
			b.storeAll(element(low, i, 1), least)
			b.storeAll(element(high, i, 1), most)
		})
		b.end()
	}
	b.ifBit(b.param("resume"), 1, func() { loop(func(from memory, _ vector) vector { return b.load(whole, from) }) })
	loop(func(_ memory, empty vector) vector { return b.clones(empty, 1)[0] })
}

// A spanHalf says how a span routine finds the least samples, or the greatest. A shuffle gives 0 where it picks nothing, so
// samples are held with the bits of the empty range's bound flipped.
type spanHalf struct {
	dst, src string
	flip     func(v vector) vector
	// extreme returns the least or the greatest of two flipped vectors, flipped.
	extreme func(x, y vector) vector
}

// spanBytes finds the least bytes as the greatest of their complements.
func spanBytes(b builder) {
	ones := b.int32s(math.MaxUint32)
	greater := func(x, y vector) vector { return b.do(maxUnsigned8, x, y) }
	sorted := func(w []vector) []vector {
		return []vector{b.do(minUnsigned8, w[0], w[1]), b.do(maxUnsigned8, w[0], w[1])}
	}
	spans(b, sorted, spanHalf{"low", "srcLow", func(v vector) vector { return b.do(xor, v, ones) }, greater},
		spanHalf{"high", "srcHigh", func(v vector) vector { return v }, greater})
}

func spanFloats(b builder) {
	half := func(dst, src string, empty vector, op binaryOp) spanHalf {
		flip := func(v vector) vector { return b.do(xor, v, empty) }
		return spanHalf{dst, src, flip, func(x, y vector) vector { return flip(b.do(op, flip(x), flip(y))) }}
	}
	spans(b, func(w []vector) []vector { return w },
		half("low", "srcLow", b.floats(infinity), minFloat), half("high", "srcHigh", b.floats(-infinity), maxFloat))
}

// spans passes each step's two windows through prepare.
func spans(b builder, prepare func([]vector) []vector, halves ...spanHalf) {
	windows, picks, origin, lanes := b.param("windows"), b.param("picks"), b.param("origin"), b.bytes()/16
	var dsts, srcs []scalar
	for k, h := range halves {
		dsts, srcs = append(dsts, b.param(h.dst)), append(srcs, b.param(h.src))
		b.subtract(srcs[k], origin)
	}
	step := func(use func(k int, v vector)) {
		offsets := make([]scalar, lanes)
		for lane := range offsets {
			offsets[lane] = b.loadInt32(at(windows).plus(4 + 4*lane))
		}
		first, second := b.load(whole, at(picks)), b.load(whole, at(picks).plus(b.bytes()))
		loaded := make([]vector, len(halves))
		for k := range halves {
			from := make([]memory, lanes)
			for lane, offset := range offsets {
				from[lane] = element(srcs[k], offset, 1)
			}
			loaded[k] = b.loadLanes(from)
		}
		for k, window := range prepare(loaded) {
			window = halves[k].flip(window)
			use(k, halves[k].extreme(b.do(shuffle, window, first), b.do(shuffle, window, second)))
		}
		b.advance(windows, 4*lanes)
		b.advance(picks, 2*b.bytes())
	}
	b.repeat(b.length("low"), b.bytes(), func() {
		steps, results := b.loadInt32(at(windows)), make([]vector, len(halves))
		step(func(k int, v vector) { results[k] = v })
		more, done := b.newLabel(), b.newLabel()
		b.jumpUnlessBit(steps, math.MaxInt32-1, done) // if there is only one
		b.advance(steps, -1)
		b.place(more)
		step(func(k int, v vector) { b.assign(results[k], halves[k].extreme(results[k], v)) })
		b.countDown(steps, 1, more)
		b.place(done)
		b.advance(windows, 4)
		for k, h := range halves {
			b.store(at(dsts[k]), h.flip(results[k]))
			b.advance(dsts[k], b.bytes())
		}
	})
	b.end()
}

// limitFloats runs on past the row's end, since limiting a sample twice would change it.
func limitFloats(b builder) {
	row, low, high := b.param("row"), b.param("low"), b.param("high")
	keep, zero, i := b.splat(b.param("keep")), b.floats(0), b.number(0)
	b.repeat(b.length("row"), b.bytes()/4, func() {
		v, least, most := b.load(whole, element(row, i, 1)), b.load(whole, element(low, i, 1)), b.load(whole, element(high, i, 1))
		bound := b.selectLess(v, least, least, most)
		limited := b.selectLess(zero, keep, b.do(addFloat, bound, b.do(mulFloat, keep, b.do(subtractFloat, v, bound))), bound)
		outside := b.selectLess(v, least, limited, b.selectLess(most, v, limited, v))
		b.store(element(row, i, 1), b.selectLess(most, least, v, outside))
		b.advance(i, b.bytes())
	})
	b.end()
}

// limitedRows is sumFixedRows, and also passes finish the addresses of the block's range.
func limitedRows(b builder, dstBytes int, finish func(to, low, high memory, sums []vector)) {
	b.eachRowSumOf(unroll*b.bytes()/2, true, func(i scalar, of memory, dst func() scalar, sum rowSum) {
		sums := sum(noStart, add16, func(row scalar, weight vector, u int) vector {
			return b.do(mulRound16, weight, element(row, i, 2).plus(u*b.bytes()))
		})
		// A range lies as far into its slice as the sum does.
		high := b.param("ranges")
		b.subtract(high, b.param("sums"))
		b.add(high, of.base)
		low := b.loadPointer(at(high))
		b.add(low, i)
		high = b.loadPointer(at(high).plus(rangeOffset))
		finish(element(dst(), i, dstBytes), at(low), element(low, high, 1), sums)
	})
}

// fixedLimiter loads its factor, and returns a function that limits a block of sums.
func (b builder) fixedLimiter() func(low, high memory, sums []vector) []vector {
	keep := b.splat(b.param("keep"))
	return func(low, high memory, sums []vector) (limited []vector) {
		for u, sum := range sums {
			level := func(m memory) vector { return b.shift(left16, b.load(bytesTo16, m.plus(u*b.bytes()/2)), sumBits) }
			bound := b.do(minSigned16, b.do(maxSigned16, sum, level(low)), level(high))
			limited = append(limited, b.do(add16, bound, b.do(mulRound16, b.do(subtract16, sum, bound), keep)))
		}
		return limited
	}
}

func sumLimited(b builder) {
	limit := b.fixedLimiter()
	limitedRows(b, 2, func(to, low, high memory, sums []vector) { b.storeAll(to, limit(low, high, sums)) })
}

func sumLimitedToBytes(b builder) {
	limit, store := b.fixedLimiter(), b.sumsAsBytesStore()
	limitedRows(b, 1, func(to, low, high memory, sums []vector) { store(to, limit(low, high, sums)) })
}

// sumClampedToBytes is sumLimitedToBytes where no excess is kept. It clamps after rounding, when the samples are bytes.
func sumClampedToBytes(b builder) {
	store := b.adjustedBytesStore()
	limitedRows(b, 1, func(to, low, high memory, sums []vector) {
		store(to, sums, func(v vector, offset int) vector {
			return b.do(minUnsigned8, b.do(maxUnsigned8, v, low.plus(offset)), high.plus(offset))
		})
	})
}
