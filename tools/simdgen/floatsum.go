package main

// chunkSamples is how many columns of one sum are computed before the next sum's. The rows that a batch shares then stay
// in the L1 cache, and a sum's addresses and weights are loaded once for many blocks.
const chunkSamples = 512

// A floatSum describes a routine that computes the sums of a simd.Batch of floats.
type floatSum struct {
	// dstBytes is the size of a destination's sample.
	dstBytes int
	// pack and then finish turn a block of sums into the vectors to store. If there is a finish, the loop is
	// software-pipelined: finish runs after the next block's sums are issued, so that less of the long chain of
	// dependent instructions waits in the processor at once.
	pack, finish func([]vector) []vector
	// unrolled lists the numbers of terms that get a loop of their own, which keeps them in registers.
	unrolled []int
	fused    bool
}

// commonTerms is a copy, as after a vertical pass that ran first, and a cubic.
var commonTerms = []int{4, 1}

// write writes the routine with ordinary stores.
func (s floatSum) write(b builder) {
	s.loop(b, func(to memory, packed []vector) {
		b.prefetchBlock(to, len(packed)*b.bytes())
		b.storeAll(to, packed)
	})
	b.end()
}

// writeStreaming writes the routine with non-temporal stores if its stream parameter is 1, and ordinary ones if not.
func (s floatSum) writeStreaming(b builder) {
	b.ifBit(b.param("stream"), 1, func() {
		s.loop(b, func(to memory, packed []vector) {
			for u, v := range packed {
				b.stream(to.plus(u*b.bytes()), v)
			}
		})
		b.fence()
		b.end()
	})
	s.write(b)
}

// loop passes store each block of each sum.
func (s floatSum) loop(b builder, store func(to memory, packed []vector)) {
	size, first, top := unroll*b.bytes()/4, b.number(0), b.newLabel()
	b.place(top)
	// The chunk's blocks start from first to last. A row's last block moves back so that it ends with the row.
	last := b.copyOf(first)
	b.advance(last, chunkSamples)
	b.atMost(last, b.param("n"))
	b.advance(last, -size)
	b.atMost(first, last)
	terms := b.param("terms")
	b.each("sums", sumBytesEach, func(sum memory) {
		blocks := func(compute func(i scalar) []vector) { s.blocks(b, b.loadPointer(sum), first, last, compute, store) }
		done := b.newLabel()
		for _, count := range s.unrolled {
			other := b.newLabel()
			b.jumpUnlessEqual(b.loadPointer(sum.plus(sumCount)), count, other)
			blocks(s.inRegisters(b, terms, count))
			b.advance(terms, count*termBytes)
			b.jumpTo(done)
			b.place(other)
		}
		blocks(func(i scalar) []vector { return s.anyTerms(b, b.copyOf(terms), b.loadPointer(sum.plus(sumCount)), i) })
		b.repeat(b.loadPointer(sum.plus(sumCount)), 1, func() { b.advance(terms, termBytes) })
		b.place(done)
	})
	b.move(first, last)
	b.advance(first, size)
	b.jumpIfLess(first, b.param("n"), top)
}

// blocks stores the blocks of one sum that start from first to last.
func (s floatSum) blocks(b builder, dst, first, last scalar, compute func(i scalar) []vector, store func(memory, []vector)) {
	i, previous, top, next := b.copyOf(first), b.copyOf(first), b.newLabel(), b.newLabel()
	var pending []vector
	if s.finish != nil {
		pending = s.pack(compute(i))
		b.jumpTo(next)
	}
	b.place(top)
	if sums := compute(i); s.finish == nil {
		store(element(dst, i, s.dstBytes), s.pack(sums))
	} else {
		store(element(dst, previous, s.dstBytes), s.finish(pending))
		for u, v := range s.pack(sums) {
			b.assign(pending[u], v)
		}
	}
	b.move(previous, i)
	if s.finish != nil {
		b.place(next)
	}
	b.advance(i, unroll*b.bytes()/4)
	b.jumpIfLess(i, last, top)
	b.move(i, last)
	b.jumpIfLess(previous, last, top)
	if s.finish != nil {
		store(element(dst, previous, s.dstBytes), s.finish(pending))
	}
}

// inRegisters loads a number of terms, and returns a function that sums a block of them.
func (s floatSum) inRegisters(b builder, terms scalar, count int) func(i scalar) []vector {
	rows, weights := make([]scalar, count), make([]vector, count)
	for k := range rows {
		rows[k], weights[k] = loadFloatTerm(b, at(terms).plus(k*termBytes))
	}
	return func(i scalar) (sums []vector) {
		for k, row := range rows {
			sums = s.add(b, sums, element(row, i, 4), weights[k])
		}
		return sums
	}
}

// anyTerms sums a block of any number of terms: the first, then three at a time, then the rest.
func (s floatSum) anyTerms(b builder, term, count, i scalar) (sums []vector) {
	add := func(terms int) {
		for k := range terms {
			row, weight := loadFloatTerm(b, at(term).plus(k*termBytes))
			sums = s.add(b, sums, element(row, i, 4), weight)
		}
		b.advance(term, terms*termBytes)
	}
	add(1)
	b.ifBit(count, ^3, func() {
		b.advance(count, -3)
		b.repeat(count, 3, func() { add(3) })
		b.advance(count, 3)
	})
	b.ifBit(count, ^1, func() {
		b.advance(count, -1)
		b.repeat(count, 1, func() { add(1) })
	})
	return sums
}

func loadFloatTerm(b builder, term memory) (row scalar, weight vector) {
	return b.loadPointer(term), b.load(broadcast32, term.plus(termWeights))
}

// add adds a weighted block to the sums. If there are none yet, it starts them.
func (s floatSum) add(b builder, sums []vector, block memory, weight vector) []vector {
	for u := range unroll {
		switch samples := block.plus(u * b.bytes()); {
		case u == len(sums):
			sums = append(sums, b.do(mulFloat, weight, samples))
		case s.fused:
			b.into(sums[u], fusedMulAdd, weight, samples)
		default:
			b.into(sums[u], addFloat, sums[u], b.do(mulFloat, weight, samples))
		}
	}
	return sums
}

func sumFloats(b builder) {
	floatSum{dstBytes: 4, pack: func(sums []vector) []vector { return sums }, unrolled: commonTerms}.writeStreaming(b)
}
