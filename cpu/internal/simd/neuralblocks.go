package simd

import (
	"math"
	"unsafe"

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

	// The work has what lasts only for one block. Its sizes hold the contrasts before, and the gates afterwards. They
	// are not divided: the hidden layer multiplies their sum by the share, which takes fewer products.
	workResponses = 0
	workSizes     = workResponses + 4*neural.FirstFilters
	workHidden    = workSizes + 4*neural.FirstFilters
	workShare     = workHidden + 4*neural.Hidden
	// The rest is for the vector routines: a plane for spilled registers, and three columns. A column has the sums of a
	// block's states above and below, then their differences.
	workSpill   = workShare + 1
	workColumns = workSpill + 1
	workPlanes  = workColumns + 3*2*statePlanes
)

const (
	// minLanes is the number of samples in a plane, unless two vectors hold more.
	minLanes = 16
	// signedGroup is the number of filters or gates that share each load of an input.
	signedGroup = 4
	// minGainDivisor replaces neural.GainEpsilon where scaling that has left 0.
	minGainDivisor = 1e-30
)

// stageBiases has a name of this package, for the generated declarations.
type stageBiases = neural.Biases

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
