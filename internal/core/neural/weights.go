package neural

import (
	_ "embed" // for the weights
	"encoding/binary"
	"math"
	"sync"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// weightFile is little-endian float32s. Each stage has its layers in the order of Layers' fields, then the weights of the
// conditions for each hidden bias and each gate bias, then its noise floor at no denoising and the floor's slope.
//
//go:embed weights.bin
var weightFile string

// A Layer maps Ins quads to Outs quads, each parity on its own. The terms of a 3x3 layer are in the order of their taps,
// then of their quads.
type Layer struct {
	Outs, Ins int
	// Weights has the four parities' weights of output o and input i at o*Ins + i.
	Weights [][4]float32
}

// Layers are the weights of a stage. The first stage's Context and Skip have no inputs.
type Layers struct{ Filter, Context, Magnitude, Gate, Mix, Skip Layer }

// Biases are the part of a stage that depends on the method's parameters. A bias is added to the even parity of its quad.
type Biases struct {
	Hidden [Hidden]float32
	// Gate has one for each of the stage's filters, and then zeros.
	Gate  [FirstFilters]float32
	Floor float32
}

type network struct {
	layers [Stages]Layers
	hidden [Stages][Hidden][Conditions]float32
	gate   [Stages][FirstFilters][Conditions]float32
	floor  [Stages][2]float32
}

var trained = sync.OnceValue(func() *network {
	rest := weightFile
	read := func(values []float32) {
		for i := range values {
			values[i], rest = math.Float32frombits(binary.LittleEndian.Uint32([]byte(rest[:4]))), rest[4:]
		}
	}
	layer := func(outs, ins int) Layer {
		l := Layer{outs, ins, make([][4]float32, outs*ins)}
		for i := range l.Weights {
			read(l.Weights[i][:])
		}
		return l
	}
	var n network
	for s := range Stages {
		filters, terms, context, skipped := Filters, Taps*Signals, Taps*Hidden, Signals
		if s == 0 {
			filters, terms, context, skipped = FirstFilters, adaptive.Inputs, 0, 0
		}
		n.layers[s] = Layers{
			Filter: layer(filters, terms), Context: layer(Hidden, context), Magnitude: layer(Hidden, filters),
			Gate: layer(filters, Hidden), Mix: layer(Signals, filters), Skip: layer(Signals, skipped),
		}
		for i := range Hidden {
			read(n.hidden[s][i][:])
		}
		for i := range filters {
			read(n.gate[s][i][:])
		}
		read(n.floor[s][:])
	}
	if rest != "" {
		panic("neural: weights.bin is for a larger network")
	}
	return &n
})

// Weights returns the layers of each stage, which must not be changed.
func Weights() *[Stages]Layers { return &trained().layers }

// BiasesFor returns the biases of each stage for the method's parameters.
func BiasesFor(denoise, aliasing float64) (biases [Stages]Biases) {
	n, conditions := trained(), ConditionsOf(denoise, aliasing)
	weigh := func(weights *[Conditions]float32) float32 {
		sum := 0.0
		for i, c := range conditions {
			sum += float64(weights[i]) * float64(c)
		}
		return float32(sum)
	}
	for s := range biases {
		for i := range Hidden {
			biases[s].Hidden[i] = weigh(&n.hidden[s][i])
		}
		for i := range FirstFilters {
			biases[s].Gate[i] = weigh(&n.gate[s][i])
		}
		biases[s].Floor = float32(float64(n.floor[s][0]) + denoise*float64(n.floor[s][1]))
	}
	return biases
}
