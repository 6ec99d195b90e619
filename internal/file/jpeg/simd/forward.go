package simd

import "math"

// A Quantizer turns samples into the coefficients of one table. The assembly depends on its layout.
type Quantizer struct{ reciprocals, biases [64]float32 }

// NewQuantizer takes the steps row by row. Each AC coefficient moves toward zero by bias steps before it is rounded.
func NewQuantizer(steps *[64]uint16, bias float32) *Quantizer {
	var q Quantizer
	for place, step := range steps {
		q.reciprocals[place], q.biases[place] = float32(1/(8*float64(step)*gain(place))), bias
	}
	q.biases[0] = 0
	return &q
}

// Quantized is the coefficients of a group. The assembly depends on its layout.
type Quantized struct {
	Coefficients [GroupSize]int32
	// nonzero has the low and the high halves of what Nonzero returns.
	nonzero [2][GroupBlocks]uint32
}

// Nonzero returns a bit for each coefficient of a block that is not zero, in zigzag order.
func (g *Quantized) Nonzero(block int) uint64 {
	return uint64(g.nonzero[0][block]) | uint64(g.nonzero[1][block])<<32
}

// Forward transforms and quantises a group, which has 8 rows of 64 samples.
func (s *Set) Forward(dst *Quantized, src []byte, stride int, q *Quantizer) {
	_ = src[7*stride+8*GroupBlocks-1]
	s.forward(dst, src, stride, q)
}

func forward(dst *Quantized, src []byte, stride int, q *Quantizer) {
	var t [64]float32
	for block := range GroupBlocks {
		for y := range 8 {
			s, r := (*[8]byte)(src[y*stride+8*block:]), (*[8]float32)(t[8*y:])
			r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = forwardLine(
				float32(s[0]), float32(s[1]), float32(s[2]), float32(s[3]), float32(s[4]), float32(s[5]), float32(s[6]), float32(s[7]))
			r[0] -= 8 * 128
		}
		for x := range 8 {
			t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56] = forwardLine(
				t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56])
		}
		var nonzero uint64
		for k := 63; k >= 0; k-- {
			place := int(Zigzag[k] & 63)
			x := float32(t[place] * q.reciprocals[place])
			c := round(x - math.Float32frombits(math.Float32bits(x)&(1<<31)^math.Float32bits(q.biases[place])))
			dst.Coefficients[place*GroupBlocks+block], nonzero = c, nonzero<<1|uint64(uint32(c|-c)>>31)
		}
		dst.nonzero[0][block], dst.nonzero[1][block] = uint32(nonzero), uint32(nonzero>>32)
	}
}

func forwardLine(s0, s1, s2, s3, s4, s5, s6, s7 float32) (c0, c1, c2, c3, c4, c5, c6, c7 float32) {
	even0, even1, even2, even3 := s0+s7, s1+s6, s2+s5, s3+s4
	odd0, odd1, odd2, odd3 := s0-s7, s1-s6, s2-s5, s3-s4

	outer, inner, slope := even0+even3, even1+even2, even0-even3
	turned := float32((even1 - even2 + slope) * cos4)

	first, last := odd0+odd1, odd2+odd3
	shared := float32((last - first) * cos6)
	low, high := float32(first*(cos2+cos6))+shared, float32(last*(cos2-cos6))+shared
	middle := float32((odd1 + odd2) * cos4)
	plus, minus := odd0+middle, odd0-middle
	return outer + inner, plus + low, slope + turned, minus - high, outer - inner, minus + high, slope - turned, plus - low
}
