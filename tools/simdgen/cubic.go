package main

import "slices"

// These are the filters of four taps, for vectors of 16 and 32 bytes. They keep a block's table in registers while they run
// it on each row.

// A blockRow is one row of a filter, at one block.
type blockRow struct {
	block
	// src is the row's address at the first step, and dst is the block's output.
	src scalar
	dst memory
}

// windows returns the windows of vector u, in a row whose address at the current step is src.
func (r blockRow) windows(b builder, src scalar, u int) (windows []memory) {
	lanes := b.bytes() / 16
	for _, start := range r.starts[u*lanes:][:lanes] {
		windows = append(windows, element(src, start, 1))
	}
	return windows
}

// cubicBlocks loads so many vectors of each block's table, and then runs body on each row.
func cubicBlocks(b builder, dstBytes, tableVectors int, body func(row blockRow, table []vector)) {
	filterBlocks(b, dstBytes, func(here block) {
		table := b.loadVectors(at(here.table), tableVectors)
		b.each("rows", rowBytes, func(row memory) {
			body(blockRow{here, b.loadPointer(row.plus(sliceBytes)), element(b.loadPointer(row), here.done, 1)}, table)
		})
	})
}

// cubicFilter is shuffleFilter for four taps.
func (a arithmetic) cubicFilter(b builder) {
	vectors, count := groups*16/b.bytes(), a.sampleBytes
	shift, bias, steps := b.splat(b.param("shift")), b.splat(b.param("bias")), b.param("steps")
	cubicBlocks(b, groups*4*a.sampleBytes, (1+count)*vectors, func(row blockRow, table []vector) {
		sums := slices.Repeat([]vector{bias}, vectors)
		for step := range count {
			if step > 0 {
				b.addFrom(row.src, at(steps).plus(8*(step-1)))
			}
			for u := range sums {
				samples := b.lookup(a.sampleBytes, table[u], row.windows(b, row.src, u))
				sums[u] = b.do(a.add, sums[u], b.do(a.multiply, samples, table[(1+step)*vectors+u]))
			}
		}
		a.storeSums(b, row.dst, sums, shift)
	})
}

// splitFilter is cubicFilter for rows of zipped bytes and split weights, in vectors of 32 bytes.
func splitFilter(b builder) {
	const vectors = groups / 2
	lowScale, step := b.int16s(1<<(15-lowBits)), b.loadPointer(at(b.param("steps")))
	cubicBlocks(b, groups*16, 5*vectors, func(row blockRow, table []vector) {
		further := b.copyOf(row.src)
		b.add(further, step)
		for u := range vectors {
			left, right := b.lookup(2, table[u], row.windows(b, row.src, u)), b.lookup(2, table[u], row.windows(b, further, u))
			sum := func(part int) vector {
				return b.do(add16, b.do(mulAddBytes, left, table[(1+part)*vectors+u]), b.do(mulAddBytes, right, table[(3+part)*vectors+u]))
			}
			low := b.do(mulRound16, sum(1), lowScale)
			b.store(row.dst.plus(u*b.bytes()), b.do(add16, sum(0), low))
		}
	})
}

// pixelFilter is cubicFilter for pixels of four floats, in vectors of 32 bytes. A vector is two outputs, whose taps lie in
// the five pixels from its first group's start. Each of those is repeated in both lanes, which takes no shuffle.
func pixelFilter(b builder) {
	const vectors, taps = groups / 2, 5
	zero := b.floats(0)
	cubicBlocks(b, groups*16, taps*vectors, func(row blockRow, table []vector) {
		sums := []vector{zero, zero}
		for tap := range taps {
			for u := range sums {
				pixel := b.load(broadcastLane, row.windows(b, row.src, u)[0].plus(16*tap))
				sums[u] = b.do(addFloat, sums[u], b.do(mulFloat, pixel, table[tap*vectors+u]))
			}
		}
		b.storeAll(row.dst, sums)
	})
}
