package main

// These are the bits of a variant, as in package simd.
const (
	nodesVertical = 1
	nodesRGBA     = 4
)

// A neighbor returns the address of the samples that lie dx and dy from a vector of nodes.
type neighbor func(dx, dy int) memory

// nodeRows writes a loop for each variant, which interleaves the samples of the two vectors that estimate returns.
func nodeRows(b builder, estimate func(near neighbor, vertical bool) (values, slopes vector)) {
	variant, dst := b.param("variant"), b.param("dst")
	rows := []scalar{b.param("above"), b.param("at"), b.param("below")}
	loop := func(channels int, vertical bool) {
		// i counts the samples of dst, and so the bytes of a row.
		b.blocks(b.length("dst"), b.bytes(), func(i scalar) {
			near := func(dx, dy int) memory { return element(rows[dy+1], i, 1).plus(2 * channels * (dx + 1)) }
			values, slopes := estimate(near, vertical)
			values, slopes = b.unary(scatter, values), b.unary(scatter, slopes)
			b.storeAll(element(dst, i, 2), []vector{b.do(zipLow16, values, slopes), b.do(zipHigh16, values, slopes)})
		})
		b.end()
	}
	halves := func(channels int) {
		b.ifBit(variant, nodesVertical, func() { loop(channels, true) })
		loop(channels, false)
	}
	b.ifBit(variant, nodesRGBA, func() { halves(4) })
	halves(1)
}

func sobelNodes(b builder) {
	difference := func(from, to memory) vector { return b.do(subtract16, b.load(whole, to), from) }
	smooth := func(before, centre, after vector) vector {
		return b.shift(rightSigned16, b.do(add16, b.shift(rightSigned16, b.do(add16, before, after), 1), centre), 2)
	}
	nodeRows(b, func(near neighbor, vertical bool) (values, slopes vector) {
		if vertical {
			alongY := func(dx int) vector { return difference(near(dx, -1), near(dx, 1)) }
			before, after := alongY(-1), alongY(1)
			return smooth(before, alongY(0), after), b.shift(rightSigned16, b.do(subtract16, after, before), 2)
		}
		alongX := func(dy int) vector { return difference(near(-1, dy), near(1, dy)) }
		return b.load(whole, near(0, 0)), smooth(alongX(-1), alongX(0), alongX(1))
	})
}

func monotoneNodes(b builder) {
	zero, third := b.int16s(0), b.int16s((1<<15+1)/3)
	limit := func(before memory, centre vector, after memory) vector {
		left, right := b.do(subtract16, centre, before), b.do(subtract16, b.load(whole, after), centre)
		low, high := b.do(minSigned16, b.do(maxSigned16, left, right), zero), b.do(maxSigned16, b.do(minSigned16, left, right), zero)
		return b.do(minSigned16, b.do(maxSigned16, b.do(mulRound16, b.do(add16, left, right), third), low), high)
	}
	nodeRows(b, func(near neighbor, vertical bool) (values, slopes vector) {
		centre := b.load(whole, near(0, 0))
		if vertical {
			return limit(near(0, -1), centre, near(0, 1)), zero
		}
		return centre, limit(near(-1, 0), centre, near(1, 0))
	})
}
