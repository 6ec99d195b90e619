package main

import (
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// These give the layout of simd.Conversion.
const (
	conversionAlphaLanes = 0
	conversionCurve      = 16
	conversionSteps      = conversionCurve + sliceBytes
)

// convert applies the steps of the routine's conversion parameter to a block, in place.
func convert(b builder, block []vector) {
	conversion := at(b.param("conversion"))
	steps := b.loadPointer(conversion.plus(conversionSteps))
	b.ifBit(steps, int(plan.Divide|plan.Transfer|plan.Multiply), func() {
		zero, one := b.floats(0), b.floats(1)
		// Each vector in flight needs four registers.
		for colors := range slices.Chunk(block, b.registers()/8) {
			fourth := b.constant([16]byte{12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15, 12, 13, 14, 15})
			alphas := make([]vector, len(colors))
			for u, color := range colors {
				alphas[u] = b.do(shuffle, color, fourth)
			}
			b.ifBit(steps, int(plan.Divide), func() {
				for u, color := range colors {
					b.assign(color, b.selectLess(zero, alphas[u], b.do(divideFloat, color, alphas[u]), zero))
				}
			})
			for _, v := range slices.Concat(colors, alphas) {
				b.into(v, maxFloat, v, zero)
				b.into(v, minFloat, v, one)
			}
			b.ifBit(steps, int(plan.Transfer), func() { transfer(b, colors, conversion.plus(conversionCurve)) })
			b.ifBit(steps, int(plan.Multiply), func() {
				for u, color := range colors {
					b.into(color, mulFloat, color, alphas[u])
				}
			})
			alphaLanes := b.load(broadcastLane, conversion.plus(conversionAlphaLanes))
			for u, color := range colors {
				b.assign(color, b.selectLess(zero, alphaLanes, alphas[u], color))
			}
		}
	})
}

// transfer evaluates in place the curve whose slice is at header.
func transfer(b builder, colors []vector, header memory) {
	curve, half := b.loadPointer(header), b.floats(0.5)
	roots, sums := make([]vector, len(colors)), make([]vector, len(colors))
	for u, color := range colors {
		roots[u], sums[u] = b.do(subtractFloat, b.unary(sqrtFloat, color), half), b.load(broadcast32, at(curve).plus(8))
	}
	next, left := b.copyOf(curve), b.loadPointer(header.plus(8))
	b.advance(left, -3)
	b.repeat(left, 1, func() {
		coefficient := b.load(broadcast32, at(next).plus(12))
		for u, sum := range sums {
			b.into(sum, addFloat, b.do(mulFloat, sum, roots[u]), coefficient)
		}
		b.advance(next, 4)
	})
	knee, slope := b.load(broadcast32, at(curve)), b.load(broadcast32, at(curve).plus(4))
	for u, color := range colors {
		b.assign(color, b.selectLess(color, knee, b.do(mulFloat, color, slope), sums[u]))
	}
}
