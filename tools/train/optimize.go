package main

import (
	"math"
	"math/rand/v2"
	"sync"
)

const (
	// shards is how many passes make one step. Their gradients are summed in order, so the cores do not change the result.
	shards = 8
	// These are Adam's rate at its peak, and its two decays.
	peakRate, momentum, smoothing = 0.02, 0.9, 0.99
	warmUp                        = 200
)

// fit trains a model with Adam, and reports the mean loss of each twentieth of the steps. The plain patch has about 1.
func fit(s shape, pairs []*pair, steps int, random *rand.Rand, report func(step int, loss float64)) model {
	m, mean, square := s.newModel(), s.newModel(), s.newModel()
	for i, l := range m {
		l.randomize(random, [...]float64{1, 1, 1, 0.1}[i])
	}
	m.tie()
	var passes [shards]*pass
	var gradients [shards]model
	for i := range shards {
		passes[i], gradients[i] = s.newPass(), s.newModel()
	}
	var losses [shards]float64
	for step, period := 1, max(steps/20, 1); step <= steps; step++ {
		var group sync.WaitGroup
		for i, p := range passes {
			var batch [tiles]tile
			for j := range batch {
				batch[j] = randomTile(pairs[random.IntN(len(pairs))], random)
			}
			group.Go(func() { losses[i] += float64(p.run(m, gradients[i], batch)) })
		}
		group.Wait()
		rate := peakRate * min(float64(step)/warmUp, 1) * (1 + math.Cos(math.Pi*float64(step)/float64(steps))) / 2
		m.descend(gather(gradients[:]), mean, square, rate, step)
		if step%period == 0 {
			total := 0.0
			for i, loss := range losses {
				total, losses[i] = total+loss, 0
			}
			report(step, total/float64(period*shards*tiles))
		}
	}
	return m
}

// gather moves all gradients into the first.
func gather(gradients []model) model {
	for _, other := range gradients[1:] {
		for j, l := range gradients[0] {
			l.each(func(k, i, parity int) {
				l[k][i][parity] += other[j][k][i][parity]
				other[j][k][i][parity] = 0
			})
		}
	}
	gradients[0].tie()
	return gradients[0]
}

// descend takes one step, and clears the gradient.
func (m model) descend(gradient, mean, square model, rate float64, step int) {
	meanShare, squareShare := 1-math.Pow(momentum, float64(step)), 1-math.Pow(smoothing, float64(step))
	for j, l := range m {
		l.each(func(k, i, parity int) {
			g, first, second := &gradient[j][k][i][parity], &mean[j][k][i][parity], &square[j][k][i][parity]
			*first += (1 - momentum) * (*g - *first)
			*second += (1 - smoothing) * (*g**g - *second)
			*g = 0
			l[k][i][parity] -= float32(rate * float64(*first) / meanShare / (math.Sqrt(float64(*second)/squareShare) + 1e-8))
		})
	}
}
