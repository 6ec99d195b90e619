package simd

import "math"

// A reduced block has two estimates. The means of the samples that each new one covers, which libjpeg takes, blur and
// alias. A small transform of the lowest coefficients does neither, and is 3 to 7 dB nearer to the full decode once both
// are shrunk, but it rings, and clipped ringing would darken text on white. So each block moves from the means toward
// that estimate as far as it can without clipping.

// tan2 is tan(pi / 8), the one factor in the transform of four samples.
const tan2 = cos6 / cos2

// alias returns the frequency that k becomes when eight samples are averaged down to side, or -1 if it cancels out.
func alias(k, side int) int {
	if k != 0 && k%side == 0 {
		return -1
	}
	return min(k%(2*side), 2*side-k%(2*side))
}

func (q *Dequantizer) setReducedFactors(steps *[64]uint16) {
	// Each is a frequency's share of the first sample, over the weight that reducedLine gives it there.
	var mean, low [8]float64
	for k := range 8 {
		scale, n := 0.5, 8/q.side
		switch alias(k, q.side) {
		case 0:
			scale = math.Sqrt(0.125)
		case 3:
			scale /= tan2
		}
		for x := range n {
			mean[k] += scale * math.Cos(float64((2*x+1)*k)*math.Pi/16) / float64(n)
		}
		low[k] = scale * math.Cos(float64(n*k)*math.Pi/16)
	}
	for place, step := range steps {
		x, y := place%8, place/8
		q.factors[place] = float32(float64(step) * mean[x] * mean[y])
		if x < q.side && y < q.side {
			q.lowFactors[y*q.side+x] = float32(float64(step) * low[x] * low[y])
		}
	}
}

func inverseReduced(dst []byte, stride int, groups []int16, q *Dequantizer) {
	side := q.side
	var aliases [8]int
	for k := range aliases {
		aliases[k] = alias(k, side)
	}
	for block := range len(groups) / 64 {
		b := groups[BlockStart(block):]
		// The means are centred on the middle of the range, and detail is the other estimate less the means.
		means, detail := [16]float32{0.5}, [16]float32{}
		for place, factor := range &q.factors {
			if x, y := aliases[place%8], aliases[place/8]; x >= 0 && y >= 0 {
				means[y*side+x] += float32(float32(b[place*GroupBlocks]) * factor)
			}
		}
		for y := range side {
			for x := range side {
				if i := y*side + x; i > 0 {
					detail[i] = float32(float32(b[(8*y+x)*GroupBlocks])*q.lowFactors[i]) - means[i]
				}
			}
		}
		for _, t := range [][]float32{means[:], detail[:]} {
			for x := range side {
				reducedLine(t[x:], side, side)
			}
			for y := range side {
				reducedLine(t[y*side:], 1, side)
			}
		}
		share := shareInRange(means[:], detail[:side*side])
		for y := range side {
			for x := range side {
				dst[y*stride+block*side+x] = toSample(float32(detail[y*side+x]*share) + means[y*side+x] + 127.5)
			}
		}
	}
}

// shareInRange returns how much of the detail the means can take. A sample may pass the range by one level, so that the noise
// of a white block does not count.
func shareInRange(means, detail []float32) float32 {
	excess := float32(1)
	for i, d := range detail {
		mean := means[i]
		if math.Signbit(float64(d)) {
			mean, d = -mean, -d
		}
		excess = max(excess, d/max(128.5-mean, 1))
	}
	return 1 / excess
}

// reducedLine transforms two or four coefficients that lie step apart, in place.
func reducedLine(t []float32, step, side int) {
	c0, c1 := t[0], t[step]
	if side == 2 {
		t[0], t[step] = c0+c1, c0-c1
		return
	}
	c2, c3 := t[2*step], t[3*step]
	even0, even1, odd0, odd1 := c0+c2, c0-c2, c1+float32(c3*tan2), float32(c1*tan2)-c3
	t[0], t[step], t[2*step], t[3*step] = even0+odd0, even1+odd1, even1-odd1, even0-odd0
}
