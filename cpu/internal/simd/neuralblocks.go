package simd

import (
	"math"
	"unsafe"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// These give the layout of each kind of block, in planes. A quad is four planes. tools/simdgen has the same constants.
const (
	// An input block has luma, alpha, each colour minus luma, and the largest magnitude of a colour.
	inputLuma, inputAlpha, inputChroma, inputPeak, inputPlanes = 0, 1, 2, 5, 6

	// A state block has a stage's signals, then its activations.
	statePlanes = 4 * (neural.Signals + neural.Hidden)
	// A term block has three quads for each of a state's: its taps along y. The layers take the taps along x.
	termPlanes = 3 * statePlanes
	gainPlanes = 3

	// A work block has what lasts only for one stage. Its sizes hold the contrasts before, and the gates afterwards. They
	// are not divided: the hidden layer multiplies their sum by the share, which takes fewer products.
	workResponses = 0
	workSizes     = workResponses + 4*neural.FirstFilters
	workHidden    = workSizes + 4*neural.FirstFilters
	workShare     = workHidden + 4*neural.Hidden
	workPlanes    = workShare + 1
)

const (
	// minLanes is the number of samples in a plane, unless two vectors hold more.
	minLanes = 16
	// signedGroup is the number of filters or gates that share each load of an input.
	signedGroup = 4
	// minGainDivisor replaces neural.GainEpsilon where scaling that has left 0.
	minGainDivisor = 1e-30
)

// A neuralLayerRoutine fills groups of quads in n work blocks. Its inputs are plainQuads quads of blocks that lie plainBytes
// apart, and the three taps along x of spatialQuads quads of term blocks, which start one block to the left. The weights are in
// the order group, parity, input, output.
type neuralLayerRoutine func(n int, dst, plain, spatial, weights []float32, groups, plainQuads, plainBytes, spatialQuads int)

type plane = [minLanes]float32

func planesOf(blocks []float32) []plane {
	return unsafe.Slice((*plane)(unsafe.Pointer(unsafe.SliceData(blocks))), len(blocks)/minLanes)
}

// laneQuad is one lane of a quad.
type laneQuad [4]float32

func loadLane(q []plane, lane int) laneQuad {
	return laneQuad{q[0][lane], q[1][lane], q[2][lane], q[3][lane]}
}

func (q laneQuad) store(dst []plane, lane int) {
	dst[0][lane], dst[1][lane], dst[2][lane], dst[3][lane] = q[0], q[1], q[2], q[3]
}

func (q laneQuad) butterfly() laneQuad {
	a, b, c, d := q[0]+q[1], q[0]-q[1], q[2]+q[3], q[2]-q[3]
	return laneQuad{a + c, b + d, a - c, b - d}
}

func abs32(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// An inputWindow is the rows of input blocks around one lane of one block. Each row starts as many blocks to the left of
// block 0 as there are rows above the middle one.
type inputWindow struct {
	rows        [][]float32
	block, lane int
}

func (w inputWindow) sample(plane, dx, dy int) float32 {
	radius := len(w.rows) / 2
	return w.rows[radius+dy][((w.block+radius+dx)*inputPlanes+plane)*minLanes+w.lane]
}

// contrast returns how a neighbour differs in one plane. It divides first, so that it overflows only if the result does.
func (w inputWindow) contrast(plane, dx, dy int) float32 {
	alpha := w.sample(inputAlpha, 0, 0)
	divisor := max(abs32(alpha), neural.MinAlpha)
	return alpha/divisor*w.sample(plane, dx, dy) - w.sample(plane, 0, 0)/divisor*w.sample(inputAlpha, dx, dy)
}

// neuralContrastsGo fills the sizes with the first stage's inputs.
func neuralContrastsGo(n int, work []float32, rows *[2*adaptive.Radius + 1][]float32) {
	for i := range n * minLanes {
		w := inputWindow{rows[:], i / minLanes, i % minLanes}
		for k, offset := range adaptive.Offsets {
			var q laneQuad
			for p := range q {
				o := adaptive.Mirrored(offset, p)
				q[p] = w.contrast(inputLuma, o.X, o.Y)
			}
			q.butterfly().store(planesOf(work)[w.block*workPlanes+workSizes+4*k:], w.lane)
		}
	}
}

// neuralGainsGo computes each colour's gain. It scales the contrasts by a power of two, so that their squares do not overflow.
func neuralGainsGo(n int, dst []float32, rows *[2*neural.GainRadius + 1][]float32) {
	const radius, side = neural.GainRadius, 2*neural.GainRadius + 1
	for i := range n * minLanes {
		w, peak := inputWindow{rows[:], i / minLanes, i % minLanes}, float32(1)
		for k := range side * side {
			peak = max(peak, w.sample(inputPeak, k%side-radius, k/side-radius))
		}
		scale := 1 / math.Float32frombits(math.Float32bits(peak)&(0xff<<23))
		divisor := scale*neural.GainEpsilon*scale + minGainDivisor
		var gains [gainPlanes]float32
		for k := range side * side {
			dx, dy := k%side-radius, k/side-radius
			if dx == 0 && dy == 0 {
				continue
			}
			weight, luma := float32(neural.GainWeight(dx, dy)), scale*w.contrast(inputLuma, dx, dy)
			divisor += weight * luma * luma
			for c := range gains {
				chroma := scale * w.contrast(inputChroma+c, dx, dy)
				gains[c] += weight * luma * chroma
				divisor += weight * neural.GainDamping * chroma * chroma
			}
		}
		for c, gain := range gains {
			planesOf(dst)[w.block*gainPlanes+c][w.lane] = 1 + gain/divisor
		}
	}
}

// neuralTermsGo makes term blocks from three rows of state blocks.
func neuralTermsGo(n int, dst, above, at, below []float32) {
	up, centre, down := planesOf(above), planesOf(at), planesOf(below)
	for i := range n * statePlanes {
		p, terms := i%4, planesOf(dst)[i/4*12:]
		terms[p] = centre[i]
		for lane := range minLanes {
			terms[4+p][lane], terms[8+(p^2)][lane] = down[i][lane]+up[i][lane], down[i][lane]-up[i][lane]
		}
	}
}

// neuralLayerGo returns the routine for groups of the given size. If divides is set, its plain inputs are the sizes.
func neuralLayerGo(group int, divides bool) neuralLayerRoutine {
	return func(n int, dst, plain, spatial, weights []float32, groups, plainQuads, plainBytes, spatialQuads int) {
		for block := range n {
			in, terms, next := planesOf(plain[block*plainBytes/4:]), planesOf(spatial), weights
			for i := range 4 * groups {
				var memory [neural.Hidden]plane
				p, sums := i%4, memory[:group]
				for q := range plainQuads {
					next = addProducts(sums, next, &in[4*q+p])
				}
				for k := 0; divides && k < group*minLanes; k++ {
					sums[k/minLanes][k%minLanes] *= in[workShare-workSizes][k%minLanes]
				}
				for q := range spatialQuads {
					next = addTaps(sums, next, terms[block*termPlanes+4*q:], p)
				}
				for k := range sums {
					planesOf(dst)[block*workPlanes+4*(i/4*group+k)+p] = sums[k]
				}
			}
		}
	}
}

// addProducts adds an input to each sum, and returns the weights that are left.
func addProducts(sums []plane, weights []float32, input *plane) []float32 {
	for k, weight := range weights[:len(sums)] {
		sum := &sums[k]
		for lane := 0; lane < minLanes; lane += 4 {
			s, v := sum[lane:lane+4], input[lane:lane+4]
			s[0], s[1], s[2], s[3] = s[0]+weight*v[0], s[1]+weight*v[1], s[2]+weight*v[2], s[3]+weight*v[3]
		}
	}
	return weights[len(sums):]
}

// addTaps is addProducts for parity p of a quad's three taps along x, given that quad in the block to the left.
func addTaps(sums []plane, weights []float32, left []plane, p int) []float32 {
	var even, odd plane
	right := left[2*termPlanes:]
	for lane := range minLanes {
		even[lane], odd[lane] = right[p][lane]+left[p][lane], right[p^1][lane]-left[p^1][lane]
	}
	return addProducts(sums, addProducts(sums, addProducts(sums, weights, &left[termPlanes+p]), &even), &odd)
}

// neuralSizesGo turns the responses into mirror images, and sets the sizes and the share. floor has the noise floor, and 1
// over the number of responses.
func neuralSizesGo(n int, work []float32, quads int, floor *[2]float32) {
	for i := range n * minLanes {
		block, lane, total := planesOf(work)[i/minLanes*workPlanes:], i%minLanes, float32(0)
		for k := range quads {
			r := loadLane(block[workResponses+4*k:], lane).butterfly()
			r.store(block[workResponses+4*k:], lane)
			sizes := laneQuad{abs32(r[0]), abs32(r[1]), abs32(r[2]), abs32(r[3])}.butterfly()
			sizes.store(block[workSizes+4*k:], lane)
			total += sizes[0]
		}
		block[workShare][lane] = 1 / (floor[0] + total*floor[1])
	}
}

// neuralRectifyGo turns the hidden layer's sums into activations.
func neuralRectifyGo(n int, states, work, biases []float32) {
	for i := range n * minLanes {
		block, lane := i/minLanes, i%minLanes
		for k, bias := range biases {
			q := loadLane(planesOf(work)[block*workPlanes+workHidden+4*k:], lane)
			q[0] += bias
			q = q.butterfly()
			q = laneQuad{max(q[0], 0), max(q[1], 0), max(q[2], 0), max(q[3], 0)}
			q.butterfly().store(planesOf(states)[block*statePlanes+4*(neural.Signals+k):], lane)
		}
	}
}

// neuralMixGo computes the signals from so many skipped ones, which are in the term blocks, and from the gated responses.
// The weights are in the order input, output, parity.
func neuralMixGo(n int, states, work, terms, weights, biases []float32, skipped int) {
	for i := range n * minLanes {
		block, lane, next := i/minLanes, i%minLanes, weights
		var sums [4 * neural.Signals]float32
		add := func(q laneQuad) {
			for k := range sums {
				sums[k] += next[k] * q[k%4]
			}
			next = next[len(sums):]
		}
		for k := range skipped {
			add(loadLane(planesOf(terms)[block*termPlanes+12*k:], lane))
		}
		for k, bias := range biases {
			own := planesOf(work)[block*workPlanes+4*k:]
			gates, r := loadLane(own[workSizes:], lane), loadLane(own[workResponses:], lane)
			gates[0] += bias
			gates = gates.butterfly()
			add(laneQuad{gates[0] * r[0], gates[1] * r[1], gates[2] * r[2], gates[3] * r[3]}.butterfly())
		}
		for k, sum := range sums {
			planesOf(states)[block*statePlanes+k][lane] = sum
		}
	}
}
