package lossy

import "math/bits"

// A block is 4x4 samples or coefficients, by rows.
type block [16]int32

// twoPasses applies a transform down the columns and then along the rows, which is the order that decoders round in.
func (b *block) twoPasses(f func(x0, x1, x2, x3 int32) (int32, int32, int32, int32)) {
	for i := range 4 {
		b[i], b[4+i], b[8+i], b[12+i] = f(b[i], b[4+i], b[8+i], b[12+i])
	}
	for i := 0; i < 16; i += 4 {
		b[i], b[i+1], b[i+2], b[i+3] = f(b[i], b[i+1], b[i+2], b[i+3])
	}
}

func (b *block) scale(add int32, shift uint) {
	for i := range b {
		b[i] = (b[i] + add) >> shift
	}
}

// dct is the forward DCT. Each pass adds 3 fraction bits. 5352 and 2217 are 4096 times the root of 2 times cos and sin of pi/8.
func (b *block) dct() {
	b.twoPasses(func(x0, x1, x2, x3 int32) (int32, int32, int32, int32) {
		outer, inner := x0-x3, x1-x2
		return (x0 + x1 + x2 + x3) * 8, (outer*5352 + inner*2217 + 256) >> 9,
			(x0 - x1 - x2 + x3) * 8, (outer*2217 - inner*5352 + 256) >> 9
	})
	b.scale(64, 7)
}

// inverseDCT is the inverse transform of section 14.4. It must match decoders exactly, since they predict from its result.
func (b *block) inverseDCT() {
	b.twoPasses(func(x0, x1, x2, x3 int32) (int32, int32, int32, int32) {
		outer, inner := x1+x1*20091>>16+x3*35468>>16, x1*35468>>16-x3-x3*20091>>16
		return x0 + x2 + outer, x0 - x2 + inner, x0 - x2 - inner, x0 + x2 - outer
	})
	b.scale(4, 3)
}

// hadamard is the Walsh-Hadamard transform. It is its own inverse, but for a factor of 16.
func (b *block) hadamard() {
	b.twoPasses(func(x0, x1, x2, x3 int32) (int32, int32, int32, int32) {
		return x0 + x1 + x2 + x3, x0 + x1 - x2 - x3, x0 - x1 - x2 + x3, x0 - x1 + x2 - x3
	})
}

var zigzag = [16]uint8{0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15}

// levels is a quantised block in zigzag order. All from end on are zero.
type levels struct {
	values [16]int16
	end    int
}

// A quantiser is the steps for the first coefficient, and for the others.
type quantiser [2]int32

// apply quantises the coefficients from first on, in place. It returns an estimate of the bits that they will take.
func (q quantiser) apply(b *block, first int, l *levels) (rate int) {
	const maxLevel = 2047
	*l = levels{}
	for i := first; i < 16; i++ {
		c, step := &b[zigzag[i]], q[min(i, 1)]
		// Rounding is biased to zero, more so for an isolated coefficient, as the bits saved are worth more than the error.
		bias := step * 7 / 16
		if i > l.end+1 {
			bias = step * 5 / 16
		}
		size := max(*c, -*c) + bias
		if size < step {
			*c = 0
			continue
		}
		level := min(size/step, maxLevel)
		rate += i - max(l.end, first) + 2 + 2*bits.Len32(uint32(level))
		if *c < 0 {
			level = -level
		}
		*c, l.values[i], l.end = level*step, int16(level), i+1
	}
	return rate
}
