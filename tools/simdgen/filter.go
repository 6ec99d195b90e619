package main

// groups is how many windows a block of a filter reads at each step. table.go of package simd gives the layout.
const groups = 4

// arithmetic is what differs between a fixed-point filter and a float one.
type arithmetic struct {
	sampleBytes   int
	multiply, add binaryOp
}

var (
	fixedPoint    = arithmetic{2, mulAddPairs, add32}
	floatingPoint = arithmetic{4, mulFloat, addFloat}
)

// A block is a filter's position along its rows.
type block struct {
	// table is the block's part of it, starts is the byte of each group's first window, and done is the byte in dst.
	table, done scalar
	starts      []scalar
}

// filterBlocks runs body on each block, which makes dstBytes of output.
func filterBlocks(b builder, dstBytes int, body func(block)) {
	here, starts, top := block{table: b.param("table"), done: b.number(0)}, b.param("starts"), b.newLabel()
	b.place(top)
	origin := b.param("origin")
	for g := range groups {
		here.starts = append(here.starts, b.loadInt32(at(starts).plus(4*g)))
		b.subtract(here.starts[g], origin)
	}
	body(here)
	b.add(here.table, b.param("stride"))
	b.advance(starts, 4*groups)
	b.advance(here.done, dstBytes)
	b.jumpIfLess(here.done, b.param("bytes"), top)
	b.end()
}

// A fetch returns a sum's samples at one step, from the windows that belong to that sum.
type fetch func(sum int, windows []memory) vector

// filterRows computes count sums for each row, and passes them to finish. A sum is start, plus at each step the fetched
// samples times the next weights, which begin weightsAt bytes into the table. The loop over rows is inside the loop
// over blocks, so the table is fetched once for all rows.
func (a arithmetic) filterRows(
	b builder, here block, weightsAt, count int, start vector,
	startRow func(windows []memory) fetch, finish func(to memory, sums []vector),
) {
	b.each("rows", 2*sliceBytes, func(row memory) {
		src, table, sums := b.loadPointer(row.plus(sliceBytes)), b.copyOf(here.table), b.clones(start, count)
		windows, share := make([]memory, groups), groups/count
		for g := range windows {
			windows[g] = element(src, here.starts[g], 1)
		}
		next := startRow(windows)
		b.each("steps", 8, func(step memory) {
			for u, sum := range sums {
				b.into(sum, a.add, sum, b.do(a.multiply, next(u, windows[u*share:][:share]), at(table).plus(weightsAt+u*b.bytes())))
			}
			b.advance(table, count*b.bytes())
			b.addFrom(src, step)
		})
		finish(element(b.loadPointer(row), here.done, 1), sums)
	})
}

// shuffleFilter writes the filter that loads each window again at each step.
func (a arithmetic) shuffleFilter(b builder) {
	if b.bytes() < 64 {
		a.stackedFilter(b)
		return
	}
	a.indexedFilter(b, func(indices []vector, _ []memory) fetch {
		return func(u int, windows []memory) vector { return b.lookup(a.sampleBytes, indices[u], windows) }
	})
}

// permuteFilter returns the filter that loads each window once, length vectors long, and advances the indices instead.
// It is for 64-byte vectors, where a window nearly always spans two cache lines and so costs two loads.
func (a arithmetic) permuteFilter(length int) func(builder) {
	return func(b builder) {
		step := b.load(broadcast32, at(b.param("steps")))
		a.indexedFilter(b, func(first []vector, windows []memory) fetch {
			samples, indices := make([][]vector, groups), make([]vector, groups)
			for u, window := range windows {
				for i := range length {
					samples[u] = append(samples[u], b.load(whole, window.plus(i*b.bytes())))
				}
				indices[u] = b.clones(first[u], 1)[0]
			}
			return func(u int, _ []memory) vector {
				permuted := b.machine.(permuter).permute(a.sampleBytes, indices[u], samples[u])
				b.into(indices[u], add32, indices[u], step)
				return permuted
			}
		})
	}
}

// indexedFilter writes a filter for 64-byte vectors, whose blocks start with indices, which it passes to startRow.
func (a arithmetic) indexedFilter(b builder, startRow func(indices []vector, windows []memory) fetch) {
	const vectors = groups
	shift, bias := b.splat(b.param("shift")), b.splat(b.param("bias"))
	filterBlocks(b, vectors*b.bytes()/4*a.sampleBytes, func(here block) {
		indices := make([]vector, vectors)
		for u := range indices {
			indices[u] = b.load(whole, at(here.table).plus(u*b.bytes()))
		}
		withIndices := func(windows []memory) fetch { return startRow(indices, windows) }
		a.filterRows(b, here, vectors*b.bytes(), vectors, bias, withIndices, func(to memory, sums []vector) {
			a.storeSums(b, to, sums, shift)
		})
	})
}

// storeSums stores adjoining sums as samples.
func (a arithmetic) storeSums(b builder, to memory, sums []vector, shift vector) {
	if a == floatingPoint {
		b.storeAll(to, sums)
		return
	}
	for u := 0; u < len(sums); u += 2 {
		v := b.narrow(pack32ToSigned16, b.do(shiftRight32, sums[u], shift), b.do(shiftRight32, sums[u+1], shift))
		b.store(to.plus(u/2*b.bytes()), v)
	}
}
