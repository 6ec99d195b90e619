package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// rowPairs holds the taps of a vertical pass that reads bytes, which takes its rows two at a time.
type rowPairs struct {
	// scaled means that the weights are for simd.Set.SumScaledBytes.
	scaled bool
	// The pairs of output y are those from starts[y] up to starts[y+1].
	starts []int32
	pairs  []rowPair
}

type rowPair struct {
	rows    [2]int32
	weights simd.Pair
}

func (p *rowPairs) of(y int) []rowPair { return p.pairs[p.starts[y]:p.starts[y+1]] }

func (p *rowPairs) bytes() int { return 4*len(p.starts) + 16*len(p.pairs) }

// eachPair calls add with each two weights that are not 0, and their rows. An odd one is paired with a weight of 0.
func eachPair[W int16 | float32](first int32, weights []W, add func(rows [2]int32, weights [2]W)) {
	open := -1
	for k, w := range weights {
		switch {
		case w == 0:
		case open < 0:
			open = k
		default:
			add([2]int32{first + int32(open), first + int32(k)}, [2]W{weights[open], w})
			open = -1
		}
	}
	if open >= 0 {
		add([2]int32{first + int32(open), first + int32(open)}, [2]W{weights[open], 0})
	}
}

// exactPairs returns the pairs of weights that are in fixed point already.
func exactPairs(t *fixedTaps) rowPairs {
	p := rowPairs{starts: make([]int32, 1, len(t.first)+1), pairs: make([]rowPair, 0, len(t.first)*(t.width+1)/2)}
	for y, first := range t.first {
		_, weights := t.of(y)
		eachPair(first, weights, func(rows [2]int32, w [2]int16) {
			p.pairs = append(p.pairs, rowPair{rows, simd.ExactPair(w[0], w[1])})
		})
		p.starts = append(p.starts, int32(len(p.pairs)))
	}
	return p
}

// scaledPairs returns the taps as scaled pairs, their gain and error, and the most pairs of one output. Where an output's
// weights would be off by more than maxError, its worst pairs get a second one with what they lack.
func scaledPairs(t *plan.Taps, maxError float64) (p rowPairs, bound fixedTaps, most int) {
	p = rowPairs{true, make([]int32, 1, len(t.First)+1), make([]rowPair, 0, len(t.First)*(t.Width+1)/2)}
	bound = fixedTaps{width: t.Width, first: t.First}
	var lacking [][2]float64
	for y, first := range t.First {
		start, gain := len(p.pairs), 0.0
		lacking = lacking[:0]
		add := func(rows [2]int32, w [2]float64) [2]float64 {
			pair, actual := simd.ScaledPair(w)
			p.pairs = append(p.pairs, rowPair{rows, pair})
			return [2]float64{w[0] - actual[0], w[1] - actual[1]}
		}
		eachPair(first, t.Of(y), func(rows [2]int32, w [2]float32) {
			lacking = append(lacking, add(rows, [2]float64{float64(w[0]), float64(w[1])}))
			gain += math.Abs(float64(w[0])) + math.Abs(float64(w[1]))
		})
		total, worst := weightError(lacking)
		for i := 0; total > maxError && i < len(lacking); i++ {
			lacking[worst] = add(p.pairs[start+worst].rows, lacking[worst])
			total, worst = weightError(lacking)
		}
		p.starts, most = append(p.starts, int32(len(p.pairs))), max(most, len(p.pairs)-start)
		bound.gain, bound.weightError = max(bound.gain, gain), max(bound.weightError, total)
	}
	return p, bound, most
}

// weightError returns the error of some weights as errorBound counts it, and the pair that has most. Since they need not sum
// to 1, it includes the error of their sum, which moves mid-grey.
func weightError(errors [][2]float64) (total float64, worst int) {
	sum, largest := 0.0, 0.0
	for i, e := range errors {
		size := math.Abs(e[0]) + math.Abs(e[1])
		if total, sum = total+size, sum+e[0]+e[1]; size > largest {
			largest, worst = size, i
		}
	}
	return total + math.Abs(sum), worst
}
