package main

import (
	"math"
	"slices"
)

// These are the filters for vectors of 16 and 32 bytes, where each lane is one group. Their blocks are short, so they
// spread the cost of their loops over several rows.

const rowBytes = 2 * sliceBytes

// A stack is some adjoining rows of a filter, at one block.
type stack struct {
	block
	rows    scalar
	sources []scalar
}

func (s stack) window(row, group int) memory { return element(s.sources[row], s.starts[group], 1) }

func (s stack) output(b builder, row int) memory {
	return element(b.loadPointer(at(s.rows).plus(row*rowBytes)), s.done, 1)
}

// eachStack runs body on each block of the rows, taking as many rows at once as the first of heights that are left. The
// last height is 1. A block makes dstBytes of each row, and body must leave the table at the next block's.
func eachStack(b builder, heights []int, dstBytes int, body func(stack)) {
	rows, left := b.param("rows"), b.length("rows")
	for _, height := range heights {
		top, next := b.newLabel(), b.newLabel()
		b.place(top)
		b.jumpIfLess(left, b.number(height), next)
		here, origin := stack{rows: rows}, b.param("origin")
		for row := range height {
			here.sources = append(here.sources, b.loadPointer(at(rows).plus(row*rowBytes+sliceBytes)))
			b.subtract(here.sources[row], origin)
		}
		starts, nextBlock := b.param("starts"), b.newLabel()
		here.table, here.done = b.param("table"), b.number(0)
		b.place(nextBlock)
		for g := range groups {
			here.starts = append(here.starts, b.loadInt32(at(starts).plus(4*g)))
		}
		body(here)
		b.advance(starts, 4*groups)
		b.advance(here.done, dstBytes)
		b.jumpIfLess(here.done, b.param("bytes"), nextBlock)
		b.advance(rows, height*rowBytes)
		b.advance(left, -height)
		b.goTo(top)
		b.place(next)
	}
	b.end()
}

// loadVectors loads n adjoining vectors.
func (b builder) loadVectors(from memory, n int) []vector {
	vectors := make([]vector, n)
	for u := range vectors {
		vectors[u] = b.load(whole, from.plus(u*b.bytes()))
	}
	return vectors
}

// stackedFilter is shuffleFilter for three rows at once.
func (a arithmetic) stackedFilter(b builder) {
	lanes := b.bytes() / 16
	vectors := groups / lanes
	shift, bias := b.splat(b.param("shift")), b.splat(b.param("bias"))
	eachStack(b, []int{3, 1}, groups*4*a.sampleBytes, func(here stack) {
		indices, sums := b.loadVectors(at(here.table), vectors), b.clones(bias, vectors*len(here.sources))
		b.advance(here.table, groups*16)
		b.each("steps", 8, func(step memory) {
			for u, weights := range b.loadVectors(at(here.table), vectors) {
				for row := range here.sources {
					windows := []memory{here.window(row, u*lanes), here.window(row, (u+1)*lanes-1)}
					sum := sums[row*vectors+u]
					b.into(sum, a.add, sum, b.do(a.multiply, b.lookup(a.sampleBytes, indices[u], windows), weights))
				}
			}
			b.advance(here.table, groups*16)
			for _, start := range here.starts {
				b.addFrom(start, step)
			}
		})
		for row := range here.sources {
			a.storeSums(b, here.output(b, row), sums[row*vectors:][:vectors], shift)
		}
	})
}

// eachStep runs step once for each of a filter's steps, and tells it of the first.
func eachStep(b builder, step func(first bool)) {
	step(true)
	left, done := b.length("steps"), b.newLabel()
	b.advance(left, -1)
	b.jumpUnlessBit(left, math.MaxInt32, done)
	b.repeat(left, 1, func() { step(false) })
	b.place(done)
}

// accumulate adds a product to a sum, or starts the sum with it. A float sum starts from 0, as in Go, which makes -0 into 0.
func (a arithmetic) accumulate(b builder, sum *vector, first bool, product vector) {
	switch {
	case !first:
		b.into(*sum, a.add, *sum, product)
	case a == floatingPoint:
		*sum = b.do(addFloat, product, b.floats(0))
	default:
		*sum = product
	}
}

// totals returns, in each lane, the sum of the four elements of each of four vectors. Floats keep to one order. Integers
// take zips, since x86 is slow to add neighbours.
func (a arithmetic) totals(b builder, s []vector) vector {
	if a == floatingPoint {
		return b.do(addPairsFloat, b.do(addPairsFloat, s[0], s[1]), b.do(addPairsFloat, s[2], s[3]))
	}
	fold := func(x, y vector) vector { return b.do(add32, b.do(zipLow32, x, y), b.do(zipHigh32, x, y)) }
	return fold(fold(s[0], s[2]), fold(s[1], s[3]))
}

// dot writes the filter that computes each output as a dot product. Each lane of a vector has a row of its own. The
// fixed-point one stores its four outputs twice, the second time into padding or where the next block overwrites them.
func (a arithmetic) dot(b builder) {
	lanes := b.bytes() / 16
	shift, bias := b.splat(b.param("shift")), b.splat(b.param("bias"))
	eachStack(b, slices.Compact([]int{2 * lanes, lanes, 1}), groups*a.sampleBytes, func(here stack) {
		height := len(here.sources)
		sums := make([]vector, groups*max(height/lanes, 1))
		eachStep(b, func(first bool) {
			for g, start := range here.starts {
				weights := b.load(broadcastLane, at(here.table).plus(16*g))
				for row := 0; row < height; row += lanes {
					samples := b.loadLanes([]memory{here.window(row, g), here.window(min(row+lanes, height)-1, g)})
					a.accumulate(b, &sums[row/lanes*groups+g], first, b.do(a.multiply, samples, weights))
				}
				b.advance(start, 16)
			}
			b.advance(here.table, groups*16)
		})
		for row := 0; row < height; row += lanes {
			v := a.totals(b, sums[row/lanes*groups:])
			if a == fixedPoint {
				v = b.do(shiftRight32, b.do(add32, v, bias), shift)
				v = b.do(pack32ToSigned16, v, v)
			}
			for lane := range min(lanes, height) {
				b.storeLane(here.output(b, row+lane), v, lane)
			}
		}
	})
}

// zipPixels alternates the samples of each two pixels of four channels, in place, on to the end of a block.
func zipPixels(b builder) {
	row, order := b.param("row"), b.constant([16]byte{0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15})
	b.repeat(b.length("row"), unroll*b.bytes()/2, func() {
		for u, v := range b.loadVectors(at(row), unroll) {
			b.store(at(row).plus(u*b.bytes()), b.do(shuffle, v, order))
		}
		b.advance(row, unroll*b.bytes())
	})
	b.end()
}

// zippedFilter writes the fixed-point filter for rows from zipPixels, in vectors of 32 bytes. A vector is four taps of one
// output, which need no shuffle.
func zippedFilter(b builder) {
	eachStack(b, []int{3, 1}, groups*8, func(here stack) {
		sums := make([]vector, groups*len(here.sources))
		eachStep(b, func(first bool) {
			for g, start := range here.starts {
				weights := b.load(whole, at(here.table).plus(g*b.bytes()))
				for row := range here.sources {
					fixedPoint.accumulate(b, &sums[row*groups+g], first, b.do(mulAddPairs, weights, here.window(row, g)))
				}
				b.advance(start, b.bytes())
			}
			b.advance(here.table, groups*b.bytes())
		})
		shift := b.splat(b.param("shift"))
		for row := range here.sources {
			// With outputs 0 and 2 in one vector, and 1 and 3 in the other, the pack puts them in order.
			s := sums[row*groups:]
			total := func(x, y vector) vector {
				return b.do(shiftRight32, b.do(add32, b.do(outerLanes, x, y), b.do(innerLanes, x, y)), shift)
			}
			b.store(here.output(b, row), b.do(pack32ToSigned16, total(s[0], s[2]), total(s[1], s[3])))
		}
	})
}
