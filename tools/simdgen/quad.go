package main

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// These give the layout of simd.Quad.
const (
	parityBytes = 64 * 4
	quadBytes   = 4 * parityBytes
)

// A quad is four vectors, which hold a simd.Quad's values for one vector of nodes.
type quad [4]vector

func quadOf(part func(p int) vector) (q quad) {
	for p := range q {
		q[p] = part(p)
	}
	return q
}

func (b builder) butterfly(q quad) quad {
	sumAndDifference := func(x, y vector) (vector, vector) { return b.do(addFloat, x, y), b.do(subtractFloat, x, y) }
	q[0], q[1] = sumAndDifference(q[0], q[1])
	q[2], q[3] = sumAndDifference(q[2], q[3])
	q[0], q[2] = sumAndDifference(q[0], q[2])
	q[1], q[3] = sumAndDifference(q[1], q[3])
	return q
}

func (b builder) loadQuad(from scalar) quad {
	return quadOf(func(p int) vector { return b.load(whole, at(from).plus(p*parityBytes)) })
}

func (b builder) storeQuad(to scalar, q quad) {
	for p, v := range q {
		b.store(at(to).plus(p*parityBytes), v)
	}
}

// eachColumn runs body on each slice of the given bytes across a simd.Quad's nodes. body gets a function that returns a
// parameter's address at that offset.
func (b builder) eachColumn(bytes int, body func(here func(name string) scalar)) {
	column := b.number(0)
	b.repeat(b.number(parityBytes), bytes, func() {
		body(func(name string) scalar {
			address := b.param(name)
			b.add(address, column)
			return address
		})
		b.advance(column, bytes)
	})
}

func contrast(b builder) {
	// The routine has a loop for nodes with alpha and one for those without, each with its own return.
	each := func(weighted bool) {
		b.eachColumn(b.bytes(), func(here func(string) scalar) {
			dst, luma, alpha, offsets := here("dst"), here("luma"), here("alpha"), b.param("offsets")
			own := b.loadPointer(at(offsets))
			centre, centreAlpha := b.load(whole, element(luma, own, 4)), vector(0)
			if weighted {
				one := b.floats(1)
				centreAlpha = b.load(whole, element(alpha, own, 4))
				share := b.do(divideFloat, one, b.do(maxFloat, b.do(and, centreAlpha, b.int32s(1<<31-1)), one))
				centre, centreAlpha = b.do(mulFloat, centre, share), b.do(mulFloat, centreAlpha, share)
			}
			b.repeat(b.length("dst"), 1, func() {
				b.storeQuad(dst, b.butterfly(quadOf(func(p int) vector {
					offset := b.loadPointer(at(offsets).plus(8 + 8*p))
					if !weighted {
						return b.do(subtractFloat, b.load(whole, element(luma, offset, 4)), centre)
					}
					scaled := b.do(mulFloat, centreAlpha, element(luma, offset, 4))
					return b.do(subtractFloat, scaled, b.do(mulFloat, centre, element(alpha, offset, 4)))
				})))
				b.advance(dst, quadBytes)
				b.advance(offsets, 4*8)
			})
		})
		b.end()
	}
	weighted := b.newLabel()
	b.jumpIfLess(b.number(0), b.length("alpha"), weighted)
	each(false)
	b.place(weighted)
	each(true)
}

// mix keeps the sums of several outputs in registers, so that each load serves several products.
func mix(b builder) {
	outputs, zero := b.registers()/8, b.floats(0)
	for parity := range 4 {
		b.eachColumn(unroll*b.bytes(), func(here func(string) scalar) {
			dst, weights, stride := here("dst"), b.param("weights"), b.param("stride")
			b.repeat(b.length("dst"), outputs, func() {
				src, rows, sums := here("src"), make([]scalar, outputs), b.clones(zero, outputs*unroll)
				for k := range rows {
					rows[k] = b.copyOf(weights)
					b.add(weights, stride)
				}
				input := b.number(0)
				b.repeat(b.length("src"), 1, func() {
					b.ifBit(b.loadInt32(element(rows[0], input, 1).plus(4*parity)), math.MaxInt32, func() {
						b.mulAddRows(sums, at(src).plus(parity*parityBytes), rows, input, parity)
					})
					b.advance(src, quadBytes)
					b.advance(input, 16)
				})
				for k := range rows {
					b.storeAll(at(dst).plus(k*quadBytes+parity*parityBytes), sums[k*unroll:][:unroll])
				}
				b.advance(dst, outputs*quadBytes)
			})
		})
	}
	b.end()
}

// mulAddRows adds a block of samples to each output's sums, times the weight at the offset input in that output's row.
func (b builder) mulAddRows(sums []vector, block memory, rows []scalar, input scalar, parity int) {
	samples := make([]vector, unroll)
	for u := range samples {
		samples[u] = b.load(whole, block.plus(u*b.bytes()))
	}
	for k, row := range rows {
		weight := b.load(broadcast32, element(row, input, 1).plus(4*parity))
		for u, sum := range sums[k*unroll:][:unroll] {
			b.into(sum, fusedMulAdd, weight, samples[u])
		}
	}
}

func rectify(b builder) {
	slope := b.load(broadcast32, at(b.param("slope")))
	b.eachColumn(b.bytes(), func(here func(string) scalar) {
		dst, quads, total := here("dst"), here("quads"), b.floats(adaptive.Epsilon)
		b.repeat(b.length("quads"), 1, func() {
			mirrors := b.butterfly(b.loadQuad(quads))
			b.storeQuad(quads, mirrors)
			activated := b.butterfly(quadOf(func(p int) vector { return b.do(maxFloat, mirrors[p], b.do(mulFloat, mirrors[p], slope)) }))
			b.storeQuad(dst, activated)
			b.into(total, addFloat, total, activated[0])
			b.advance(dst, quadBytes)
			b.advance(quads, quadBytes)
		})
		b.store(at(here("total")), total)
	})
	b.end()
}

func gate(b builder) {
	b.eachColumn(b.bytes(), func(here func(string) scalar) {
		gates, responses, weights := here("gates"), here("responses"), b.param("weights")
		share, sums := b.do(divideFloat, b.floats(1), at(here("total"))), quad(b.clones(b.floats(0), 4))
		b.repeat(b.length("gates"), 1, func() {
			mirrors := b.butterfly(b.loadQuad(gates))
			for p, v := range b.butterfly(quadOf(func(p int) vector {
				return b.do(mulFloat, b.do(mulFloat, mirrors[p], share), at(responses).plus(p*parityBytes))
			})) {
				b.into(sums[p], addFloat, sums[p], b.do(mulFloat, b.load(broadcast32, at(weights).plus(4*p)), v))
			}
			b.advance(gates, quadBytes)
			b.advance(responses, quadBytes)
			b.advance(weights, 16)
		})
		b.storeQuad(here("dst"), sums)
	})
	b.end()
}
