package main

import "github.com/gpuresize/gpuresize/internal/core/plan"

// These give the layout of simd.Conversion.
const (
	conversionCurve    = 0
	conversionSteps    = conversionCurve + sliceBytes
	conversionChannels = conversionSteps + 8
)

// transpose turns four vectors with a pixel in each lane into one for each channel, or those back into pixels.
func transpose(b builder, v []vector) []vector {
	for range 2 {
		v = []vector{b.do(zipLow32, v[0], v[2]), b.do(zipHigh32, v[0], v[2]), b.do(zipLow32, v[1], v[3]), b.do(zipHigh32, v[1], v[3])}
	}
	return v
}

// convert applies the steps of the routine's conversion parameter to a block, in place. It works on whole vectors of
// one channel, so that a pixel takes one division, and its alpha skips the curve.
func convert(b builder, block []vector) {
	conversion, channels := at(b.param("conversion")), transpose(b, block)
	steps, colors, alpha := b.loadPointer(conversion.plus(conversionSteps)), channels[:3], channels[3]
	zero, one := b.floats(0), b.floats(1)
	multiply := func(factor vector) {
		for _, color := range colors {
			b.into(color, mulFloat, color, factor)
		}
	}
	b.ifBit(steps, int(plan.Divide), func() { multiply(b.selectLess(zero, alpha, b.do(divideFloat, one, alpha), zero)) })
	for _, v := range channels {
		b.into(v, maxFloat, v, zero)
		b.into(v, minFloat, v, one)
	}
	b.ifBit(steps, int(plan.Transfer), func() {
		b.ifBit(b.loadPointer(conversion.plus(conversionChannels)), 1, func() { transfer(b, channels, conversion) })
		b.ifBit(b.loadPointer(conversion.plus(conversionChannels)), 4, func() { transfer(b, colors, conversion) })
	})
	b.ifBit(steps, int(plan.Multiply), func() { multiply(alpha) })
	for u, pixels := range transpose(b, channels) {
		b.assign(block[u], pixels)
	}
}

// transfer evaluates a conversion's curve in place.
func transfer(b builder, colors []vector, conversion memory) {
	header := conversion.plus(conversionCurve)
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
