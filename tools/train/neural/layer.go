package main

import (
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize/internal/core/neural"
)

const conditions = neural.Conditions

// A parameter is a stack of matrices that the optimiser changes.
type parameter struct {
	values, gradient []float32
	rows, columns    int
	// twin gives for each value the one that must equal it, so that the network commutes with transposing the picture.
	twin func(i int) int
	// rate multiplies the learning rate.
	rate float64
	// origin, unless nil, is what weight decay draws the values to.
	origin []float32
}

func newParameter(matrices, rows, columns int, rate float64, twin func(int) int) *parameter {
	n := matrices * rows * columns
	return &parameter{make([]float32, n), make([]float32, n), rows, columns, twin, rate, nil}
}

func itself(i int) int { return i }

// neighbour is the quad that is the transpose of quad i, in all tensors but the first and the last.
func neighbour(i int) int { return i ^ 1 }

// tie replaces each value and its twin by their mean.
func (p *parameter) tie(values []float32) {
	for i, v := range values {
		if j := p.twin(i); j > i {
			values[i] = (v + values[j]) / 2
			values[j] = values[i]
		}
	}
}

// A layer is a convolution of quads, with 1 or 9 taps.
type layer struct {
	outs, ins, taps int
	// weights are indexed by the output's parity, its quad, the tap and the input's quad.
	weights, bias *parameter
	// adjoint has the weights of the backward pass, whose inputs and outputs are swapped.
	adjoint, adjointGradient []float32
}

// split takes an index of the weights apart.
func (l *layer) split(i int) (parity, out, tap, in int) {
	return i / (l.ins * l.taps * l.outs), i / (l.ins * l.taps) % l.outs, i / l.ins % l.taps, i % l.ins
}

// newLayer returns a layer that multiplies the size of its input by about gain.
func newLayer(outs, ins, taps int, outTwin, inTwin func(int) int, gain float64, random *rand.Rand) *layer {
	l := &layer{outs: outs, ins: ins, taps: taps, bias: &parameter{}}
	// The nine taps add up 25 samples between them.
	unit := 1 / math.Sqrt(float64(ins*(3*taps-2)))
	l.weights = newParameter(4, outs, taps*ins, math.Sqrt(unit), func(i int) int {
		parity, out, tap, in := l.split(i)
		return (((parity>>1|parity&1<<1)*outs+outTwin(out))*taps+neural.TransposedTap(tap))*ins + inTwin(in)
	})
	for i := range l.weights.values {
		l.weights.values[i] = float32(math.Sqrt2 * gain * unit * random.NormFloat64())
	}
	l.weights.tie(l.weights.values)
	n := len(l.weights.values)
	l.weights.origin, l.adjoint, l.adjointGradient = make([]float32, n), make([]float32, n), make([]float32, n)
	return l
}

// aroundIdentity makes the layer a residual one: it starts from, and decays to, passing its input on.
func (l *layer) aroundIdentity() *layer {
	for i := range l.weights.values {
		if _, out, tap, in := l.split(i); tap == 0 && in == out {
			l.weights.values[i]++
			l.weights.origin[i] = 1
		}
	}
	return l
}

func (l *layer) withBias() *layer {
	l.bias = newParameter(1, l.outs, conditions, 1, func(i int) int { return neighbour(i/conditions)*conditions + i%conditions })
	return l
}

// eachAdjoint calls f with the index of each weight, its index in the adjoint, and the sign between the two.
func (l *layer) eachAdjoint(f func(i, j int, sign float32)) {
	for i := range l.adjoint {
		parity, out, tap, in := l.split(i)
		odd := neural.TapParity(tap)
		f(i, (((parity^odd)*l.ins+in)*l.taps+tap)*l.outs+out, [...]float32{1, -1, -1, 1}[odd])
	}
}

// A noiseFloor has the logarithms of its value at no denoising, and of its slope.
type noiseFloor struct{ *parameter }

func newNoiseFloor() *noiseFloor {
	f := &noiseFloor{newParameter(2, 1, 1, 0.5, itself)}
	f.set(3.0/255, 12.0/255)
	return f
}

func (f *noiseFloor) set(base, slope float32) {
	f.values[0], f.values[1] = float32(math.Log(float64(base))), float32(math.Log(float64(slope)))
}

func (f *noiseFloor) terms() (base, slope float32) {
	return float32(math.Exp(float64(f.values[0]))), float32(math.Exp(float64(f.values[1])))
}
