package main

import (
	"math"
	"math/rand/v2"
)

const (
	batch        = 8
	learningRate = 0.011
	weightDecay  = 0.012
	warmUpSteps  = 200
	// fineTuningRate multiplies the learning rate of a run that starts from trained weights.
	fineTuningRate = 0.1
)

// A trainer holds the state of a training run.
type trainer struct {
	model  *model
	corpus *corpus
	random *rand.Rand
	// second runs a slightly changed copy of an example.
	first, second *pass
	optimizers    map[*parameter][]*soap
	// usualNorm is a running mean of the gradient's norm.
	usualNorm float64
	// fineTuning penalises the sensitivity of every example, and not of one in each batch.
	fineTuning bool
	progress
}

// A progress sums up the steps since it was last reset.
type progress struct {
	// gain is the sum over tiles of the gain over plain bicubic, in decibels.
	gain  float64
	tiles int
	// sensitivity is the most that an output moved for a change of one level in the source.
	sensitivity float32
}

func newTrainer(c *corpus, random *rand.Rand) *trainer {
	m := newModel(random)
	t := &trainer{model: m, corpus: c, random: random, first: newPass(m), second: newPass(m), optimizers: map[*parameter][]*soap{}}
	for _, p := range m.parameters() {
		for i := 0; i < len(p.values); i += p.rows * p.columns {
			t.optimizers[p] = append(t.optimizers[p], newSoap(p.rows, p.columns))
		}
	}
	return t
}

// differentiate sets the parameters' gradients to the sum of those of the backward passes that run makes.
func (m *model) differentiate(run func()) {
	for _, p := range m.parameters() {
		clear(p.gradient)
	}
	for _, l := range m.layers() {
		l.eachAdjoint(func(i, j int, sign float32) { l.adjoint[j] = sign * l.weights.values[i] })
		clear(l.adjointGradient)
	}
	run()
	for _, l := range m.layers() {
		l.eachAdjoint(func(i, j int, sign float32) { l.weights.gradient[i] = sign * l.adjointGradient[j] })
	}
}

func (t *trainer) runBatch() {
	for i := range batch {
		e := t.corpus.example(t.random)
		t.first.loss(e)
		if e.photo {
			const floor = 1e-6
			t.gain += 10 * math.Log10(float64((t.first.plainSquares+floor)/(t.first.squares+floor)))
			t.tiles++
		}
		if e.photo && (i == 0 || t.fineTuning) {
			t.sensitivity = max(t.sensitivity, penalizeSensitivity(t.first, t.second, t.random))
			t.second.back()
		}
		t.first.back()
	}
}

// clip scales down a gradient that is far larger than those before it.
func (t *trainer) clip(parameters []*parameter) {
	sum := 0.0
	for _, p := range parameters {
		for _, g := range p.gradient {
			sum += float64(g) * float64(g)
		}
	}
	norm := math.Sqrt(sum)
	if t.usualNorm == 0 {
		t.usualNorm = norm
	}
	if limit := 2.5 * t.usualNorm; norm > limit {
		for _, p := range parameters {
			for i := range p.gradient {
				p.gradient[i] *= float32(limit / norm)
			}
		}
		norm = limit
	}
	t.usualNorm += (norm - t.usualNorm) / 20
}

// step takes one of so many steps. The learning rate rises, then falls to 0 in a straight line.
func (t *trainer) step(step, steps int) {
	t.model.differentiate(t.runBatch)
	parameters := t.model.parameters()
	t.clip(parameters)
	rate := learningRate * min(float64(step+1)/warmUpSteps, 1-float64(step)/float64(steps))
	if t.fineTuning {
		rate *= fineTuningRate
	}
	for _, p := range parameters {
		p.tie(p.gradient)
		for i, origin := range p.origin {
			p.values[i] -= float32(rate*p.rate*weightDecay) * (p.values[i] - origin)
		}
		n := p.rows * p.columns
		for i, optimizer := range t.optimizers[p] {
			optimizer.step(p.values[i*n:][:n], p.gradient[i*n:][:n], rate*p.rate)
		}
		p.tie(p.values)
	}
}
