package main

import "math"

const inverseSignature = "(dst []byte, stride int, groups []int16, q *Dequantizer)"

// jpegRoutines are those of package internal/file/jpeg/simd.
var jpegRoutines = []routine{
	{name: "inverse8", signature: inverseSignature, write: inverse8},
	{name: "inverse4", signature: inverseSignature, write: func(b builder) { inverseReduced(b, 4) }},
	{name: "inverse2", signature: inverseSignature, write: func(b builder) { inverseReduced(b, 2) }},
	{name: "forward", signature: "(dst *Quantized, src []byte, stride int, q *Quantizer)", write: forwardDCT},
	{name: "weighPixels", signature: "(dst, rgba []byte, w *rgbWeights)", write: weighPixels},
	{name: "halveChroma", signature: "(cb, cr, above, below []byte, w *[2]rgbWeights)", write: halveChroma},
	{name: "toRGBA", signature: "(dst, luma, cb, cr, fourth []byte)", write: jpegToRGBA},
}

const (
	groupBlocks = 8
	// wideRow and narrowRow are the bytes that one coefficient of a group takes, as 32 and as 16 bits.
	wideRow, narrowRow = 4 * groupBlocks, 2 * groupBlocks

	// These are the offsets of fields in Dequantizer, Quantizer and Quantized.
	factorsAt    = 64 * wideRow
	lowFactorsAt = factorsAt + 64*4
	biasesAt     = 64 * 4
	nonzeroAt    = 64 * wideRow

	cos2, cos4, cos6 = 0.9238795325112867, 0.7071067811865476, 0.3826834323650898

	floatSign = repeated(1 << 31)
)

func repeatedFloat(value float32) repeated { return repeated(math.Float32bits(value)) }

func (b builder) plus(x vector, y operand) vector   { return b.do(addFloat, x, y) }
func (b builder) minus(x vector, y operand) vector  { return b.do(subtractFloat, x, y) }
func (b builder) times(x vector, by float32) vector { return b.do(mulFloat, x, repeatedFloat(by)) }

func (b builder) butterfly(x, y vector) (sum, difference vector) { return b.plus(x, y), b.minus(x, y) }

// shuffleBy shuffles the bytes of each lane. Byte i comes from source(i), or is zero if that is negative.
func (b builder) shuffleBy(v vector, source func(i int) int) vector {
	var mask [16]byte
	for i := range mask {
		if mask[i] = 0x80; source(i) >= 0 {
			mask[i] = byte(source(i))
		}
	}
	return b.do(shuffle, v, b.constant(mask))
}

// packBytes narrows four vectors of 32 bits to bytes with saturation, lane by lane.
func (b builder) packBytes(v []vector) vector {
	return b.do(pack16ToUnsigned8, b.do(pack32ToSigned16, v[0], v[1]), b.do(pack32ToSigned16, v[2], v[3]))
}

// loadSpread loads a vector whose lanes lie the given distance apart.
func (b builder) loadSpread(from memory, distance int) vector {
	return b.loadLanes([]memory{from, from.plus(distance)}[:b.bytes()/16])
}

// unzip32 loads 32 bytes for each lane, and returns their even and their odd 32-bit elements.
func (b builder) unzip32(from memory, laneDistance int) (even, odd vector) {
	x, y := b.loadSpread(from, laneDistance), b.loadSpread(from.plus(16), laneDistance)
	low, high := b.do(zipLow32, x, y), b.do(zipHigh32, x, y)
	return b.do(zipLow32, low, high), b.do(zipHigh32, low, high)
}

// eachPart runs body for each part of a group that fits a vector of floats, with the part's first block.
func (b builder) eachPart(body func(block int)) {
	for block := 0; block < groupBlocks; block += b.bytes() / 4 {
		body(block)
	}
}

// eachGroup is the loop of an inverse transform that gives side by side samples for each block.
func (b builder) eachGroup(side int, body func(dst, stride, groups, q scalar, block int)) {
	dst, stride, groups, q := b.param("dst"), b.param("stride"), b.param("groups"), b.param("q")
	b.repeat(b.length("groups"), 64*groupBlocks, func() {
		b.eachPart(func(block int) { body(dst, stride, groups, q, block) })
		b.advance(groups, 64*narrowRow)
		b.advance(dst, side*groupBlocks)
	})
	b.end()
}

func (b builder) dequantize(coefficient, factor memory) vector {
	return b.do(mulFloat, b.unary(int32ToFloat, b.load(signedWordsTo32, coefficient)), b.load(broadcast32, factor))
}

// toSamples rounds four columns of samples to bytes. Each lane has the first column of its four blocks, then the second.
func (b builder) toSamples(columns []vector) vector {
	rounded := make([]vector, len(columns))
	for i, v := range columns {
		// Instruction sets differ on a float that is too large to convert.
		rounded[i] = b.unary(roundToInt32, b.do(minFloat, v, repeatedFloat(255)))
	}
	return b.packBytes(rounded)
}

func transposed4x4(i int) int { return i%4*4 + i/4 }

func inverse8(b builder) {
	b.eachGroup(8, func(dst, stride, groups, q scalar, block int) {
		from, factors, scratch := b.copyOf(groups), b.copyOf(q), b.copyOf(q)
		b.repeat(b.number(8), 1, func() {
			for y, v := range b.inverseLine(func(y int) vector {
				return b.dequantize(at(from).plus(8*y*narrowRow+2*block), at(factors).plus(factorsAt+8*y*4))
			}) {
				b.store(at(scratch).plus(8*y*wideRow), v)
			}
			b.advance(from, narrowRow)
			b.advance(factors, 4)
			b.advance(scratch, wideRow)
		})
		to, row := b.copyOf(dst), b.copyOf(q)
		b.repeat(b.number(8), 1, func() {
			s := b.inverseLine(func(x int) vector {
				v := b.load(whole, at(row).plus(x*wideRow))
				if x == 0 {
					return b.plus(v, repeatedFloat(128))
				}
				return v
			})
			left, right := b.shuffleBy(b.toSamples(s[:4]), transposed4x4), b.shuffleBy(b.toSamples(s[4:]), transposed4x4)
			b.storeAll(at(to).plus(8*block), b.zipLanes(b.do(zipLow32, left, right), b.do(zipHigh32, left, right)))
			b.add(to, stride)
			b.advance(row, 8*wideRow)
		})
	})
}

func (b builder) inverseLine(c func(i int) vector) []vector {
	sum04, diff04 := b.butterfly(c(0), c(4))
	sum26, diff26 := b.butterfly(c(2), c(6))
	var even, odd [4]vector
	even[0], even[3] = b.butterfly(sum04, sum26)
	even[1], even[2] = b.butterfly(diff04, b.minus(b.times(diff26, 2*cos4), sum26))

	sum17, diff17 := b.butterfly(c(1), c(7))
	sum53, diff53 := b.butterfly(c(5), c(3))
	shared := b.times(b.plus(diff17, diff53), 2*cos2)
	odd[0] = b.plus(sum17, sum53)
	odd[1] = b.minus(b.minus(shared, b.times(diff53, 2*(cos2+cos6))), odd[0])
	odd[2] = b.minus(b.times(b.minus(sum17, sum53), 2*cos4), odd[1])
	odd[3] = b.minus(b.minus(shared, b.times(diff17, 2*(cos2-cos6))), odd[2])
	s := make([]vector, 8)
	for i := range even {
		s[i], s[7-i] = b.butterfly(even[i], odd[i])
	}
	return s
}

// aliasesOf lists the frequencies that become each lower one, when eight samples are averaged down to two or four.
var aliasesOf = map[int][][]int{2: {{0}, {1, 3, 5, 7}}, 4: {{0}, {1, 7}, {2, 6}, {3, 5}}}

func inverseReduced(b builder, side int) {
	b.eachGroup(side, func(dst, stride, groups, q scalar, block int) {
		scratch := func(estimate, x, y int) memory { return at(q).plus(((estimate*side+y)*side + x) * wideRow) }
		const means, detail = 0, 1
		for x := range side {
			for estimate, column := range b.reducedColumn(at(groups).plus(2*block), at(q), side, x) {
				for y, v := range b.reducedLine(column) {
					b.store(scratch(estimate, x, y), v)
				}
			}
		}
		excess := b.floats(1)
		for y := range side {
			var rows [2][]vector
			for estimate := range rows {
				for x := range side {
					rows[estimate] = append(rows[estimate], b.load(whole, scratch(estimate, x, y)))
				}
				rows[estimate] = b.reducedLine(rows[estimate])
			}
			for x, d := range rows[detail] {
				b.store(scratch(means, x, y), rows[means][x])
				b.store(scratch(detail, x, y), d)
				sign := b.do(and, d, floatSign)
				room := b.do(maxFloat, b.minus(b.floats(128.5), b.do(xor, rows[means][x], sign)), repeatedFloat(1))
				excess = b.do(maxFloat, excess, b.do(divideFloat, b.do(xor, d, sign), room))
			}
		}
		share, to := b.do(divideFloat, b.floats(1), excess), b.copyOf(dst)
		for y := 0; y < side; y += 4 / side {
			var samples []vector
			for i := range 4 {
				sum := b.plus(b.do(mulFloat, share, scratch(detail, i, y)), scratch(means, i, y))
				samples = append(samples, b.plus(sum, repeatedFloat(127.5)))
			}
			b.storeReduced(at(to).plus(side*block), stride, b.toSamples(samples), side)
		}
	})
}

// storeReduced writes one row of four samples for each block, or two rows of two, and moves the address down.
func (b builder) storeReduced(to memory, stride scalar, packed vector, side int) {
	if side == 4 {
		b.store(to, b.shuffleBy(packed, transposed4x4))
		b.add(to.base, stride)
		return
	}
	for row := range 2 {
		// With one lane, half of this store is what RowSlack allows for.
		b.storeLane(to, b.unary(gather, b.shuffleBy(packed, func(i int) int { return 8*row + i%2*4 + i%8/2 })), 0)
		b.add(to.base, stride)
	}
}

// reducedColumn returns one column of the coefficients of the means, and of the detail.
func (b builder) reducedColumn(group, q memory, side, x int) (columns [2][]vector) {
	for y, rows := range aliasesOf[side] {
		var mean vector
		for i := range len(rows) * len(aliasesOf[side][x]) {
			across := aliasesOf[side][x]
			place := 8*rows[i/len(across)] + across[i%len(across)]
			if term := b.dequantize(group.plus(place*narrowRow), q.plus(factorsAt+4*place)); i == 0 {
				mean = term
			} else {
				mean = b.plus(mean, term)
			}
		}
		var detail vector
		if x == 0 && y == 0 {
			mean, detail = b.plus(mean, repeatedFloat(0.5)), b.floats(0)
		} else {
			detail = b.minus(b.dequantize(group.plus((8*y+x)*narrowRow), q.plus(lowFactorsAt+4*(y*side+x))), mean)
		}
		columns[0], columns[1] = append(columns[0], mean), append(columns[1], detail)
	}
	return columns
}

func (b builder) reducedLine(c []vector) []vector {
	s := make([]vector, len(c))
	if len(c) == 2 {
		s[0], s[1] = b.butterfly(c[0], c[1])
		return s
	}
	const tan2 = cos6 / cos2
	even0, even1 := b.butterfly(c[0], c[2])
	s[0], s[3] = b.butterfly(even0, b.plus(c[1], b.times(c[3], tan2)))
	s[1], s[2] = b.butterfly(even1, b.minus(b.times(c[1], tan2), c[3]))
	return s
}

// zigzag returns the place in a block of each coefficient, in the order of the file.
func zigzag() (places []int) {
	for diagonal := range 15 {
		for i := max(diagonal-7, 0); i <= min(diagonal, 7); i++ {
			if diagonal%2 == 0 {
				places = append(places, 8*(diagonal-i)+i)
			} else {
				places = append(places, 8*i+diagonal-i)
			}
		}
	}
	return places
}

// forwardDCT keeps its floats where the coefficients will be.
func forwardDCT(b builder) {
	dst, src, stride, q := b.param("dst"), b.param("src"), b.param("stride"), b.param("q")
	b.eachPart(func(block int) {
		from, row := b.copyOf(src), b.copyOf(dst)
		b.repeat(b.number(8), 1, func() {
			var halves [2]vector
			halves[0], halves[1] = b.unzip32(at(from).plus(8*block), 32)
			c := b.forwardLine(func(x int) vector {
				return b.unary(int32ToFloat, b.shuffleBy(halves[x/4], func(i int) int { return []int{i + x%4, -1, -1, -1}[i%4] }))
			})
			c[0] = b.minus(c[0], repeatedFloat(8*128))
			for x, v := range c {
				b.store(at(row).plus(x*wideRow+4*block), v)
			}
			b.add(from, stride)
			b.advance(row, 8*wideRow)
		})
		column, factors := b.copyOf(dst), b.copyOf(q)
		b.repeat(b.number(8), 1, func() {
			coefficient := func(y int) memory { return at(column).plus(8*y*wideRow + 4*block) }
			for y, v := range b.forwardLine(func(y int) vector { return b.load(whole, coefficient(y)) }) {
				v = b.do(mulFloat, v, b.load(broadcast32, at(factors).plus(8*y*4)))
				bias := b.do(xor, b.do(and, v, floatSign), b.load(broadcast32, at(factors).plus(biasesAt+8*y*4)))
				b.store(coefficient(y), b.unary(roundToInt32, b.minus(v, bias)))
			}
			b.advance(column, wideRow)
			b.advance(factors, 4)
		})
		one, nonzero, places := b.int32s(1), b.clones(b.int32s(0), 2), zigzag()
		for k := 31; k >= 0; k-- {
			for half, bits := range nonzero {
				b.into(bits, add32, bits, bits)
				b.into(bits, add32, bits, b.do(minUnsigned16, one, at(dst).plus(places[32*half+k]*wideRow+4*block)))
			}
		}
		for half, bits := range nonzero {
			b.store(at(dst).plus(nonzeroAt+half*wideRow+4*block), bits)
		}
	})
	b.end()
}

func (b builder) forwardLine(s func(i int) vector) []vector {
	var even, odd [4]vector
	for i := range even {
		even[i], odd[i] = b.butterfly(s(i), s(7-i))
	}
	c := make([]vector, 8)
	outer, slope := b.butterfly(even[0], even[3])
	inner, bend := b.butterfly(even[1], even[2])
	c[0], c[4] = b.butterfly(outer, inner)
	c[2], c[6] = b.butterfly(slope, b.times(b.plus(bend, slope), cos4))

	first, last := b.plus(odd[0], odd[1]), b.plus(odd[2], odd[3])
	shared := b.times(b.minus(last, first), cos6)
	plus, minus := b.butterfly(odd[0], b.times(b.plus(odd[1], odd[2]), cos4))
	c[1], c[7] = b.butterfly(plus, b.plus(b.times(first, cos2+cos6), shared))
	c[5], c[3] = b.butterfly(minus, b.plus(b.times(last, cos2-cos6), shared))
	return c
}
