package simd

import (
	"math"
	"slices"
	"sync"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Neural runs the network of package neural on rows of samples, a stage at a time. The caller keeps the rows.
//
// It cuts a row into as many segments as a plane has lanes. Block i has sample i of each segment, in one plane for each value
// of a sample. So a sample's neighbours are in the same lane of the next blocks, every load is aligned, and a stage reads
// and writes memory in order. Each row has a few more blocks at both ends, with the samples of the adjoining segments.
//
// Its results are the same bits for every width of row and every set but the portable one, which fuses no multiply-add.
type Neural struct {
	set *Set
	// columns is the number of samples that have a result.
	columns, lanes, blocks int
	biases                 [neural.Stages]neural.Biases
	work, gains            []float32
	// window is an argument of the routines, which would be allocated if it were local.
	window [2*adaptive.Radius + 1][]float32
}

// stageMargin is the number of samples at each end of a row that only feed later stages.
const stageMargin = neural.Stages - 1

// neuralWeights has the weights of each stage, in the order that its routine reads them.
var neuralWeights = sync.OnceValue(func() (stages *[neural.Stages][]float32) {
	stages = new([neural.Stages][]float32)
	for s, l := range neural.Weights() {
		filter := layerWeights(signedGroup, neural.Layer{Outs: l.Filter.Outs}, pairedQuad, l.Filter)
		if s == 0 {
			filter = layerWeights(signedGroup, l.Filter, neural.TransposedInput, neural.Layer{})
		}
		stages[s] = slices.Concat(filter, layerWeights(neural.Hidden, l.Magnitude, pairedQuad, l.Context),
			layerWeights(signedGroup, l.Gate, pairedQuad, neural.Layer{}))
		for _, layer := range []neural.Layer{l.Skip, l.Mix} {
			for i := range layer.Ins * layer.Outs {
				stages[s] = append(stages[s], layer.Weights[i%layer.Outs*layer.Ins+i/layer.Outs][:]...)
			}
		}
	}
	return stages
})

// layerWeights returns the weights of a blockLayer. twin gives the twin of each plain input.
func layerWeights(group int, plain neural.Layer, twin func(int) int, spatial neural.Layer) (weights []float32) {
	for i := range 4 * plain.Outs / group {
		first, p := i/4*group, i%4
		add := func(l neural.Layer, own, twin int) {
			weight := func(k, input int) float32 { return l.Weights[(first+k)*l.Ins+input][p] }
			if !isPaired(p) {
				for k := range group {
					weights = append(weights, weight(k, own))
				}
				return
			}
			share := float32(0.5)
			if own == twin {
				share = 0.25 // such an input is added to itself
			}
			for _, sign := range []float32{1, -1} {
				for k := 0; k < group; k += 2 {
					weights = append(weights, share*(weight(k, own)+sign*weight(k, twin)))
				}
			}
		}
		for quad := range plain.Ins {
			if !isPaired(p) || quad <= twin(quad) {
				add(plain, quad, twin(quad))
			}
		}
		quads := spatial.Ins / neural.Taps
		for term := range spatial.Ins {
			if quad, tap := term/neural.Taps, term%neural.Taps; !isPaired(p) || quad%2 == 0 {
				add(spatial, tap*quads+quad, neural.TransposedTap(tap)*quads+pairedQuad(quad))
			}
		}
	}
	return weights
}

// Reset prepares for rows that give so many results, with the method's parameters.
func (n *Neural) Reset(set *Set, columns int, denoise, aliasing float64) {
	n.set, n.columns, n.lanes = set, columns, max(2*set.vector/4, minLanes)
	n.blocks, n.biases = (columns+2*stageMargin-1)/n.lanes+1, neural.BiasesFor(denoise, aliasing)
	n.work = Scratch(n.work, workPlanes*n.lanes)
	n.gains = Scratch(n.gains, n.blocks*gainPlanes*n.lanes)
}

// InputSamples returns the length of a row that Pack fills.
func (n *Neural) InputSamples() int { return (n.blocks + 2*adaptive.Radius) * inputPlanes * n.lanes }

// StateSamples returns the length of a row that a stage fills.
func (n *Neural) StateSamples() int { return (n.blocks + 2) * statePlanes * n.lanes }

// Pack fills a row of inputs from pixels of one or four channels, which go neural.Radius past the results at each end.
// weighted means that the fourth channel is alpha.
func (n *Neural) Pack(dst, pixels []float32, channels int, weighted bool) {
	lanes, step, last := n.lanes, n.blocks, n.columns+2*neural.Radius-1
	for block := range n.blocks + 2*adaptive.Radius {
		plane := func(i int) []float32 { return dst[(block*inputPlanes+i)*lanes:][:lanes] }
		luma, alpha := plane(inputLuma), plane(inputAlpha)
		if channels == 1 {
			for lane := range luma {
				luma[lane], alpha[lane] = pixels[min(lane*step+block, last)], 1
			}
			continue
		}
		red, green, blue, peak := plane(inputChroma), plane(inputChroma+1), plane(inputChroma+2), plane(inputPeak)
		for lane := range luma {
			p := (*[4]float32)(pixels[4*min(lane*step+block, last):])
			r, g, b, a := p[0], p[1], p[2], p[3]
			if !weighted {
				a = 1
			}
			y := pixel.LumaRed*r + pixel.LumaGreen*g + pixel.LumaBlue*b
			luma[lane], alpha[lane], red[lane], green[lane], blue[lane], peak[lane] = y, a, r-y, g-y, b-y, peakOf(r, g, b)
		}
	}
}

// peakOf returns the largest magnitude. It compares bits, since the comparison of floats takes a slow path for NaN.
func peakOf(a, b, c float32) float32 {
	return math.Float32frombits(max(math.Float32bits(a)<<1, math.Float32bits(b)<<1, math.Float32bits(c)<<1) >> 1)
}

// First fills a row of states with the first stage, given the rows of inputs around it.
func (n *Neural) First(dst []float32, rows *[2*adaptive.Radius + 1][]float32) {
	for i, row := range rows {
		n.window[i] = row[:n.InputSamples()]
	}
	n.set.neuralFirst(n.blocks, dst[statePlanes*n.lanes:n.StateSamples()], n.work, neuralWeights()[0], &n.biases[0], &n.window)
	n.join(dst)
}

// Next fills a row of states with a later stage, given three rows of the stage before.
func (n *Neural) Next(stage int, dst []float32, rows *[3][]float32) {
	for i, row := range rows {
		n.window[i] = row[:n.StateSamples()]
	}
	states := dst[statePlanes*n.lanes : n.StateSamples()]
	n.set.neuralNext(n.blocks, states, n.work, neuralWeights()[stage], &n.biases[stage], (*[3][]float32)(n.window[:]))
	n.join(dst)
}

// join fills the block at each end of a row of states from the other end, one lane over. The lane that has no segment
// beside it gets a value of another plane, which spoils only the margin.
func (n *Neural) join(states []float32) {
	size := statePlanes * n.lanes
	copy(states[1:size], states[n.blocks*size:])
	copy(states[(n.blocks+1)*size:][:size-1], states[size+1:])
}

// segment returns the lanes of a block that hold results, and the column of the first.
func (n *Neural) segment(block int) (first, end, x int) {
	lanesBefore := func(column int) int { return (column + stageMargin - block + n.blocks - 1) / n.blocks }
	first = lanesBefore(0)
	return first, lanesBefore(n.columns), first*n.blocks + block - stageMargin
}

// outputs returns a block's planes of signals from the last stage's states, and its alpha from the same row's inputs.
func (n *Neural) outputs(block int, states, inputs []float32) (signals, alpha []float32) {
	return states[(block+1)*statePlanes*n.lanes:], inputs[((block+adaptive.Radius)*inputPlanes+inputAlpha)*n.lanes:]
}

// fade returns the factor on the outputs of a sample with the given alpha.
func fade(alpha float32) float32 {
	if size := abs32(alpha); size < neural.MinAlpha {
		return size / neural.MinAlpha
	}
	return 1
}

// Denoise adds the last stage's denoising, times a factor, to the colours of the pixels that have results.
func (n *Neural) Denoise(pixels []float32, channels int, factor float32, states, inputs []float32) {
	for block := range n.blocks {
		signals, alpha := n.outputs(block, states, inputs)
		for lane, end, x := n.segment(block); lane < end; lane, x = lane+1, x+n.blocks {
			if v := factor * fade(alpha[lane]) * signals[4*n.lanes+lane]; channels == 1 {
				pixels[x] += v
			} else {
				p := pixels[4*x : 4*x+3]
				p[0], p[1], p[2] = p[0]+v, p[1]+v, p[2]+v
			}
		}
	}
}

// Corrections fills rows of pixels with the corrections of f, fx, fy and fxy, given the last stage's states and the rows of
// inputs around them. Those of a fourth channel are 0.
func (n *Neural) Corrections(dst *[4][]float32, channels int, states []float32, rows *[2*neural.GainRadius + 1][]float32) {
	lanes := n.lanes
	if channels > 1 {
		for i, row := range rows {
			n.window[i] = row[(adaptive.Radius-neural.GainRadius)*inputPlanes*lanes : n.InputSamples()]
		}
		n.set.neuralGains(n.blocks, n.gains, (*[len(rows)][]float32)(n.window[:]))
	}
	for block := range n.blocks {
		signals, alpha := n.outputs(block, states, rows[neural.GainRadius])
		first, end, x := n.segment(block)
		if first >= end {
			continue
		}
		plane := func(planes []float32, i int) []float32 { return planes[i*lanes+first:][:end-first] }
		if channels == 1 {
			for part, row := range dst {
				for i, v := range plane(signals, part) {
					row[x+i*n.blocks] = v
				}
			}
			continue
		}
		gains := n.gains[block*gainPlanes*lanes:]
		red, green, blue := plane(gains, 0), plane(gains, 1), plane(gains, 2)
		for i, a := range plane(alpha, 0) {
			if f := fade(a); f != 1 {
				red[i], green[i], blue[i] = f*red[i], f*green[i], f*blue[i]
			}
		}
		for part, row := range dst {
			spread(row[4*x:], 4*n.blocks, plane(signals, part), red, green, blue)
		}
	}
}

// spread fills pixels that lie step samples apart with values times each colour's gain. Inlined, its loop would
// run out of registers.
//
//go:noinline
func spread(dst []float32, step int, values, red, green, blue []float32) {
	red, green, blue = red[:len(values)], green[:len(values)], blue[:len(values)]
	for i, v := range values {
		p := dst[i*step : i*step+4 : i*step+4]
		p[0], p[1], p[2], p[3] = v*red[i], v*green[i], v*blue[i], 0
	}
}
