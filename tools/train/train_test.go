package main

import (
	"image"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

func TestTheGradientIsThatOfTheLoss(t *testing.T) {
	random, s := rand.New(rand.NewPCG(1, 2)), shape{4, 4}
	noise, err := gpuresize.NewFloatImage(image.Rect(0, 0, 90, 90), 1)
	require.NoError(t, err)
	for i := range noise.Pix {
		noise.Pix[i] = random.Float32()
	}
	m, gradient, p, pair := s.newModel(), s.newModel(), s.newPass(), newPair(noise, 3, gpuresize.Keys(-0.5))
	for _, l := range m {
		l.randomize(random, 1)
	}
	batch := [tiles]tile{randomTile(pair, random), randomTile(pair, random)}
	p.run(m, gradient, batch)
	for j, l := range m {
		for parity := range 4 {
			const step = 0.01
			w := &l[0][2][parity]
			*w += step
			above := p.run(m, s.newModel(), batch)
			*w -= 2 * step
			below := p.run(m, s.newModel(), batch)
			*w += step
			want := (above - below) / (2 * step)
			assert.InDelta(t, want, gradient[j][0][2][parity], 0.03*float64(abs(want))+1e-4, "layer %d, parity %d", j, parity)
		}
	}
}

func TestTrainingLearnsAndRepeats(t *testing.T) {
	r := config{shape: shape{4, 4}, steps: 200, seed: 1, skip: regexp.MustCompile("camera"), credit: "a\nb"}
	var losses []float64
	first, err := r.train("../../testdata", func(_ int, loss float64) { losses = append(losses, loss) })
	require.NoError(t, err)
	assert.Less(t, losses[len(losses)-1]+losses[len(losses)-2], 0.95*(losses[0]+losses[1]))
	assert.Contains(t, string(first), "Trained on 1 photos")
	assert.Contains(t, string(first), "// The photos: a b\n")
	second, err := r.train("../../testdata", func(int, float64) {})
	require.NoError(t, err)
	assert.Equal(t, first, second)

	_, err = r.train(t.TempDir(), nil)
	require.ErrorContains(t, err, "no PNG file")
}
