package simd

import "github.com/gpuresize/gpuresize/internal/core/adaptive"

// UnitSamples is how many nodes go through the model of the method "adaptive" together: a block of the widest set,
// and few enough for all layers to stay in the first-level cache.
const UnitSamples = 64

// A Quad is one of package adaptive's for each of those nodes.
type Quad [4][UnitSamples]float32

// butterfly is that of package adaptive.
func butterfly(a, b, c, d float32) (float32, float32, float32, float32) {
	a, b, c, d = a+b, a-b, c+d, c-d
	return a + c, b + d, a - c, b - d
}

// Contrast gives the parities of how each node's neighbours differ from it. The first offset is the node's in luma and
// the next four are for each quad. With alpha, a neighbour of the node's colour differs by 0 whatever their alphas.
func (s *Set) Contrast(dst []Quad, luma, alpha []float32, offsets []int) {
	for _, offset := range offsets[:1+4*len(dst)] {
		_ = luma[offset : offset+UnitSamples]
	}
	if _ = dst[0]; alpha != nil {
		alpha = alpha[:cap(luma)]
	}
	s.contrast(dst, luma, alpha, offsets)
}

func contrastGo(dst []Quad, luma, alpha []float32, offsets []int) {
	luma = luma[:cap(luma)]
	for n := range UnitSamples {
		centre, cover := luma[offsets[0]+n], float32(1)
		if alpha != nil {
			cover = alpha[offsets[0]+n]
			share := 1 / max(cover, -cover, 1)
			centre, cover = centre*share, cover*share
		}
		differs := func(offset int) float32 {
			if alpha == nil {
				return luma[offset+n] - centre
			}
			return float32(cover*luma[offset+n]) - float32(centre*alpha[offset+n])
		}
		for k := range dst {
			q, o := &dst[k], offsets[1+4*k:]
			q[0][n], q[1][n], q[2][n], q[3][n] = butterfly(differs(o[0]), differs(o[1]), differs(o[2]), differs(o[3]))
		}
	}
}

// Mix is a layer: it weighs each parity of the sources apart. It has a multiple of 4 outputs. A source with a weight
// of 0 may be skipped, and must have that weight for all of them.
//
// It alone fuses its multiply-adds. The twin rounds each twice, to float64 first, which changes the last bit of about one
// in a thousand million.
func (s *Set) Mix(dst, src []Quad, weights [][4]float32) {
	_, _, _ = dst[(len(dst)-1)|3], src[0], weights[len(dst)*len(src)-1]
	s.mix(dst, src, weights, 16*len(src))
}

func mixGo(dst, src []Quad, weights [][4]float32, _ int) {
	clear(dst)
	for k := range dst {
		for i := range src {
			for p, weight := range weights[k*len(src)+i] {
				out := &dst[k][p]
				for n, v := range &src[i][p] {
					out[n] = float32(float64(weight)*float64(v) + float64(out[n]))
				}
			}
		}
	}
}

// Rectify turns parities into mirror images in place. Then it multiplies the negative ones by a slope from -1 to 0,
// and gives the parities of that in dst, which may be quads. Total gets the sum of the even ones.
func (s *Set) Rectify(dst, quads []Quad, slope *float32, total *[UnitSamples]float32) {
	_ = dst[len(quads)-1]
	s.rectify(dst, quads, slope, total)
}

func rectifyGo(dst, quads []Quad, slope *float32, total *[UnitSamples]float32) {
	bend := func(v float32) float32 { return max(v, *slope*v) }
	for n := range total {
		total[n] = adaptive.Epsilon
		for k := range quads {
			q, out := &quads[k], &dst[k]
			q[0][n], q[1][n], q[2][n], q[3][n] = butterfly(q[0][n], q[1][n], q[2][n], q[3][n])
			out[0][n], out[1][n], out[2][n], out[3][n] = butterfly(bend(q[0][n]), bend(q[1][n]), bend(q[2][n]), bend(q[3][n]))
			total[n] += out[0][n]
		}
	}
}

// Gate multiplies the responses, which are mirror images, by those of the gates over the total, and takes the
// parities of that through a layer with one output.
func (s *Set) Gate(dst *Quad, gates, responses []Quad, weights [][4]float32, total *[UnitSamples]float32) {
	_, _ = responses[len(gates)-1], weights[len(gates)-1]
	s.gate(dst, gates, responses, weights, total)
}

func gateGo(dst *Quad, gates, responses []Quad, weights [][4]float32, total *[UnitSamples]float32) {
	*dst = Quad{}
	for n := range total {
		share := 1 / total[n]
		for k := range gates {
			var v [4]float32
			v[0], v[1], v[2], v[3] = butterfly(gates[k][0][n], gates[k][1][n], gates[k][2][n], gates[k][3][n])
			for p := range v {
				v[p] = float32(v[p] * share * responses[k][p][n])
			}
			v[0], v[1], v[2], v[3] = butterfly(v[0], v[1], v[2], v[3])
			for p := range v {
				dst[p][n] += float32(weights[k][p] * v[p])
			}
		}
	}
}
