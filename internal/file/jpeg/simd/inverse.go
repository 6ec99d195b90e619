package simd

import "math"

// The full-size transforms are Arai, Agui and Nakajima's, which take five products for eight samples and leave a factor
// on each coefficient for the quantiser to absorb. cosN is cos(N pi / 16).
const (
	cos2 = 0.9238795325112867
	cos4 = 0.7071067811865476
	cos6 = 0.3826834323650898
)

// gain returns the factor that the full-size transforms leave on a coefficient.
func gain(place int) float64 {
	// These are sqrt(2) cos(k pi / 16), but for the first.
	g := [8]float64{
		1, 1.387039845322148, 1.306562964876377, 1.175875602419359, 1, 0.785694958387102, 0.541196100146197,
		0.275899379282943,
	}
	return g[place/8] * g[place%8]
}

// A Dequantizer turns the blocks of one component into samples. It serves one goroutine. The assembly depends on its layout.
type Dequantizer struct {
	// The assembly keeps its intermediate results here.
	_ [GroupSize]float32
	// factors multiply the coefficients. lowFactors multiply the lowest ones for the second estimate of a reduced block.
	factors    [64]float32
	lowFactors [16]float32
	side       int
}

// NewDequantizer takes the steps row by row. Each block will give side by side samples: 8, 4, 2 or 1.
func NewDequantizer(steps *[64]uint16, side int) *Dequantizer {
	q := &Dequantizer{side: side}
	if side == 2 || side == 4 {
		q.setReducedFactors(steps)
		return q
	}
	for place, step := range steps {
		q.factors[place] = float32(float64(step) * gain(place) / 8)
	}
	return q
}

// RowSlack is how many bytes Inverse may overwrite after each row of samples.
const RowSlack = 8

// Inverse writes the samples of a row of whole groups.
func (s *Set) Inverse(dst []byte, stride int, groups []int16, q *Dequantizer) {
	_, _ = groups[GroupSize-1], dst[(q.side-1)*stride+len(groups)/64*q.side+RowSlack-1]
	groups = groups[:len(groups)/GroupSize*GroupSize]
	switch q.side {
	case 8:
		s.inverse8(dst, stride, groups, q)
	case 4:
		s.inverse4(dst, stride, groups, q)
	case 2:
		s.inverse2(dst, stride, groups, q)
	default:
		for x := range len(groups) / 64 {
			dst[x] = toSample(float32(float32(groups[BlockStart(x)])*q.factors[0]) + 128)
		}
	}
}

// BlockStart returns where the first coefficient of a block is, in a row of groups.
func BlockStart(block int) int { return block&^(GroupBlocks-1)*64 + block&(GroupBlocks-1) }

// round rounds halves to even. Adding 1.5 times 2^23 leaves the integer in the low bits of the float.
func round(x float32) int32 {
	const shifter = 3 << 22
	return int32(math.Float32bits(x+shifter) - math.Float32bits(shifter))
}

func toSample(x float32) byte {
	switch {
	case x < 0:
		return 0
	case x > 255:
		return 255
	}
	return byte(round(x))
}

func inverse8(dst []byte, stride int, groups []int16, q *Dequantizer) {
	const row = 8 * GroupBlocks
	var t [64]float32
	for block := range len(groups) / 64 {
		b, f := (*[GroupSize - GroupBlocks + 1]int16)(groups[BlockStart(block):]), &q.factors
		for x := range 8 {
			at := func(y int) float32 { return float32(float32(b[x*GroupBlocks+y*row]) * f[x+8*y]) }
			t[x], t[x+8], t[x+16], t[x+24], t[x+32], t[x+40], t[x+48], t[x+56] = inverseLine(
				at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7))
		}
		for y := range 8 {
			r, out := (*[8]float32)(t[8*y:]), (*[8]byte)(dst[y*stride+8*block:])
			s0, s1, s2, s3, s4, s5, s6, s7 := inverseLine(r[0]+128, r[1], r[2], r[3], r[4], r[5], r[6], r[7])
			out[0], out[1], out[2], out[3] = toSample(s0), toSample(s1), toSample(s2), toSample(s3)
			out[4], out[5], out[6], out[7] = toSample(s4), toSample(s5), toSample(s6), toSample(s7)
		}
	}
}

func inverseLine(c0, c1, c2, c3, c4, c5, c6, c7 float32) (s0, s1, s2, s3, s4, s5, s6, s7 float32) {
	sum04, diff04, sum26 := c0+c4, c0-c4, c2+c6
	turned := float32((c2-c6)*(2*cos4)) - sum26
	even0, even1, even2, even3 := sum04+sum26, diff04+turned, diff04-turned, sum04-sum26

	sum17, diff17, sum53, diff53 := c1+c7, c1-c7, c5+c3, c5-c3
	shared := float32((diff17 + diff53) * (2 * cos2))
	odd0 := sum17 + sum53
	odd1 := shared - float32(diff53*(2*(cos2+cos6))) - odd0
	odd2 := float32((sum17-sum53)*(2*cos4)) - odd1
	odd3 := shared - float32(diff17*(2*(cos2-cos6))) - odd2
	return even0 + odd0, even1 + odd1, even2 + odd2, even3 + odd3, even3 - odd3, even2 - odd2, even1 - odd1, even0 - odd0
}
