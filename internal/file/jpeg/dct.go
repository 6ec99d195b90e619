package jpeg

import "math"

// Both transforms are Arai, Agui and Nakajima's, which takes five products for eight samples and leaves a factor on each
// coefficient for the quantiser to absorb. They run on integers, so that every machine gives the same pixels, with enough
// fraction bits that only the last rounding shows.
const (
	sampleBits     = 16
	factorBits     = 20
	reciprocalBits = 44
)

// In units of 2^-factorBits, where cosN is cos(N pi / 16).
const (
	cos2 = 968758
	cos4 = 741455
	cos6 = 401273
)

// gain returns the factor that the transforms leave on a coefficient.
func gain(place uint8) float64 {
	// These are sqrt(2) cos(k pi / 16), but for the first.
	g := [8]float64{
		1, 1.387039845322148, 1.306562964876377, 1.175875602419359, 1, 0.785694958387102, 0.541196100146197,
		0.275899379282943,
	}
	return g[place/8] * g[place%8]
}

// A dequantizer holds what to multiply each coefficient of a block by.
type dequantizer [64]int64

// newDequantizer takes the steps in zigzag order.
func newDequantizer(steps *[64]uint16) *dequantizer {
	var q dequantizer
	for k, place := range zigzag {
		q[place] = int64(math.Round(float64(steps[k]) * gain(place) * (1 << sampleBits / 8)))
	}
	return &q
}

// inverse writes the 8x8 samples of b.
func (q *dequantizer) inverse(dst []byte, stride int, b *block) {
	var t [64]int64
	for x := range 8 {
		top := int64(b[x]) * q[x]
		if b[x+8]|b[x+16]|b[x+24]|b[x+32]|b[x+40]|b[x+48]|b[x+56] == 0 {
			t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56] = top, top, top, top, top, top, top, top
			continue
		}
		t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56] = inverse8(
			top, int64(b[x+8])*q[x+8], int64(b[x+16])*q[x+16], int64(b[x+24])*q[x+24],
			int64(b[x+32])*q[x+32], int64(b[x+40])*q[x+40], int64(b[x+48])*q[x+48], int64(b[x+56])*q[x+56])
	}
	const offset = 128<<sampleBits + 1<<(sampleBits-1)
	for y := range 8 {
		r := (*[8]int64)(t[8*y:])
		s0, s1, s2, s3, s4, s5, s6, s7 := inverse8(r[0]+offset, r[1], r[2], r[3], r[4], r[5], r[6], r[7])
		if uint64(s0|s1|s2|s3|s4|s5|s6|s7) >= 256<<sampleBits {
			s0, s1, s2, s3, s4, s5, s6, s7 = clamp(s0), clamp(s1), clamp(s2), clamp(s3), clamp(s4), clamp(s5), clamp(s6), clamp(s7)
		}
		out := (*[8]byte)(dst[y*stride:])
		out[0], out[1], out[2], out[3] = byte(s0>>sampleBits), byte(s1>>sampleBits), byte(s2>>sampleBits), byte(s3>>sampleBits)
		out[4], out[5], out[6], out[7] = byte(s4>>sampleBits), byte(s5>>sampleBits), byte(s6>>sampleBits), byte(s7>>sampleBits)
	}
}

func clamp(sample int64) int64 { return min(max(sample, 0), 255<<sampleBits) }

func inverse8(c0, c1, c2, c3, c4, c5, c6, c7 int64) (s0, s1, s2, s3, s4, s5, s6, s7 int64) {
	sum04, diff04, sum26 := c0+c4, c0-c4, c2+c6
	turned := (c2-c6)*(2*cos4)>>factorBits - sum26
	even0, even1, even2, even3 := sum04+sum26, diff04+turned, diff04-turned, sum04-sum26

	sum17, diff17, sum53, diff53 := c1+c7, c1-c7, c5+c3, c5-c3
	shared := (diff17 + diff53) * (2 * cos2)
	odd0 := sum17 + sum53
	odd1 := (shared-diff53*(2*(cos2+cos6)))>>factorBits - odd0
	odd2 := (sum17-sum53)*(2*cos4)>>factorBits - odd1
	odd3 := (shared-diff17*(2*(cos2-cos6)))>>factorBits - odd2
	return even0 + odd0, even1 + odd1, even2 + odd2, even3 + odd3, even3 - odd3, even2 - odd2, even1 - odd1, even0 - odd0
}

// A quantizer holds the reciprocal of each step, in zigzag order.
type quantizer [64]int64

func newQuantizer(steps *[64]uint8) *quantizer {
	var q quantizer
	for k, place := range zigzag {
		q[k] = int64(math.Round((1 << (reciprocalBits - sampleBits) / 8) / (float64(steps[k]) * gain(place))))
	}
	return &q
}

// forward turns 8x8 samples into quantised coefficients in zigzag order, and returns a bit for each that is not zero.
func (q *quantizer) forward(dst *[64]int32, src []byte, stride int) (nonzero uint64) {
	var t [64]int64
	for y := range 8 {
		s, r := (*[8]byte)(src[y*stride:]), (*[8]int64)(t[8*y:])
		r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7] = forward8(
			int64(s[0])<<sampleBits, int64(s[1])<<sampleBits, int64(s[2])<<sampleBits, int64(s[3])<<sampleBits,
			int64(s[4])<<sampleBits, int64(s[5])<<sampleBits, int64(s[6])<<sampleBits, int64(s[7])<<sampleBits)
	}
	for x := range 8 {
		t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56] = forward8(
			t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56])
	}
	t[0] -= 64 * 128 << sampleBits
	for k := 63; k >= 0; k-- {
		c := (t[zigzag[k]&63]*q[k] + 1<<(reciprocalBits-1)) >> reciprocalBits
		dst[k] = int32(c)
		nonzero = nonzero<<1 | uint64(c|-c)>>63
	}
	return nonzero
}

func forward8(s0, s1, s2, s3, s4, s5, s6, s7 int64) (c0, c1, c2, c3, c4, c5, c6, c7 int64) {
	even0, even1, even2, even3 := s0+s7, s1+s6, s2+s5, s3+s4
	odd0, odd1, odd2, odd3 := s0-s7, s1-s6, s2-s5, s3-s4

	outer, inner, slope := even0+even3, even1+even2, even0-even3
	turned := (even1 - even2 + slope) * cos4 >> factorBits

	first, last := odd0+odd1, odd2+odd3
	shared := (last - first) * cos6
	low, high := (first*(cos2+cos6)+shared)>>factorBits, (last*(cos2-cos6)+shared)>>factorBits
	middle := (odd1 + odd2) * cos4 >> factorBits
	plus, minus := odd0+middle, odd0-middle
	return outer + inner, plus + low, slope + turned, minus - high, outer - inner, minus + high, slope - turned, plus - low
}
