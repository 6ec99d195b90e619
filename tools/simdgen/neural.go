package main

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// These equal the constants of package simd. They give the layout of each kind of block, in planes.
const (
	inputLuma, inputAlpha, inputChroma, inputPeak, inputPlanes = 0, 1, 2, 5, 6

	statePlanes = 4*(neural.Signals+neural.Hidden) + 1
	gainPlanes  = 3

	workResponses = 0
	workSizes     = workResponses + 4*neural.FirstFilters
	workHidden    = workSizes + 4*neural.FirstFilters
	workShare     = workHidden + 4*neural.Hidden
	workPlanes    = workShare + 1

	signedGroup    = 4
	minGainDivisor = 1e-30
)

const neuralLayerSignature = "(n int, dst, plain, weights []float32, rows *[3][]float32, " +
	"groups, plainQuads, plainBytes, spatialQuads, firstByte int)"

var neuralRoutines = []routine{
	{name: "neuralContrasts", signature: "(n int, work []float32, rows *[7][]float32)", write: neuralContrasts},
	{name: "neuralSigned", signature: neuralLayerSignature, write: func(b builder) { neuralLayer(b, signedGroup, false) }},
	{name: "neuralHidden", signature: neuralLayerSignature, write: func(b builder) { neuralLayer(b, neural.Hidden, true) }},
	{name: "neuralSizes", signature: "(n int, work []float32, quads int, floor *[2]float32)", write: neuralSizes},
	{name: "neuralRectify", signature: "(n int, states, work, biases []float32)", write: neuralRectify},
	{name: "neuralMix", signature: "(n int, states, work, before, weights, biases []float32, skipped int)", write: neuralMix},
	{name: "neuralGains", signature: "(n int, dst []float32, rows *[5][]float32)", write: neuralGains},
}

// A blockLoop writes a routine of the method "neural", which goes through a row of blocks.
type blockLoop struct{ builder }

// planeBytes returns the size of a plane of a block. It is as wide as lets a layer's sums fit the registers.
func (l blockLoop) planeBytes() int { return max(2*l.bytes(), 64) }

func (l blockLoop) plane(block scalar, index int) memory {
	return at(block).plus(index * l.planeBytes())
}

func (l blockLoop) loadQuad(block scalar, first int) quad {
	return quadOf(func(p int) vector { return l.load(whole, l.plane(block, first+p)) })
}

func (l blockLoop) storeQuad(block scalar, first int, q quad) {
	for p, v := range q {
		l.store(l.plane(block, first+p), v)
	}
}

func (l blockLoop) mixer() mixer { return network{builder: l.builder}.mixer() }

func (l blockLoop) absolute(v vector) vector { return l.do(and, v, repeated(math.MaxInt32)) }

// A cursor is the address of a block, and the number of planes in it.
type cursor struct {
	address scalar
	planes  int
}

// eachVector runs body on each vector of each block, with the cursors at that vector of the first plane, and returns.
func (l blockLoop) eachVector(cursors []cursor, body func()) {
	l.repeat(l.param("n"), 1, func() {
		l.repeat(l.number(l.planeBytes()), l.bytes(), func() {
			body()
			for _, c := range cursors {
				l.advance(c.address, l.bytes())
			}
		})
		for _, c := range cursors {
			l.advance(c.address, (c.planes-1)*l.planeBytes())
		}
	})
	l.end()
}

// times runs body count times, which may be 0.
func (l blockLoop) times(count scalar, body func()) {
	skip := l.newLabel()
	l.jumpUnlessBit(count, 0xff, skip)
	l.repeat(count, 1, body)
	l.place(skip)
}

// An inputWindow is the rows of input blocks around a sample. Each starts as many blocks to its left as there are rows
// above it.
type inputWindow struct {
	blockLoop
	rows []cursor
}

func newInputWindow(b builder, radius int) inputWindow {
	w, rows := inputWindow{blockLoop: blockLoop{b}}, b.param("rows")
	for i := range 2*radius + 1 {
		w.rows = append(w.rows, cursor{b.loadPointer(at(rows).plus(i * sliceBytes)), inputPlanes})
	}
	return w
}

func (w inputWindow) sample(plane, dx, dy int) memory {
	radius := len(w.rows) / 2
	return w.plane(w.rows[radius+dy].address, (radius+dx)*inputPlanes+plane)
}

// factors returns what a contrast multiplies a neighbour by, and for each plane, what it multiplies the neighbour's alpha by.
func (w inputWindow) factors(planes ...int) (own vector, others []vector) {
	alpha := w.load(whole, w.sample(inputAlpha, 0, 0))
	divisor := w.do(maxFloat, w.absolute(alpha), repeatedFloat(neural.MinAlpha))
	negative := w.do(xor, divisor, repeated(1<<31))
	for _, plane := range planes {
		others = append(others, w.do(divideFloat, w.load(whole, w.sample(plane, 0, 0)), negative))
	}
	return w.do(divideFloat, alpha, divisor), others
}

func (w inputWindow) contrast(own, other vector, plane, dx, dy int) vector {
	v := w.do(mulFloat, own, w.sample(plane, dx, dy))
	w.into(v, fusedMulAdd, other, w.sample(inputAlpha, dx, dy))
	return v
}

func neuralContrasts(b builder) {
	w, work := newInputWindow(b, adaptive.Radius), b.param("work")
	m := w.mixer()
	w.eachVector(append([]cursor{{work, workPlanes}}, w.rows...), func() {
		own, others := w.factors(inputLuma)
		for k, offset := range adaptive.Offsets {
			w.storeQuad(work, workSizes+4*k, m.butterfly(quadOf(func(p int) vector {
				o := adaptive.Mirrored(offset, p)
				return w.contrast(own, others[0], inputLuma, o.X, o.Y)
			})))
		}
	})
}

func neuralGains(b builder) {
	const radius, side = neural.GainRadius, 2*neural.GainRadius + 1
	w, dst := newInputWindow(b, radius), b.param("dst")
	w.eachVector(append([]cursor{{dst, gainPlanes}}, w.rows...), func() {
		peak := b.floats(1)
		for i := range side * side {
			b.into(peak, maxFloat, peak, w.sample(inputPeak, i%side-radius, i/side-radius))
		}
		scale := b.do(divideFloat, b.floats(1), b.do(and, peak, repeated(0xff<<23)))
		own, others := w.factors(inputLuma, inputChroma, inputChroma+1, inputChroma+2)
		for _, v := range append(others, own) {
			b.into(v, mulFloat, v, scale)
		}
		divisor := b.do(mulFloat, b.do(mulFloat, scale, repeatedFloat(neural.GainEpsilon)), scale)
		sums := b.clones(b.floats(0), gainPlanes+1)
		gains, damping := sums[:gainPlanes], sums[gainPlanes]
		for i := range side * side {
			dx, dy := i%side-radius, i/side-radius
			if dx == 0 && dy == 0 {
				continue
			}
			weight, luma := repeatedFloat(float32(neural.GainWeight(dx, dy))), w.contrast(own, others[0], inputLuma, dx, dy)
			weighted := b.do(mulFloat, luma, weight)
			b.into(divisor, fusedMulAdd, weighted, luma)
			var squares vector
			for c, gain := range gains {
				chroma := w.contrast(own, others[1+c], inputChroma+c, dx, dy)
				if b.into(gain, fusedMulAdd, weighted, chroma); c == 0 {
					squares = b.do(mulFloat, chroma, chroma)
				} else {
					b.into(squares, fusedMulAdd, chroma, chroma)
				}
			}
			b.into(damping, fusedMulAdd, squares, weight)
		}
		b.into(divisor, fusedMulAdd, damping, repeatedFloat(neural.GainDamping))
		b.into(divisor, addFloat, divisor, repeatedFloat(minGainDivisor))
		for c, gain := range gains {
			b.store(w.plane(dst, c), b.do(addFloat, b.do(divideFloat, gain, divisor), repeatedFloat(1)))
		}
	})
}

// term returns one vector of parity p of a tap, given a quad's address in the state blocks to the left, in three rows.
func (l blockLoop) term(rows []scalar, tap, p, offset int) (sum vector) {
	// These are the positions that each kind of tap takes along an axis. Kind 2 subtracts its second.
	positions := [3][]int{{1}, {2, 0}, {2, 0}}
	for j, y := range positions[tap/3] {
		for i, x := range positions[tap%3] {
			sample := l.plane(rows[y], x*statePlanes+(p^neural.TapParity(tap))).plus(offset)
			switch {
			case i+j == 0:
				sum = l.load(whole, sample)
			case (i*(tap%3/2)+j*(tap/6))%2 == 1:
				l.into(sum, subtractFloat, sum, sample)
			default:
				l.into(sum, addFloat, sum, sample)
			}
		}
	}
	return sum
}

// neuralLayer writes a layer that sums one parity of so many outputs at a time. If divides is set, the sum of the plain
// inputs is multiplied by the block's share.
func neuralLayer(b builder, group int, divides bool) {
	l, dst, plain, spatial := blockLoop{b}, b.param("dst"), b.param("plain"), b.param("firstByte")
	vectors, quadBytes := l.planeBytes()/b.bytes(), 4*l.planeBytes()
	parity := func(p int, out, weights scalar) {
		sums, used := b.clones(b.floats(0), group*vectors), 0
		addTerm := func(sample func(offset int) vector) {
			samples := make([]vector, vectors)
			for u := range samples {
				samples[u] = sample(u * b.bytes())
			}
			for k := range group {
				weight := b.load(broadcast32, at(weights).plus(used))
				used += 4
				for u, v := range samples {
					b.into(sums[k*vectors+u], fusedMulAdd, weight, v)
				}
			}
		}
		eachQuad := func(count string, cursors []scalar, addTerms func()) {
			l.times(b.param(count), func() {
				used = 0
				addTerms()
				for _, in := range cursors {
					b.advance(in, quadBytes)
				}
				b.advance(weights, used)
			})
		}
		in := b.copyOf(plain)
		eachQuad("plainQuads", []scalar{in}, func() {
			addTerm(func(offset int) vector { return b.load(whole, l.plane(in, p).plus(offset)) })
		})
		for i := 0; divides && i < len(sums); i++ {
			b.into(sums[i], mulFloat, sums[i], l.plane(plain, workShare-workSizes).plus(i%vectors*b.bytes()))
		}
		rows := make([]scalar, 3)
		for i := range rows {
			rows[i] = b.loadPointer(at(b.param("rows")).plus(i * sliceBytes))
			b.add(rows[i], spatial)
		}
		eachQuad("spatialQuads", rows, func() {
			for tap := range neural.Taps {
				addTerm(func(offset int) vector { return l.term(rows, tap, p, offset) })
			}
		})
		for k := range group {
			b.storeAll(l.plane(out, 4*k+p), sums[k*vectors:][:vectors])
		}
	}
	b.repeat(b.param("n"), 1, func() {
		out, weights := b.copyOf(dst), b.param("weights")
		b.repeat(b.param("groups"), 1, func() {
			for p := range 4 {
				parity(p, out, weights)
			}
			b.advance(out, group*quadBytes)
		})
		b.advance(dst, workPlanes*l.planeBytes())
		b.add(plain, b.param("plainBytes"))
		b.advance(spatial, statePlanes*l.planeBytes())
	})
	b.end()
}

func neuralSizes(b builder) {
	l, work, floor := blockLoop{b}, b.param("work"), at(b.param("floor"))
	m, signless := l.mixer(), b.int32s(math.MaxInt32)
	l.eachVector([]cursor{{work, workPlanes}}, func() {
		next, total := b.copyOf(work), b.floats(0)
		b.repeat(b.param("quads"), 1, func() {
			responses := m.butterfly(l.loadQuad(next, workResponses))
			l.storeQuad(next, workResponses, responses)
			sizes := m.butterfly(quadOf(func(p int) vector { return b.do(and, responses[p], signless) }))
			l.storeQuad(next, workSizes, sizes)
			b.into(total, addFloat, total, sizes[0])
			b.advance(next, 4*l.planeBytes())
		})
		divisor := b.load(broadcast32, floor)
		b.into(divisor, fusedMulAdd, total, b.load(broadcast32, floor.plus(4)))
		b.store(l.plane(work, workShare), b.do(divideFloat, b.floats(1), divisor))
	})
}

// biased returns the mirror images of a quad, after adding a bias to its even parity.
func (l blockLoop) biased(m mixer, q quad, bias memory) quad {
	q[0] = l.do(addFloat, q[0], l.load(broadcast32, bias))
	return m.butterfly(q)
}

func neuralRectify(b builder) {
	l, states, work, biases := blockLoop{b}, b.param("states"), b.param("work"), at(b.param("biases"))
	m, zero := l.mixer(), b.floats(0)
	l.eachVector([]cursor{{states, statePlanes}, {work, workPlanes}}, func() {
		for k := range neural.Hidden {
			mirrors := l.biased(m, l.loadQuad(work, workHidden+4*k), biases.plus(4*k))
			l.storeQuad(states, 4*(neural.Signals+k), m.butterfly(quadOf(func(p int) vector {
				return b.do(maxFloat, mirrors[p], zero)
			})))
		}
	})
}

func neuralMix(b builder) {
	l, states, work, before := blockLoop{b}, b.param("states"), b.param("work"), b.param("before")
	m := l.mixer()
	l.eachVector([]cursor{{states, statePlanes}, {work, workPlanes}, {before, statePlanes}}, func() {
		sums, weights := b.clones(b.floats(0), 4*neural.Signals), b.param("weights")
		add := func(q quad) {
			for i, sum := range sums {
				b.into(sum, fusedMulAdd, b.load(broadcast32, at(weights).plus(4*i)), q[i%4])
			}
			b.advance(weights, 4*len(sums))
		}
		signal := b.copyOf(before)
		l.times(b.param("skipped"), func() {
			add(l.loadQuad(signal, 0))
			b.advance(signal, 4*l.planeBytes())
		})
		next := b.copyOf(work)
		b.each("biases", 4, func(bias memory) {
			gates := l.biased(m, l.loadQuad(next, workSizes), bias)
			add(m.butterfly(quadOf(func(p int) vector { return b.do(mulFloat, gates[p], l.plane(next, workResponses+p)) })))
			b.advance(next, 4*l.planeBytes())
		})
		for i, sum := range sums {
			b.store(l.plane(states, i), sum)
		}
	})
}
