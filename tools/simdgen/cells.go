package main

// cellFilter writes the filter of RGBA nodes for 32-byte vectors. One vector holds both nodes of an output, already in
// pairs, so it needs no shuffle before the multiply-add. The lanes are then added across two outputs that the pack will
// put in order.
func cellFilter(b builder) {
	shift := b.splat(b.param("shift"))
	eachStack(b, []int{3, 2, 1}, b.bytes(), func(here stack) {
		weights := b.loadVectors(at(here.table), groups)
		b.advance(here.table, groups*b.bytes())
		for row := range here.sources {
			pixels := func(g int) vector {
				first, second := b.do(mulAddPairs, weights[g], here.window(row, g)), b.do(mulAddPairs, weights[g+2], here.window(row, g+2))
				return b.do(shiftRight32, b.do(add32, b.do(outerLanes, first, second), b.do(innerLanes, first, second)), shift)
			}
			b.store(here.output(b, row), b.do(pack32ToSigned16, pixels(0), pixels(1)))
		}
	})
}
