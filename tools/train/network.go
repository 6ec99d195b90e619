package main

import (
	"image"
	"math"
	"slices"
	"unsafe"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// A model is the layers filter, hide, gate and out; or something for each of their weights, such as its gradient.
type model [4]layer

// A shape is the quads in a model's layers, each an even number.
type shape struct{ filters, hidden int }

func (s shape) newModel() model {
	return model{
		newLayer(s.filters, adaptive.Inputs), newLayer(s.hidden, s.filters), newLayer(s.filters, s.hidden), newLayer(1, s.filters),
	}
}

// tie shares weights so that the model treats a transposed picture as it does the original.
func (m model) tie() {
	offsets := adaptive.Offsets[:]
	m[0].tie(func(i int) int { return slices.Index(offsets, image.Pt(offsets[i].Y, offsets[i].X)) })
	for _, l := range m[1:] {
		l.tie(func(i int) int { return i ^ 1 })
	}
}

// A pass holds the activations of a forward pass, which backpropagation needs. The names of gradients start with d.
type pass struct {
	input, response, magnitudes, active, mixed, gate, gated, output []quad
	total                                                           [nodes]float32
	d, dResponse, dHidden, dOutput                                  []quad
}

func (s shape) newPass() *pass {
	wide, narrow := func() []quad { return make([]quad, s.filters) }, func() []quad { return make([]quad, s.hidden) }
	return &pass{
		input: make([]quad, adaptive.Inputs), output: make([]quad, 1), dOutput: make([]quad, 1),
		response: wide(), magnitudes: wide(), gate: wide(), gated: wide(), d: wide(), dResponse: wide(),
		active: narrow(), mixed: narrow(), dHidden: narrow(),
	}
}

// run returns the tiles' summed loss, and adds its gradient to the one given.
func (p *pass) run(m, gradient model, batch [tiles]tile) (loss float32) {
	for i, t := range batch {
		t.load(p.input, i*tileNodes)
	}
	butterfly(p.input, p.input)
	p.forward(m)
	for i, t := range batch {
		loss += t.loss(&p.dOutput[0], &p.output[0], i*tileNodes)
	}
	p.backward(m, gradient)
	return loss
}

func flat(q []quad) []float32 { return unsafe.Slice(&q[0][0][0], len(q)*4*nodes) }

const signBit = 1 << 31

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ signBit) }

// signed returns v times the sign of s, without a branch that would be taken at random.
func signed(v, s float32) float32 {
	return math.Float32frombits(math.Float32bits(v) ^ math.Float32bits(s)&signBit)
}

func (p *pass) forward(m model) {
	m[0].forward(p.response, p.input)
	butterfly(p.response, p.response)
	magnitudes, response := flat(p.magnitudes), flat(p.response)
	for i, v := range response {
		magnitudes[i] = abs(v)
	}
	butterfly(p.magnitudes, p.magnitudes)
	m[1].forward(p.active, p.magnitudes)
	butterfly(p.active, p.active)
	mixed := flat(p.mixed)
	for i, v := range flat(p.active) {
		mixed[i] = (v + abs(v)) / 2
	}
	butterfly(p.mixed, p.mixed)
	m[2].forward(p.gate, p.mixed)
	butterfly(p.gate, p.gate)
	gated := flat(p.gated)
	for i, g := range flat(p.gate) {
		gated[i] = g * response[i]
	}
	butterfly(p.gated, p.gated)
	m[3].forward(p.output, p.gated)
	for n := range nodes {
		p.total[n] = adaptive.Epsilon
		for k := range p.magnitudes {
			p.total[n] += p.magnitudes[k][0][n] / float32(len(p.magnitudes))
		}
		for parity := range 4 {
			p.output[0][parity][n] /= p.total[n]
		}
	}
}

func (p *pass) backward(m, gradient model) {
	var dTotal [nodes]float32
	response, dResponse := flat(p.response), flat(p.dResponse)
	for n := range nodes {
		for parity := range 4 {
			p.dOutput[0][parity][n] /= p.total[n]
			dTotal[n] -= p.dOutput[0][parity][n] * p.output[0][parity][n] / float32(len(p.magnitudes))
		}
	}
	m[3].backward(gradient[3], p.d, p.dOutput, p.gated)
	butterfly(p.d, p.d)
	dGate, gate := flat(p.d), flat(p.gate)
	for i, d := range dGate {
		dGate[i], dResponse[i] = d*response[i], d*gate[i]
	}
	butterfly(p.d, p.d)
	m[2].backward(gradient[2], p.dHidden, p.d, p.mixed)
	butterfly(p.dHidden, p.dHidden)
	dHidden := flat(p.dHidden)
	for i, v := range flat(p.active) {
		dHidden[i] = (dHidden[i] + signed(dHidden[i], v)) / 2
	}
	butterfly(p.dHidden, p.dHidden)
	m[1].backward(gradient[1], p.d, p.dHidden, p.magnitudes)
	for k := range p.d {
		blas.Saxpy(nodes, 1, dTotal[:], 1, p.d[k][0][:], 1)
	}
	butterfly(p.d, p.d)
	for i, d := range flat(p.d) {
		dResponse[i] += signed(d, response[i])
	}
	butterfly(p.dResponse, p.dResponse)
	m[0].backward(gradient[0], nil, p.dResponse, p.input)
}
