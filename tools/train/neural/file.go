package main

import (
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// eachStored visits the values of package neural's weights.bin in order, with the factor that each is stored with. The back
// ends do not halve their butterflies, so the factors make up for it.
func (m *model) eachStored(visit func(factor float32, value *float32)) {
	values := func(factor float32, values []float32) {
		for i := range values {
			visit(factor, &values[i])
		}
	}
	weights := func(factor float32, l *layer) {
		if l == nil {
			return
		}
		w := l.weights.values
		for i := range w {
			visit(factor, &w[i%4*len(w)/4+i/4])
		}
	}
	for i, s := range m {
		filterFactor, skip := float32(0.5), s.skip
		if i == 0 {
			filterFactor = 0.25
		} else if skip == nil {
			skip = newLayer(neural.Signals, neural.Signals, 1, itself, itself, 0, rand.New(rand.NewPCG(0, 0))).aroundIdentity()
		}
		weights(filterFactor, s.filter)
		weights(0.25, s.context)
		weights(0.125, s.magnitude)
		weights(0.5, s.gate)
		weights(0.5, s.mix)
		weights(1, skip)
		values(0.25, s.magnitude.bias.values)
		values(0.5, s.gate.bias.values)
		base, slope := s.floor.terms()
		floor := []float32{base, slope}
		if values(1, floor); floor[0] != base || floor[1] != slope {
			s.floor.set(floor[0], floor[1])
		}
	}
}

func (m *model) encode() (file []byte) {
	m.eachStored(func(factor float32, value *float32) {
		file = binary.LittleEndian.AppendUint32(file, math.Float32bits(factor**value))
	})
	return file
}

func (m *model) decode(file []byte) error {
	if len(file) != len(m.encode()) {
		return errors.New("the weights are for a network of another shape")
	}
	m.eachStored(func(factor float32, value *float32) {
		*value, file = math.Float32frombits(binary.LittleEndian.Uint32(file))/factor, file[4:]
	})
	return nil
}
