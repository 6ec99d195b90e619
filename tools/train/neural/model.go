package main

import (
	"math/rand/v2"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// A stage is one stage of package neural. The first has no context, and only the last has a skip that is trained.
type stage struct {
	filter, context, magnitude, gate, mix, skip *layer
	floor                                       *noiseFloor
}

type model [neural.Stages]stage

func newModel(random *rand.Rand) *model {
	paired := func(outs, ins, taps int, gain float64) *layer {
		return newLayer(outs, ins, taps, neighbour, neighbour, gain, random)
	}
	var m model
	for i := range m {
		s := &m[i]
		if i == 0 {
			s.filter = newLayer(neural.FirstFilters, adaptive.Inputs, 1, neighbour, neural.TransposedInput, 1, random)
		} else {
			s.filter = paired(neural.Filters, neural.Signals, neural.Taps, 1)
			s.context = paired(neural.Hidden, neural.Hidden, neural.Taps, 0.5).aroundIdentity()
		}
		filters := s.filter.outs
		s.magnitude = paired(neural.Hidden, filters, 1, 0.7).withBias()
		s.gate = paired(filters, neural.Hidden, 1, 0.7).withBias()
		s.floor = newNoiseFloor()
		if i < len(m)-1 {
			s.mix = paired(neural.Signals, filters, 1, 1)
		} else {
			// The outputs start small, so that training starts from the plain patch.
			s.mix = newLayer(neural.Signals, filters, 1, itself, neighbour, 0.02, random)
			s.skip = newLayer(neural.Signals, neural.Signals, 1, itself, neighbour, 0.02, random)
		}
	}
	return &m
}

func (m *model) layers() (all []*layer) {
	for _, s := range m {
		all = append(all, s.filter, s.context, s.magnitude, s.gate, s.mix, s.skip)
	}
	return slices.DeleteFunc(all, func(l *layer) bool { return l == nil })
}

func (m *model) parameters() (all []*parameter) {
	for _, l := range m.layers() {
		all = append(all, l.weights, l.bias)
	}
	for _, s := range m {
		all = append(all, s.floor.parameter)
	}
	return all
}

// build adds the network to a graph, and returns its output.
func (m *model) build(g *graph, contrasts *tensor) *tensor {
	signals, activations := contrasts, (*tensor)(nil)
	for i, s := range m {
		responses := g.convolve(s.filter, signals, nil)
		var context, skipped *tensor
		if i > 0 {
			context, skipped = g.convolve(s.context, activations, nil), signals
		}
		if s.skip != nil {
			skipped = g.convolve(s.skip, signals, nil)
		}
		activations = g.relu(g.convolve(s.magnitude, g.normalize(responses, s.floor), context))
		signals = g.convolve(s.mix, g.gate(g.convolve(s.gate, activations, nil), responses), skipped)
	}
	return signals
}
