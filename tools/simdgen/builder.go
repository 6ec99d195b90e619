package main

import (
	"encoding/binary"
	"math"
)

// A builder adds the loops and shorthands that routines share to a machine.
type builder struct{ machine }

// unroll is the number of vectors that one loop iteration works on, so that the processor can overlap their latencies.
// Package simd calls it blockVectors.
const unroll = 4

// sliceBytes is the size of a slice's header, which starts with its address.
const sliceBytes = 24

func (b builder) do(op binaryOp, x vector, y operand) vector {
	result := b.newVector()
	b.into(result, op, x, y)
	return result
}

func (b builder) int32s(value uint32) vector {
	var lane [16]byte
	for i := 0; i < len(lane); i += 4 {
		binary.LittleEndian.PutUint32(lane[i:], value)
	}
	return b.constant(lane)
}

func (b builder) int16s(value int16) vector { return b.int32s(uint32(uint16(value)) * 0x10001) }

func (b builder) floats(value float32) vector { return b.int32s(math.Float32bits(value)) }

// clones returns n copies of v, to add to.
func (b builder) clones(v vector, n int) []vector {
	copies := make([]vector, n)
	for i := range copies {
		copies[i] = b.newVector()
		b.assign(copies[i], v)
	}
	return copies
}

func (b builder) storeAll(to memory, vectors []vector) {
	for u, v := range vectors {
		b.store(to.plus(u*b.bytes()), v)
	}
}

// narrow packs two vectors into one that keeps their order.
func (b builder) narrow(op binaryOp, x, y vector) vector { return b.unary(gather, b.do(op, x, y)) }

// repeat emits a loop that runs body and subtracts atOnce from n, until n is 0 or less. The body runs at least once.
func (b builder) repeat(n scalar, atOnce int, body func()) {
	top := b.newLabel()
	b.place(top)
	body()
	b.countDown(n, atOnce, top)
}

// each runs body on the elements of a slice parameter, which must not be empty.
func (b builder) each(name string, elementBytes int, body func(element memory)) {
	next := b.param(name)
	b.repeat(b.length(name), 1, func() {
		body(at(next))
		b.advance(next, elementBytes)
	})
}

// blocks runs body at each multiple of size, and moves a last partial block back so that it ends at n.
// So n must be at least size, and running body twice on an element must do no harm.
func (b builder) blocks(n scalar, size int, body func(i scalar)) {
	i, last, top := b.number(0), b.copyOf(n), b.newLabel()
	b.advance(last, -size)
	b.place(top)
	body(i)
	b.advance(i, size)
	b.jumpIfLess(i, last, top)
	done := b.copyOf(i)
	b.move(i, last)
	b.jumpIfLess(done, n, top)
}

// atMost lowers r to the limit, if it is above.
func (b builder) atMost(r, limit scalar) {
	below := b.newLabel()
	b.jumpIfLess(r, limit, below)
	b.move(r, limit)
	b.place(below)
}

// prefetchAhead is the prefetch distance in bytes for the user's memory. Sums read more rows at once than the hardware
// prefetcher follows. A shorter distance stalls loads, and a longer one evicts lines before they are used.
const prefetchAhead = 1024

// prefetchBlock prefetches ahead of a block of the given size.
func (b builder) prefetchBlock(block memory, bytes int) {
	b.prefetchLines(block.plus(prefetchAhead), bytes)
}

func (b builder) prefetchLines(from memory, bytes int) {
	for line := 0; line < bytes; line += 64 {
		b.prefetch(from.plus(line))
	}
}

// ifBit runs body when r has a bit of mask.
func (b builder) ifBit(r scalar, mask int, body func()) {
	skip := b.newLabel()
	b.jumpUnlessBit(r, mask, skip)
	body()
	b.place(skip)
}
