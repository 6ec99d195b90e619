package main

// cellFilter writes the filter of RGBA nodes for 32-byte vectors. One vector holds both nodes of an output, already in
// pairs, so it needs no shuffle before the multiply-add. The lanes are then added across two outputs that the pack will
// put in order.
func cellFilter(b builder) {
	shift := b.splat(b.param("shift"))
	cubicBlocks(b, b.bytes(), groups, func(row blockRow, weights []vector) {
		product := func(g int) vector { return b.do(mulAddPairs, weights[g], element(row.src, row.starts[g], 1)) }
		pixels := func(first, second vector) vector {
			return b.do(shiftRight32, b.do(add32, b.do(outerLanes, first, second), b.do(innerLanes, first, second)), shift)
		}
		b.store(row.dst, b.do(pack32ToSigned16, pixels(product(0), product(2)), pixels(product(1), product(3))))
	})
}
