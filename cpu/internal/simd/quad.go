package simd

import "github.com/gpuresize/gpuresize/internal/core/adaptive"

// QuadNodes is the number of nodes that go through the neural network of the method "adaptive" together. It is one
// block of the widest set, and few enough for all layers to stay in the L1 cache.
const QuadNodes = 64

// A Quad holds one quad, as package adaptive defines it, for each of QuadNodes nodes.
type Quad [4][QuadNodes]float32

// butterfly is the 4-point Hadamard transform, which converts between mirror images and parities. See package adaptive.
func butterfly(a, b, c, d float32) (float32, float32, float32, float32) {
	a, b, c, d = a+b, a-b, c+d, c-d
	return a + c, b + d, a - c, b - d
}

// Contrast computes the network's inputs: the parities of the differences between each node and its neighbours. offsets
// are indices into luma: first the node's own, then four for each quad. With alpha, a neighbour of the node's colour
// differs by 0 whatever their alphas.
func (s *Set) Contrast(dst []Quad, luma, alpha []float32, offsets []int) {
	for _, offset := range offsets[:1+4*len(dst)] {
		_ = luma[offset : offset+QuadNodes]
	}
	if _ = dst[0]; alpha != nil {
		alpha = alpha[:cap(luma)]
	}
	s.contrast(dst, luma, alpha, offsets)
}

func contrastGo(dst []Quad, luma, alpha []float32, offsets []int) {
	luma = luma[:cap(luma)]
	for n := range QuadNodes {
		centre, centreAlpha := luma[offsets[0]+n], float32(1)
		if alpha != nil {
			centreAlpha = alpha[offsets[0]+n]
			scale := 1 / max(centreAlpha, -centreAlpha, 1)
			centre, centreAlpha = centre*scale, centreAlpha*scale
		}
		difference := func(offset int) float32 {
			if alpha == nil {
				return luma[offset+n] - centre
			}
			return float32(centreAlpha*luma[offset+n]) - float32(centre*alpha[offset+n])
		}
		for k := range dst {
			q, o := &dst[k], offsets[1+4*k:]
			q[0][n], q[1][n], q[2][n], q[3][n] = butterfly(difference(o[0]), difference(o[1]), difference(o[2]), difference(o[3]))
		}
	}
}

// Mix is a fully connected layer, with separate weights for each parity. It has a multiple of 4 outputs. A source with
// a weight of 0 may be skipped, and must have that weight for all outputs.
//
// It is the only routine that fuses its multiply-adds. The Go version rounds each twice, to float64 first, which
// changes the last bit of about one result in a thousand million.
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

// Rectify is the activation function. It turns parities into mirror images in place, multiplies the negative ones by a
// slope from -1 to 0, and writes the parities of that to dst, which may be quads. total receives the sum of the even
// parities.
func (s *Set) Rectify(dst, quads []Quad, slope *float32, total *[QuadNodes]float32) {
	_ = dst[len(quads)-1]
	s.rectify(dst, quads, slope, total)
}

func rectifyGo(dst, quads []Quad, slope *float32, total *[QuadNodes]float32) {
	relu := func(v float32) float32 { return max(v, *slope*v) }
	for n := range total {
		total[n] = adaptive.Epsilon
		for k := range quads {
			q, out := &quads[k], &dst[k]
			q[0][n], q[1][n], q[2][n], q[3][n] = butterfly(q[0][n], q[1][n], q[2][n], q[3][n])
			out[0][n], out[1][n], out[2][n], out[3][n] = butterfly(relu(q[0][n]), relu(q[1][n]), relu(q[2][n]), relu(q[3][n]))
			total[n] += out[0][n]
		}
	}
}

// Gate is the output layer. It multiplies the responses, which are mirror images, by the gates' mirror images divided
// by total, and passes the parities of that through a fully connected layer with one output.
func (s *Set) Gate(dst *Quad, gates, responses []Quad, weights [][4]float32, total *[QuadNodes]float32) {
	_, _ = responses[len(gates)-1], weights[len(gates)-1]
	s.gate(dst, gates, responses, weights, total)
}

func gateGo(dst *Quad, gates, responses []Quad, weights [][4]float32, total *[QuadNodes]float32) {
	*dst = Quad{}
	for n := range total {
		scale := 1 / total[n]
		for k := range gates {
			var v [4]float32
			v[0], v[1], v[2], v[3] = butterfly(gates[k][0][n], gates[k][1][n], gates[k][2][n], gates[k][3][n])
			for p := range v {
				v[p] = float32(v[p] * scale * responses[k][p][n])
			}
			v[0], v[1], v[2], v[3] = butterfly(v[0], v[1], v[2], v[3])
			for p := range v {
				dst[p][n] += float32(weights[k][p] * v[p])
			}
		}
	}
}
