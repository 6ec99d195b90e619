package simd

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// anyModel returns a model of random sizes, in which some inputs have no weights for some parities.
func anyModel(a generator) *Model {
	layer := func(outputs, inputs int) [][4]float32 {
		weights, unused := make([][4]float32, outputs*inputs), a.Uint32()&a.Uint32()
		for i := range weights {
			for p := range 4 {
				if unused>>((4*(i%inputs)+p)%32)&1 == 0 {
					weights[i][p] = 2*a.Float32() - 1
				}
			}
		}
		return weights
	}
	inputs, filters, hidden := 2+2*a.IntN(3), 12+12*(a.IntN(5)/4), 8+8*(a.IntN(5)/4)
	m := &Model{layer(filters, inputs), layer(hidden, filters), layer(filters, hidden), make([][4]float32, filters)}
	for k := range m.Outputs {
		m.Outputs[k] = [4]float32(row(a, 4, anyFloat))
	}
	return m
}

// anyFixedNetwork returns a network whose responses fit their ranges. Its other layers may wrap around, which all sets
// do alike.
func anyFixedNetwork(a generator) *Network[int16] {
	m := anyModel(a)
	filters := len(m.Outputs)
	bounds := func(quads int, bound float64) []float64 { return slices.Repeat([]float64{bound}, quads/2) }
	inputs, hidden := len(m.Filters)/filters, len(m.Hidden)/filters
	response := 16 * float64(inputs)
	return NewFixedNetwork(m, &Ranges{
		Responses: bounds(filters, response), Magnitudes: bounds(filters, 4*response),
		Hidden: bounds(hidden, 900), Gates: bounds(filters, 2000),
	})
}

func wholeBlocks(n int) int { return (n + NetworkNodes - 1) / NetworkNodes * NetworkNodes }

// networkRows returns rows for n nodes, with just the capacity that a network may overwrite.
func networkRows[T Sample](a generator, count, samples, n int, next func(generator) T) [][]T {
	all := rows(a, count, samples*wholeBlocks(n), next)
	for i := range all {
		all[i] = all[i][:samples*n]
	}
	return all
}

func networkInputs[T Sample](a generator, n int, net *Network[T], next func(generator) T) (luma, alpha []T, offsets []int) {
	const reach = 5
	for range 1 + pairRows*net.inputs {
		offsets = append(offsets, a.IntN(reach+1))
	}
	if luma = row(a, wholeBlocks(n)+reach, next); n%2 == 1 {
		alpha = row(a, len(luma), next)
	}
	return luma, alpha, offsets
}

// guardedActivations returns activations whose memory is placed like a row.
func guardedActivations[T Sample](s *Set, a generator, net *Network[T]) *Activations[T] {
	var sized Activations[T]
	sized.reset(s, net)
	return &Activations[T]{memory: scratch(a, sized.memory)}
}

// The assembly would write past the activations of a layer that is not whole groups.
func TestAModelOfOtherSizesIsRefused(t *testing.T) {
	prepare := func(inputs, filters, hidden int) func() {
		weights := func(n int) [][4]float32 { return make([][4]float32, n*filters) }
		return func() { NewFloatNetwork(&Model{weights(inputs), weights(hidden), weights(hidden), weights(1)}) }
	}
	assert.NotPanics(t, prepare(2, 24, 16))
	for _, wrong := range []func(){prepare(3, 12, 8), prepare(2, 16, 8), prepare(2, 12, 12)} {
		assert.Panics(t, wrong)
	}
}
