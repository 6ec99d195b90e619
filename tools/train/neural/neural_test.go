package main

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var samples = []string{"../../../testdata"}

func short(t *testing.T, steps int) config {
	return config{steps: steps, seed: 1, skip: regexp.MustCompile("^$"), out: filepath.Join(t.TempDir(), "weights.bin")}
}

func TestGradientsMatchDifferences(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	pictures, err := short(t, 1).load(samples, random)
	require.NoError(t, err)
	m := newModel(random)
	for _, l := range []*layer{m[len(m)-1].mix, m[len(m)-1].skip} {
		for i := range l.weights.values {
			l.weights.values[i] *= 50 // so that the loss depends on the network far above rounding errors
		}
	}
	p, e := newPass(m), pictures.example(random)
	for !e.photo || e.denoise == 0 || e.aliasing == 0 {
		e = pictures.example(random)
	}
	m.differentiate(func() { p.loss(e); p.back() })
	for n, parameter := range m.parameters() {
		if len(parameter.values) == 0 {
			continue
		}
		norm := 0.0
		for _, g := range parameter.gradient {
			norm = math.Hypot(norm, float64(g))
		}
		step := 3e-3
		lossAfter := func(distance float64) float64 {
			for i, g := range parameter.gradient {
				parameter.values[i] += float32(distance / norm * float64(g))
			}
			return float64(p.loss(e))
		}
		assert.InDelta(t, norm, (lossAfter(step)-lossAfter(-2*step))/(2*step), 0.05*norm+1e-4, "parameter %d", n)
		lossAfter(step)
	}
}

func TestTheWeightsInUseSurviveARoundTrip(t *testing.T) {
	file, err := os.ReadFile("../../../internal/core/neural/weights.bin")
	require.NoError(t, err)
	m := newModel(rand.New(rand.NewPCG(1, 0)))
	require.ErrorContains(t, m.decode(file[4:]), "another shape")
	require.NoError(t, m.decode(file))
	floats := func(file []byte) []float32 {
		values := make([]float32, len(file)/4)
		_, err := binary.Decode(file, binary.LittleEndian, values)
		require.NoError(t, err)
		return values
	}
	assert.InDeltaSlice(t, floats(file), floats(m.encode()), 1e-7)
}

func TestTrainingIsSeeded(t *testing.T) {
	weights := func(seed uint64) []byte {
		c := short(t, 2)
		c.seed = seed
		require.NoError(t, c.train(samples, func(int, progress) {}))
		file, err := os.ReadFile(c.out)
		require.NoError(t, err)
		return file
	}
	first := weights(1)
	assert.Equal(t, first, weights(1))
	assert.NotEqual(t, first, weights(2))
}
