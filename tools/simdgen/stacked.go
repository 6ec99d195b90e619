package main

import "slices"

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

// dot writes the filter that computes each output as a dot product. Each lane of a vector has a row of its own. The
// fixed-point one stores its four outputs twice, the second time into padding or where the next block overwrites them.
func (a arithmetic) dot(b builder) {
	lanes := b.bytes() / 16
	shift, bias, zero := b.splat(b.param("shift")), b.splat(b.param("bias")), b.int32s(0)
	eachStack(b, slices.Compact([]int{2 * lanes, lanes, 1}), groups*a.sampleBytes, func(here stack) {
		height := len(here.sources)
		sums := b.clones(zero, groups*max(height/lanes, 1))
		b.repeat(b.length("steps"), 1, func() {
			for g, start := range here.starts {
				weights := b.load(broadcastLane, at(here.table).plus(16*g))
				for row := 0; row < height; row += lanes {
					samples := b.loadLanes([]memory{here.window(row, g), here.window(min(row+lanes, height)-1, g)})
					sum := sums[row/lanes*groups+g]
					b.into(sum, a.add, sum, b.do(a.multiply, samples, weights))
				}
				b.advance(start, 16)
			}
			b.advance(here.table, groups*16)
		})
		for row := 0; row < height; row += lanes {
			s := sums[row/lanes*groups:]
			v := b.do(a.addPairs, b.do(a.addPairs, s[0], s[1]), b.do(a.addPairs, s[2], s[3]))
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
