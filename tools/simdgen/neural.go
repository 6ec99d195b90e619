package main

import (
	"fmt"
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
	workSpill     = workShare + 1
	workColumns   = workSpill + 1

	columnPlanes = 2 * statePlanes

	signedGroup    = 4
	minGainDivisor = 1e-30
)

const stageSignature = "(n int, states, work, weights []float32, biases *stageBiases, rows *[%d][]float32)"

var neuralRoutines = []routine{
	{name: "neuralFirst", signature: fmt.Sprintf(stageSignature, 2*adaptive.Radius+1), write: neuralFirst},
	{name: "neuralNext", signature: fmt.Sprintf(stageSignature, 3), write: neuralNext},
	{name: "neuralGains", signature: "(n int, dst []float32, rows *[5][]float32)", write: neuralGains},
}

// A blockLoop writes a routine of the method "neural", which goes through a row of blocks.
type blockLoop struct{ builder }

// planeBytes returns the size of a plane of a block. It is as wide as lets a layer's sums fit the registers.
func (l blockLoop) planeBytes() int { return max(2*l.bytes(), 64) }

func (l blockLoop) plane(block scalar, index int) memory {
	return at(block).plus(index * l.planeBytes())
}

func (l blockLoop) loadQuad(block memory, first int) quad {
	return quadOf(func(p int) vector { return l.load(whole, block.plus((first+p)*l.planeBytes())) })
}

func (l blockLoop) storeQuad(block memory, first int, q quad) {
	for p, v := range q {
		l.store(block.plus((first+p)*l.planeBytes()), v)
	}
}

func (l blockLoop) mixer() mixer { return network{builder: l.builder}.mixer() }

func (l blockLoop) absolute(v vector) vector { return l.do(and, v, repeated(math.MaxInt32)) }

// A cursor is the address of a block, and the number of planes in it.
type cursor struct {
	address scalar
	planes  int
}

// eachBlock runs body on each of the n blocks, with the cursors at that block, and returns.
func (l blockLoop) eachBlock(cursors []cursor, body func()) {
	l.repeat(l.param("n"), 1, func() {
		body()
		for _, c := range cursors {
			l.advance(c.address, c.planes*l.planeBytes())
		}
	})
	l.end()
}

// loop runs body count times, with the addresses so many bytes further each time. It then moves them back, which takes fewer
// registers than copies would.
func (l blockLoop) loop(count, bytes int, addresses []scalar, body func()) {
	if count == 1 {
		body()
		return
	}
	l.repeat(l.number(count), 1, func() {
		body()
		for _, a := range addresses {
			l.advance(a, bytes)
		}
	})
	for _, a := range addresses {
		l.advance(a, -count*bytes)
	}
}

// eachVector runs body with the addresses at each vector of a plane.
func (l blockLoop) eachVector(addresses []scalar, body func()) {
	l.loop(l.planeBytes()/l.bytes(), l.bytes(), addresses, body)
}

// eachQuad runs body with the addresses at each of so many quads.
func (l blockLoop) eachQuad(count int, addresses []scalar, body func()) {
	l.loop(count, 4*l.planeBytes(), addresses, body)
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

// eachVector runs body with the rows, and dst, at each vector of a plane.
func (w inputWindow) eachVector(dst scalar, body func()) {
	addresses := []scalar{dst}
	for _, row := range w.rows {
		addresses = append(addresses, row.address)
	}
	w.blockLoop.eachVector(addresses, body)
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

// contrasts fills the sizes with the first stage's inputs.
func (w inputWindow) contrasts(work scalar) {
	m := w.mixer()
	w.eachVector(work, func() {
		own, others := w.factors(inputLuma)
		for k, offset := range adaptive.Offsets {
			w.storeQuad(at(work), workSizes+4*k, m.butterfly(quadOf(func(p int) vector {
				o := adaptive.Mirrored(offset, p)
				return w.contrast(own, others[0], inputLuma, o.X, o.Y)
			})))
		}
	})
}

func neuralGains(b builder) {
	const radius, side = neural.GainRadius, 2*neural.GainRadius + 1
	w, dst := newInputWindow(b, radius), b.param("dst")
	gainsOfVector := func() {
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
	}
	w.eachBlock(append([]cursor{{dst, gainPlanes}}, w.rows...), func() { w.eachVector(dst, gainsOfVector) })
}
