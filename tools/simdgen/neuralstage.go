package main

import (
	"math"
	"unsafe"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// A stage writes the steps that take one block through a stage of the method "neural". Each step leaves weights after those
// that it has read.
type stage struct {
	blockLoop
	states, work, weights scalar
	filters               int
	// before is the stage before's block to the left. columns has the vertical sums and differences of that block, and of
	// the next two. The first stage has neither.
	before  scalar
	columns []scalar
}

func newStage(b builder, filters int) stage {
	return stage{blockLoop: blockLoop{b}, states: b.param("states"), work: b.param("work"), filters: filters}
}

func neuralFirst(b builder) {
	s, w := newStage(b, neural.FirstFilters), newInputWindow(b, adaptive.Radius)
	s.eachBlock(append([]cursor{{s.states, statePlanes}}, w.rows...), func() {
		w.contrasts(s.work)
		s.run(layer{plain: s.plane(s.work, workSizes), plainQuads: adaptive.Inputs, ofContrasts: true}, 0)
	})
}

func neuralNext(b builder) {
	s, rows := newStage(b, neural.Filters), b.param("rows")
	above, below := b.loadPointer(at(rows)), b.loadPointer(at(rows).plus(2*sliceBytes))
	s.before = b.loadPointer(at(rows).plus(sliceBytes))
	for i := range 3 {
		s.columns = append(s.columns, b.copyOf(s.work))
		b.advance(s.columns[i], (workColumns+i*columnPlanes)*s.planeBytes())
	}
	// nextColumn drops the column on the left, and computes a new one on the right in its memory.
	nextColumn := func() {
		column := b.copyOf(s.columns[0])
		b.move(s.columns[0], s.columns[1])
		b.move(s.columns[1], s.columns[2])
		b.move(s.columns[2], column)
		s.eachQuad(neural.Signals+neural.Hidden, []scalar{above, below, s.columns[2]}, func() {
			for offset := 0; offset < 4*s.planeBytes(); offset += b.bytes() {
				x, y := b.load(whole, at(below).plus(offset)), b.load(whole, at(above).plus(offset))
				b.store(at(s.columns[2]).plus(offset), b.do(addFloat, x, y))
				b.store(s.plane(s.columns[2], columnPlanes/2).plus(offset), b.do(subtractFloat, x, y))
			}
		})
		b.advance(above, statePlanes*s.planeBytes())
		b.advance(below, statePlanes*s.planeBytes())
	}
	b.repeat(b.number(2), 1, nextColumn)
	s.eachBlock([]cursor{{s.states, statePlanes}, {s.before, statePlanes}}, func() {
		nextColumn()
		s.run(layer{spatialQuads: neural.Signals}, neural.Hidden)
	})
}

// run writes the whole stage, given the inputs of its filters and the number of quads of context.
func (s stage) run(filter layer, context int) {
	s.weights = s.param("weights")
	filter.dst, filter.outs, filter.group = workResponses, s.filters, signedGroup
	s.layer(filter)
	s.sizes()
	s.layer(layer{
		dst: workHidden, outs: neural.Hidden, group: neural.Hidden, plain: s.plane(s.work, workSizes), plainQuads: s.filters,
		divides: true, firstSpatial: neural.Signals, spatialQuads: context,
	})
	s.rectify()
	s.layer(layer{
		dst: workSizes, outs: s.filters, group: signedGroup, plain: s.plane(s.states, 4*neural.Signals), plainQuads: neural.Hidden,
	})
	s.mix()
}

// A layer is package simd's blockLayer.
type layer struct {
	dst, outs, group           int
	plain                      memory
	plainQuads                 int
	ofContrasts, divides       bool
	firstSpatial, spatialQuads int
}

// An input returns the vector that lies so many bytes into a plane of a layer's inputs.
type input func(offset int) vector

// term returns parity p of a tap of one of the stage before's quads.
func (s stage) term(quad, tap, p int) input {
	return func(offset int) vector {
		plane := 4*quad + (p ^ neural.TapParity(tap))
		column := func(x int) memory {
			if tap/3 == 0 {
				return s.plane(s.before, x*statePlanes+plane).plus(offset)
			}
			return s.plane(s.columns[x], tap/6*columnPlanes/2+plane).plus(offset)
		}
		if tap%3 == 0 {
			return s.load(whole, column(1))
		}
		v := s.load(whole, column(2))
		s.into(v, [...]binaryOp{1: addFloat, 2: subtractFloat}[tap%3], v, column(0))
		return v
	}
}

func (s stage) layer(l layer) {
	out := s.work
	if l.outs > l.group {
		out = s.copyOf(s.work)
	}
	s.loop(l.outs/l.group, l.group*4*s.planeBytes(), []scalar{out}, func() {
		for p := range 4 {
			sums := layerSums{stage: s, outputs: make([][]vector, l.group), paired: p == 0 || p == 3}
			sums.addPlain(l, p)
			sums.addSpatial(l, p)
			sums.storeAt(s.plane(out, l.dst+p))
		}
	})
}

// layerSums holds one parity of a group of outputs in registers. If paired is set, the first half of them is the mean of each
// pair of twins, and the second half is half their difference.
type layerSums struct {
	stage
	// outputs has the vectors of each sum, or none before its first product.
	outputs [][]vector
	paired  bool
	// used is the number of bytes of weights that have been read since they were last advanced.
	used int
}

func (s *layerSums) advanceWeights() {
	s.advance(s.weights, s.used)
	s.used = 0
}

// addProducts adds a plane to each of the outputs, times the next weight.
func (s *layerSums) addProducts(outputs [][]vector, plane []vector) {
	for k := range outputs {
		weight := s.load(broadcast32, at(s.weights).plus(s.used))
		s.used += 4
		for u, v := range plane {
			if u == len(outputs[k]) {
				outputs[k] = append(outputs[k], s.do(mulFloat, weight, v))
			} else {
				s.into(outputs[k][u], fusedMulAdd, weight, v)
			}
		}
	}
}

// addInput adds an input to the sums. If they are paired, it adds its sum with its twin to one half, and their difference
// to the other.
func (s *layerSums) addInput(own, twin input) {
	count, half := s.planeBytes()/s.bytes(), len(s.outputs)/2
	plane, differences := make([]vector, count), make([]vector, count)
	if !s.paired {
		for u := range plane {
			plane[u] = own(u * s.bytes())
		}
		s.addProducts(s.outputs, plane)
		return
	}
	spilled, spill := 0, s.plane(s.work, workSpill)
	if (len(s.outputs)+2)*count+2 > s.registers() {
		spilled = count - 1
	}
	for u := range plane {
		x, y := own(u*s.bytes()), twin(u*s.bytes())
		plane[u], differences[u] = s.do(addFloat, x, y), x
		if s.into(x, subtractFloat, x, y); u < spilled {
			s.store(spill.plus(u*s.bytes()), x)
		}
	}
	s.addProducts(s.outputs[:half], plane)
	for u := range spilled {
		differences[u] = s.load(whole, spill.plus(u*s.bytes()))
	}
	s.addProducts(s.outputs[half:], differences)
}

func (s *layerSums) addPlain(l layer, p int) {
	if l.plainQuads == 0 {
		return
	}
	plain := func(quad int) input {
		return func(offset int) vector { return s.load(whole, l.plain.plus((4*quad+p)*s.planeBytes()+offset)) }
	}
	for quad := range l.plainQuads {
		twin, isZero := quad^1, false
		if l.ofContrasts {
			// An offset on an axis is its own mirror image, so its contrast has no part that is odd across that axis.
			o := adaptive.Offsets[quad]
			twin, isZero = neural.TransposedInput(quad), o.X == 0 && p&1 != 0 || o.Y == 0 && p&2 != 0
		}
		switch {
		case s.paired && twin < quad:
		case isZero:
			s.used += 4 * l.group
		default:
			s.addInput(plain(quad), plain(twin))
		}
	}
	s.advanceWeights()
	for k := 0; l.divides && k < l.group; k++ {
		for u, v := range s.outputs[k] {
			s.into(v, mulFloat, v, s.plane(s.work, workShare).plus(u*s.bytes()))
		}
	}
}

func (s *layerSums) addSpatial(l layer, p int) {
	if l.spatialQuads == 0 {
		return
	}
	step := 1
	if s.paired {
		step = 2
	}
	addQuad := func(quad int) {
		for tap := range neural.Taps {
			s.addInput(s.term(quad, tap, p), s.term(quad+1, neural.TransposedTap(tap), p))
		}
		s.advanceWeights()
	}
	if l.plainQuads == 0 {
		// The first products start the sums, so this cannot be a loop.
		for quad := 0; quad < l.spatialQuads; quad += step {
			addQuad(l.firstSpatial + quad)
		}
		return
	}
	s.loop(l.spatialQuads/step, step*4*s.planeBytes(), append([]scalar{s.before}, s.columns...), func() { addQuad(l.firstSpatial) })
}

// storeAt stores the outputs a quad apart.
func (s *layerSums) storeAt(to memory) {
	quadBytes, half := 4*s.planeBytes(), len(s.outputs)/2
	if !s.paired {
		for k, output := range s.outputs {
			s.storeAll(to.plus(k*quadBytes), output)
		}
		return
	}
	for k, means := range s.outputs[:half] {
		for u, mean := range means {
			for twin, op := range []binaryOp{addFloat, subtractFloat} {
				s.store(to.plus((2*k+twin)*quadBytes+u*s.bytes()), s.do(op, mean, s.outputs[half+k][u]))
			}
		}
	}
}

// bias returns the address of a field of the biases.
func (s stage) bias(field uintptr) memory { return at(s.param("biases")).plus(int(field)) }

func (s stage) sizes() {
	m, signless := s.mixer(), s.int32s(math.MaxInt32)
	totals := s.clones(s.floats(0), s.planeBytes()/s.bytes())
	s.eachQuad(s.filters, []scalar{s.work}, func() {
		for u, total := range totals {
			first := at(s.work).plus(u * s.bytes())
			responses := m.butterfly(s.loadQuad(first, workResponses))
			s.storeQuad(first, workResponses, responses)
			sizes := m.butterfly(quadOf(func(p int) vector { return s.do(and, responses[p], signless) }))
			s.storeQuad(first, workSizes, sizes)
			s.into(total, addFloat, total, sizes[0])
		}
	})
	floor := s.bias(unsafe.Offsetof(neural.Biases{}.Floor))
	for u, total := range totals {
		divisor := s.load(broadcast32, floor)
		s.into(divisor, fusedMulAdd, total, repeatedFloat(1/float32(4*s.filters)))
		s.store(s.plane(s.work, workShare).plus(u*s.bytes()), s.do(divideFloat, s.floats(1), divisor))
	}
}

// biased returns the mirror images of a quad, after adding a bias to its even parity.
func (s stage) biased(m mixer, q quad, bias memory) quad {
	q[0] = s.do(addFloat, q[0], s.load(broadcast32, bias))
	return m.butterfly(q)
}

func (s stage) rectify() {
	m, zero, bias := s.mixer(), s.floats(0), s.bias(unsafe.Offsetof(neural.Biases{}.Hidden))
	s.eachQuad(neural.Hidden, []scalar{s.work, s.states}, func() {
		for offset := 0; offset < s.planeBytes(); offset += s.bytes() {
			mirrors := s.biased(m, s.loadQuad(at(s.work).plus(offset), workHidden), bias)
			s.storeQuad(at(s.states).plus(offset), 4*neural.Signals, m.butterfly(quadOf(func(p int) vector {
				return s.do(maxFloat, mirrors[p], zero)
			})))
		}
		s.advance(bias.base, 4)
	})
}

func (s stage) mix() {
	const weightBytes = 4 * 4 * neural.Signals
	m, addresses, skipped := s.mixer(), []scalar{s.states, s.work}, 0
	if s.columns != nil {
		addresses, skipped = append(addresses, s.before), neural.Signals
	}
	s.eachVector(addresses, func() {
		sums, bias := s.clones(s.floats(0), 4*neural.Signals), s.bias(unsafe.Offsetof(neural.Biases{}.Gate))
		add := func(q quad) {
			for i, sum := range sums {
				s.into(sum, fusedMulAdd, s.load(broadcast32, at(s.weights).plus(4*i)), q[i%4])
			}
			s.advance(s.weights, weightBytes)
		}
		for k := range skipped {
			add(s.loadQuad(at(s.before), statePlanes+4*k))
		}
		s.eachQuad(s.filters, []scalar{s.work}, func() {
			gates := s.biased(m, s.loadQuad(at(s.work), workSizes), bias)
			q := quadOf(func(p int) vector { return s.do(mulFloat, gates[p], s.plane(s.work, workResponses+p)) })
			// This butterfly only adds and subtracts, since the multipliers are busy here.
			for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
				x, y := q[pair[0]], q[pair[1]]
				q[pair[0]], q[pair[1]] = s.do(addFloat, x, y), s.do(subtractFloat, x, y)
			}
			add(q)
			s.advance(bias.base, 4)
		})
		for i, sum := range sums {
			s.store(s.plane(s.states, i), sum)
		}
		s.advance(s.weights, -(skipped+s.filters)*weightBytes)
	})
}
