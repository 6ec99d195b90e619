package main

import (
	"math"
	"math/rand/v2"
	"sync"
)

const (
	// shards is how many passes make one step. Their gradients are summed in order, so the cores do not change the result.
	shards = 8
	// These are Adam's peak learning rate and the decay rates of its two moments.
	peakLearningRate, beta1, beta2 = 0.02, 0.9, 0.99
	warmUpSteps                    = 200
)

// optimize trains a model with Adam, and reports the mean loss of each twentieth of the steps. Plain bicubic has a loss
// of about 1.
func optimize(s shape, pairs []*pair, steps int, random *rand.Rand, report func(step int, loss float64)) model {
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
		rate := peakLearningRate * min(float64(step)/warmUpSteps, 1) * (1 + math.Cos(math.Pi*float64(step)/float64(steps))) / 2
		m.adamStep(sumGradients(gradients[:]), mean, square, rate, step)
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

// sumGradients adds all gradients to the first, which it returns, and clears the others.
func sumGradients(gradients []model) model {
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

// adamStep updates the weights by one step of Adam, and clears the gradient.
func (m model) adamStep(gradient, mean, square model, rate float64, step int) {
	correction1, correction2 := 1-math.Pow(beta1, float64(step)), 1-math.Pow(beta2, float64(step))
	for j, l := range m {
		l.each(func(k, i, parity int) {
			g, first, second := &gradient[j][k][i][parity], &mean[j][k][i][parity], &square[j][k][i][parity]
			*first += (1 - beta1) * (*g - *first)
			*second += (1 - beta2) * (*g**g - *second)
			*g = 0
			l[k][i][parity] -= float32(rate * float64(*first) / correction1 / (math.Sqrt(float64(*second)/correction2) + 1e-8))
		})
	}
}
