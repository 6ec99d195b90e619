package simd

import (
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// neuralFirstGo fills n blocks of states with the first stage, given the rows of inputs around them.
func neuralFirstGo(n int, states, work, weights []float32, biases *stageBiases, rows *[2*adaptive.Radius + 1][]float32) {
	for block := range n {
		s := blockStage{states: planesOf(states)[block*statePlanes:], work: planesOf(work), weights: weights}
		for lane := range minLanes {
			w := inputWindow{rows[:], block, lane}
			for k, offset := range adaptive.Offsets {
				var q laneQuad
				for p := range q {
					o := adaptive.Mirrored(offset, p)
					q[p] = w.contrast(inputLuma, o.X, o.Y)
				}
				q.butterfly().store(s.work[workSizes+4*k:], lane)
			}
		}
		s.layer(blockLayer{
			dst: workResponses, outs: neural.FirstFilters, group: signedGroup,
			plain: s.work[workSizes:], plainQuads: adaptive.Inputs, ofContrasts: true,
		})
		s.finish(biases, neural.FirstFilters, 0, 0)
	}
}

// neuralNextGo fills n blocks of states with a later stage, given three rows of the stage before. Each of those starts a block
// to the left.
func neuralNextGo(n int, states, work, weights []float32, biases *stageBiases, rows *[3][]float32) {
	for block := range n {
		s := blockStage{states: planesOf(states)[block*statePlanes:], work: planesOf(work), weights: weights}
		for y, row := range rows {
			s.before[y] = planesOf(row)[block*statePlanes:]
		}
		s.layer(blockLayer{dst: workResponses, outs: neural.Filters, group: signedGroup, spatialQuads: neural.Signals})
		s.finish(biases, neural.Filters, neural.Signals, neural.Hidden)
	}
}

// A blockStage takes one block through a stage. Each step removes the weights that it has read.
type blockStage struct {
	states, work []plane
	before       [3][]plane
	weights      []float32
}

// finish runs the steps that follow the filters, given the number of those, and of the stage before's quads of each kind.
func (s *blockStage) finish(biases *stageBiases, filters, signals, context int) {
	s.sizes(filters, biases.Floor)
	s.layer(blockLayer{
		dst: workHidden, outs: neural.Hidden, group: neural.Hidden, plain: s.work[workSizes:], plainQuads: filters,
		divides: true, firstSpatial: neural.Signals, spatialQuads: context,
	})
	s.rectify(biases.Hidden[:])
	s.layer(blockLayer{
		dst: workSizes, outs: filters, group: signedGroup, plain: s.states[4*neural.Signals:], plainQuads: neural.Hidden,
	})
	s.mix(biases.Gate[:filters], signals)
}

// A blockLayer fills outs quads of the work from plane dst on, one parity of a group of them at a time. Its weights are in the
// order group, parity, quad, tap, output.
//
// Transposing maps parities 0 and 3 to themselves, so there the symmetry of the weights halves the products: the mean of two
// twin outputs depends only on the sums of twin inputs, and half their difference only on the differences. Such a parity has
// weights for the first of each pair of inputs: those of the group's means, then those of its differences.
type blockLayer struct {
	dst, outs, group int
	// The first inputs are plainQuads quads, which are the first stage's if ofContrasts is set. If divides is set, their sum is
	// multiplied by the share.
	plain                []plane
	plainQuads           int
	ofContrasts, divides bool
	// The other inputs are the taps of spatialQuads quads of the stage before, from firstSpatial on.
	firstSpatial, spatialQuads int
}

// isPaired reports whether a blockLayer computes a parity from the sums and differences of twins.
func isPaired(parity int) bool { return parity == 0 || parity == 3 }

// pairedQuad returns the twin of any quad but the network's inputs and outputs.
func pairedQuad(quad int) int { return quad ^ 1 }

func (s *blockStage) layer(l blockLayer) {
	for i := range 4 * l.outs / l.group {
		var memory [neural.Hidden]plane
		p, sums := i%4, memory[:l.group]
		s.addPlain(sums, &l, p)
		s.addSpatial(sums, &l, p)
		for k, sum := range sums {
			if isPaired(p) {
				sum = sums[k/2]
				addProduct(&sum, float32(1-k%2*2), &sums[(l.group+k)/2])
			}
			s.work[l.dst+4*(i/4*l.group+k)+p] = sum
		}
	}
}

func (s *blockStage) addPlain(sums []plane, l *blockLayer, p int) {
	for quad := range l.plainQuads {
		twin := pairedQuad(quad)
		if l.ofContrasts {
			twin = neural.TransposedInput(quad)
		}
		if !isPaired(p) {
			s.addProducts(sums, &l.plain[4*quad+p])
		} else if quad <= twin {
			s.addTwins(sums, l.plain[4*quad+p], l.plain[4*twin+p])
		}
	}
	for k := 0; l.divides && k < len(sums)*minLanes; k++ {
		sums[k/minLanes][k%minLanes] *= s.work[workShare][k%minLanes]
	}
}

func (s *blockStage) addSpatial(sums []plane, l *blockLayer, p int) {
	for i := range l.spatialQuads * neural.Taps {
		if quad, tap := l.firstSpatial+i/neural.Taps, i%neural.Taps; !isPaired(p) {
			term := s.term(quad, tap, p)
			s.addProducts(sums, &term)
		} else if quad%2 == 0 {
			s.addTwins(sums, s.term(quad, tap, p), s.term(pairedQuad(quad), neural.TransposedTap(tap), p))
		}
	}
}

// addTwins adds the sum of two inputs to the first half of the sums, and their difference to the second.
func (s *blockStage) addTwins(sums []plane, x, y plane) {
	for lane := range x {
		x[lane], y[lane] = x[lane]+y[lane], x[lane]-y[lane]
	}
	s.addProducts(sums[:len(sums)/2], &x)
	s.addProducts(sums[len(sums)/2:], &y)
}

// addProducts adds an input to each sum, times the next weight.
func (s *blockStage) addProducts(sums []plane, input *plane) {
	for k := range sums {
		addProduct(&sums[k], s.weights[k], input)
	}
	s.weights = s.weights[len(sums):]
}

func addProduct(sum *plane, weight float32, input *plane) {
	for lane := 0; lane < minLanes; lane += 4 {
		s, v := sum[lane:lane+4], input[lane:lane+4]
		s[0], s[1], s[2], s[3] = s[0]+weight*v[0], s[1]+weight*v[1], s[2]+weight*v[2], s[3]+weight*v[3]
	}
}

// term returns parity p of a tap of one of the stage before's quads.
func (s *blockStage) term(quad, tap, p int) (term plane) {
	weights := &[3][3]float32{{0, 1, 0}, {1, 0, 1}, {-1, 0, 1}}
	for y, alongY := range &weights[tap/3] {
		for x, alongX := range &weights[tap%3] {
			if weight := alongX * alongY; weight != 0 {
				addProduct(&term, weight, &s.before[y][x*statePlanes+4*quad+(p^neural.TapParity(tap))])
			}
		}
	}
	return term
}

// sizes turns the responses into mirror images, and sets the sizes and the share.
func (s *blockStage) sizes(filters int, floor float32) {
	for lane := range minLanes {
		total := float32(0)
		for k := range filters {
			r := loadLane(s.work[workResponses+4*k:], lane).butterfly()
			r.store(s.work[workResponses+4*k:], lane)
			sizes := laneQuad{abs32(r[0]), abs32(r[1]), abs32(r[2]), abs32(r[3])}.butterfly()
			sizes.store(s.work[workSizes+4*k:], lane)
			total += sizes[0]
		}
		s.work[workShare][lane] = 1 / (floor + total/float32(4*filters))
	}
}

// rectify turns the hidden layer's sums into activations.
func (s *blockStage) rectify(biases []float32) {
	for lane := range minLanes {
		for k, bias := range biases {
			q := loadLane(s.work[workHidden+4*k:], lane)
			q[0] += bias
			q = q.butterfly()
			q = laneQuad{max(q[0], 0), max(q[1], 0), max(q[2], 0), max(q[3], 0)}
			q.butterfly().store(s.states[4*(neural.Signals+k):], lane)
		}
	}
}

// mix computes the signals from so many of the stage before, and from the gated responses.
// Its weights are in the order input, output, parity.
func (s *blockStage) mix(biases []float32, skipped int) {
	for lane := range minLanes {
		var sums [4 * neural.Signals]float32
		next := s.weights
		add := func(q laneQuad) {
			for k := range sums {
				sums[k] += next[k] * q[k%4]
			}
			next = next[len(sums):]
		}
		for k := range skipped {
			add(loadLane(s.before[1][statePlanes+4*k:], lane))
		}
		for k, bias := range biases {
			gates, r := loadLane(s.work[workSizes+4*k:], lane), loadLane(s.work[workResponses+4*k:], lane)
			gates[0] += bias
			gates = gates.butterfly()
			add(laneQuad{gates[0] * r[0], gates[1] * r[1], gates[2] * r[2], gates[3] * r[3]}.butterfly())
		}
		for k, sum := range sums {
			s.states[k][lane] = sum
		}
	}
}
