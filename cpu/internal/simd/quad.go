package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// NetworkNodes is the most nodes that go through a Network together. A row's last block is always whole.
const NetworkNodes = 64

// Activations is the scratch memory of a running Network. The zero value is ready for use. tools/simdgen depends on its
// layout.
type Activations[T Sample] struct {
	// The inputs, the magnitudes of the responses, and the gates use temp in turn. Only the assembly uses factors.
	temp, responses, hidden, factors []T
	memory                           []T
}

// checkRows returns the number of nodes, for rows of dst with the given samples for each. It panics where assembly would
// overrun a row.
func (net *Network[T]) checkRows(dst [][]T, samples int, luma, alpha []T, offsets []int) int {
	n := len(dst[0]) / samples
	padded := (n + NetworkNodes - 1) / NetworkNodes * NetworkNodes
	for _, row := range dst {
		_ = row[:samples*padded][n-1]
	}
	for _, offset := range offsets[:1+pairRows*net.inputs] {
		_ = luma[offset : offset+padded]
	}
	if len(alpha) > 0 {
		_ = alpha[:cap(luma)]
	}
	return n
}

// reset sizes the activations. The Go routines take one node at a time.
func (a *Activations[T]) reset(s *Set, net *Network[T]) {
	pair := pairRows * max(s.vector*blockVectors/sizeOf[T](), 1)
	temp := max(net.inputs, net.filters)
	a.memory = Scratch(a.memory, (temp+net.filters+net.hidden+1)*pair)
	rest := a.memory
	take := func(pairs int) (part []T) {
		part, rest = rest[:pairs*pair], rest[pairs*pair:]
		return part
	}
	a.temp, a.responses, a.hidden, a.factors = take(temp), take(net.filters), take(net.hidden), take(1)
}

// RunFloatNetwork fills dst with the corrections of f, fx, fy and fxy for a row of nodes. offsets are indices into luma:
// first that of the first node, then those of its four neighbours for each input. alpha is nil or laid out like luma.
// With it, a neighbour of the node's colour differs by 0 whatever their alphas. All rows need capacity up to a multiple
// of NetworkNodes.
//
// It is the only routine that fuses its multiply-adds. The Go version rounds each twice, to float64 first, which
// changes the last bit of about one result in a thousand million.
func (s *Set) RunFloatNetwork(
	dst *[4][]float32, luma, alpha []float32, offsets []int, net *Network[float32], a *Activations[float32],
) {
	a.reset(s, net)
	s.floatNetwork(net.checkRows(dst[:], 1, luma, alpha, offsets), dst, luma, alpha, offsets, net, a)
}

// butterfly is the 4-point Hadamard transform, which converts between mirror images and parities. See package adaptive.
func butterfly[T Sample](a, b, c, d T) (T, T, T, T) {
	a, b, c, d = a+b, a-b, c+d, c-d
	return a + c, b + d, a - c, b - d
}

// magnitudes gives dst the parities of the absolute values of four mirror images.
func magnitudes[T Sample](dst, q []T) {
	dst[0], dst[1], dst[2], dst[3] = butterfly(max(q[0], -q[0]), max(q[1], -q[1]), max(q[2], -q[2]), max(q[3], -q[3]))
}

// mix takes the sums and differences of the pairs' mixed rows, as Model describes. From halved ones it gives parities.
func mix[T Sample](rows []T) {
	for k := 0; k < len(rows); k += pairRows {
		r := rows[k:][:pairRows]
		r[0], r[4], r[3], r[7] = r[0]+r[4], r[0]-r[4], r[3]+r[7], r[3]-r[7]
	}
}

// rectify applies a ReLU to the mirror images of one node's quads, which it takes and leaves as parities.
func rectify[T Sample](quads []T) {
	for k := 0; k < len(quads); k += 4 {
		q := quads[k:][:4]
		a, b, c, d := butterfly(q[0], q[1], q[2], q[3])
		q[0], q[1], q[2], q[3] = butterfly(max(a, 0), max(b, 0), max(c, 0), max(d, 0))
	}
}

// floatLayer computes a layer for one node from the first terms, and returns the others. It overwrites src.
func floatLayer(dst, src []float32, group int, terms []layerTerm) []layerTerm {
	mix(src)
	for sum := range len(dst) / group {
		var a, b, c, d, e, f float32
		count := 1 + terms[0].more
		for j := range terms[:count] {
			w, v := &terms[j].weights, float64(src[uint32(terms[j].row)/rowUnits])
			a, b, c, d = fused(w[0], v, a), fused(w[1], v, b), fused(w[2], v, c), fused(w[3], v, d)
			if group > hiddenGroup {
				e, f = fused(w[4], v, e), fused(w[5], v, f)
			}
		}
		storeSum(dst, sum, []float32{a, b, c, d, e, f}[:group])
		terms = terms[count:]
	}
	mix(dst)
	return terms
}

func fused(weight uint32, v float64, sum float32) float32 {
	return float32(float64(math.Float32frombits(weight))*v + float64(sum))
}

func storeSum[T Sample](dst []T, sum int, outputs []T) {
	dst = dst[firstRow(sum, len(outputs)):]
	for k, v := range outputs {
		dst[k*pairRows] = v
	}
}

func floatNetworkGo(
	n int, dst *[4][]float32, luma, alpha []float32, offsets []int, net *Network[float32], a *Activations[float32],
) {
	luma, alpha = luma[:cap(luma)], alpha[:cap(alpha)]
	temp, responses, hidden, gates := a.temp, a.responses, a.hidden, a.temp[:len(a.responses)]
	for x := range n {
		centre, centreAlpha := luma[offsets[0]+x], float32(1)
		if alpha != nil {
			centreAlpha = alpha[offsets[0]+x]
			scale := 1 / max(centreAlpha, -centreAlpha, 1)
			centre, centreAlpha = float32(centre*scale), centreAlpha*scale
		}
		difference := func(offset int) float32 {
			if alpha == nil {
				return luma[offset+x] - centre
			}
			return float32(centreAlpha*luma[offset+x]) - float32(centre*alpha[offset+x])
		}
		for k := range 2 * net.inputs {
			q, o := temp[4*k:][:4], offsets[1+4*k:][:4]
			q[0], q[1], q[2], q[3] = butterfly(difference(o[0]), difference(o[1]), difference(o[2]), difference(o[3]))
		}

		terms, total := floatLayer(responses, temp[:pairRows*net.inputs], filterGroup, net.terms), float32(adaptive.Epsilon)
		for k := range 2 * net.filters {
			r := responses[4*k:][:4]
			r[0], r[1], r[2], r[3] = butterfly(r[0], r[1], r[2], r[3])
			magnitudes(temp[4*k:], r)
			total += temp[4*k]
		}
		terms = floatLayer(hidden, temp[:len(responses)], hiddenGroup, terms)
		rectify(hidden)
		floatLayer(gates, hidden, filterGroup, terms)

		var sums, v [4]float32
		share := 1 / total
		for k := range 2 * net.filters {
			g, r := gates[4*k:][:4], responses[4*k:][:4]
			v[0], v[1], v[2], v[3] = butterfly(g[0], g[1], g[2], g[3])
			v[0], v[1], v[2], v[3] = butterfly(
				float32(v[0]*share*r[0]), float32(v[1]*share*r[1]), float32(v[2]*share*r[2]), float32(v[3]*share*r[3]))
			for p, weight := range net.outputs[4*k:][:4] {
				sums[p] += float32(weight * v[p])
			}
		}
		dst[0][x], dst[1][x], dst[2][x], dst[3][x] = sums[0], sums[1], sums[2], sums[3]
	}
}

// RunFixedNetwork is RunFloatNetwork in 16-bit fixed point. Luma is 8-bit with LumaBits, and at most its alpha, which
// has 15 fraction bits and is math.MaxInt16 where opaque. Each correction, where white is 1, is multiplied by its scale,
// rounded and saturated. The first row of dst alternates f and fx, and the second fy and fxy.
func (s *Set) RunFixedNetwork(
	dst *[2][]int16, scales *[4]float32, luma, alpha []int16, offsets []int, net *Network[int16], a *Activations[int16],
) {
	a.reset(s, net)
	s.fixedNetwork(net.checkRows(dst[:], 2, luma, alpha, offsets), dst, scales, luma, alpha, offsets, net, a)
}

// fixedLayer is floatLayer in fixed point. It halves what it mixes. A sum may wrap around on its way, as long as its
// mirror images fit.
func fixedLayer(dst, src []int16, group int, terms []layerTerm) []layerTerm {
	for k := 0; k < len(src); k += 4 {
		src[k], src[k+3] = mulRound(src[k], 1<<14), mulRound(src[k+3], 1<<14)
	}
	mix(src)
	for sum := range len(dst) / group {
		var a, b, c, d, e, f int16
		count := 1 + terms[0].more
		for j := range terms[:count] {
			w, v := &terms[j].weights, src[uint32(terms[j].row)/rowUnits]
			a, b = a+mulRound(int16(w[0]), v), b+mulRound(int16(w[1]), v)
			c, d = c+mulRound(int16(w[2]), v), d+mulRound(int16(w[3]), v)
			if group > hiddenGroup {
				e, f = e+mulRound(int16(w[4]), v), f+mulRound(int16(w[5]), v)
			}
		}
		storeSum(dst, sum, []int16{a, b, c, d, e, f}[:group])
		terms = terms[count:]
	}
	mix(dst)
	return terms
}

func fixedNetworkGo(
	n int, dst *[2][]int16, scales *[4]float32, luma, alpha []int16, offsets []int, net *Network[int16], a *Activations[int16],
) {
	luma, alpha = luma[:cap(luma)], alpha[:cap(alpha)]
	temp, responses, hidden, gates := a.temp, a.responses, a.hidden, a.temp[:len(a.responses)]
	for x := range n {
		centre := offsets[0] + x
		difference := func(offset int) int16 {
			if alpha == nil {
				return luma[offset+x] - luma[centre]
			}
			return mulRound(alpha[centre], luma[offset+x]) - mulRound(luma[centre], alpha[offset+x])
		}
		for k := range 2 * net.inputs {
			q, o := temp[4*k:][:4], offsets[1+4*k:][:4]
			q[0], q[1], q[2], q[3] = butterfly(difference(o[0]), difference(o[1]), difference(o[2]), difference(o[3]))
		}

		terms, total, largest := fixedLayer(responses, temp[:pairRows*net.inputs], filterGroup, net.terms), int32(1), int16(1)
		for k := range 2 * net.filters {
			r, factor := responses[4*k:][:4], net.narrowing[k/2][0]
			r[0], r[1], r[2], r[3] = butterfly(r[0], r[1], r[2], r[3])
			for p, v := range r {
				r[p] = mulRound(v, factor)
			}
			magnitudes(temp[4*k:], r)
			largest = max(largest, temp[4*k])
		}
		terms = fixedLayer(hidden, temp[:len(responses)], hiddenGroup, terms)
		for k, weight := range net.totals {
			total += int32(weight) * int32(temp[k*pairRows]) // the layer has mixed this row, and rounded it up
		}
		rectify(hidden)
		fixedLayer(gates, hidden, filterGroup, terms)

		// A gate times a response shrinks with the square of the contrast, and would round to nothing in faint areas.
		// So the responses are first multiplied by the largest whole gain that fits, which share takes out again.
		gain := roundFloat(maxMagnitude/float32(largest) - 0.5)
		share := 1 / (float32(gain) * float32(total))
		var sums [4]int32
		var v [4]int16
		for k := range 2 * net.filters {
			g, r := gates[4*k:][:4], responses[4*k:][:4]
			v[0], v[1], v[2], v[3] = butterfly(g[0], g[1], g[2], g[3])
			v[0], v[1], v[2], v[3] = butterfly(
				mulRound(v[0], gain*r[0]), mulRound(v[1], gain*r[1]), mulRound(v[2], gain*r[2]), mulRound(v[3], gain*r[3]))
			for p := range v {
				sums[p] += int32(net.outputs[outputIndex(k, p)]) * int32(v[p])
			}
		}
		for p, sum := range sums {
			dst[p/2][2*x+p%2] = roundFloat(float32(sum) * share * (net.units[p] * scales[p]))
		}
	}
}

// roundFloat rounds halves to even, and saturates. v must fit an int32.
func roundFloat(v float32) int16 { return saturate(int32(math.RoundToEven(float64(v)))) }
