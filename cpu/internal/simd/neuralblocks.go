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

	// A state block has a stage's signals, then its activations. A spare plane keeps the blocks around a sample out of each
	// other's cache sets.
	statePlanes = 4*(neural.Signals+neural.Hidden) + 1
	gainPlanes  = 3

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
// apart, and the taps of spatialQuads quads in three rows of state blocks. The first of those is at firstByte in each row,
// in the block to the left. The weights are in the order group, parity, quad, tap, output.
type neuralLayerRoutine func(
	n int, dst, plain, weights []float32, rows *[3][]float32, groups, plainQuads, plainBytes, spatialQuads, firstByte int)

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

// neuralLayerGo returns the routine for groups of the given size. If divides is set, its plain inputs are the sizes.
func neuralLayerGo(group int, divides bool) neuralLayerRoutine {
	return func(n int, dst, plain, weights []float32, rows *[3][]float32, groups, plainQuads, plainBytes, spatialQuads, first int) {
		for block := range n {
			in, next := planesOf(plain[block*plainBytes/4:]), weights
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
					for tap := range neural.Taps {
						term := termOf(rows, first/4/minLanes+block*statePlanes+4*q+(p^neural.TapParity(tap)), tap)
						next = addProducts(sums, next, &term)
					}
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
	for k := range sums {
		addProduct(&sums[k], weights[k], input)
	}
	return weights[len(sums):]
}

func addProduct(sum *plane, weight float32, input *plane) {
	for lane := 0; lane < minLanes; lane += 4 {
		s, v := sum[lane:lane+4], input[lane:lane+4]
		s[0], s[1], s[2], s[3] = s[0]+weight*v[0], s[1]+weight*v[1], s[2]+weight*v[2], s[3]+weight*v[3]
	}
}

// termOf returns a tap of a plane, given its index in the state blocks to the left.
func termOf(rows *[3][]float32, index, tap int) (term plane) {
	weights := &[3][3]float32{{0, 1, 0}, {1, 0, 1}, {-1, 0, 1}}
	for y, alongY := range &weights[tap/3] {
		for x, alongX := range &weights[tap%3] {
			if weight := alongX * alongY; weight != 0 {
				addProduct(&term, weight, &planesOf(rows[y])[index+x*statePlanes])
			}
		}
	}
	return term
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

// neuralMixGo computes the signals from so many of the stage before, and from the gated responses.
// The weights are in the order input, output, parity.
func neuralMixGo(n int, states, work, before, weights, biases []float32, skipped int) {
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
			add(loadLane(planesOf(before)[block*statePlanes+4*k:], lane))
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
