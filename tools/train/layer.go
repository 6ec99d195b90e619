package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas/gonum"
)

const (
	tileSide = 16
	tiles    = 2
	// nodes is how many go through the network together: few enough for a layer to stay in the cache.
	nodes = tiles * tileSide * tileSide
)

// A quad is four numbers for each node: a unit and its three mirror images, or their four parities.
type quad [4][nodes]float32

// butterfly is the 4-point Hadamard transform of package adaptive, halved so that it is its own inverse and its own
// transpose.
func butterfly(dst, src []quad) {
	for k := range dst {
		d, s := &dst[k], &src[k]
		for n := range nodes {
			a, b, c, e := s[0][n]+s[1][n], s[0][n]-s[1][n], s[2][n]+s[3][n], s[2][n]-s[3][n]
			d[0][n], d[1][n], d[2][n], d[3][n] = (a+c)/2, (b+e)/2, (a-c)/2, (b-e)/2
		}
	}
}

// A layer has a weight for each output, input and parity.
type layer [][][4]float32

func newLayer(outputs, inputs int) layer {
	l := make(layer, outputs)
	for k := range l {
		l[k] = make([][4]float32, inputs)
	}
	return l
}

func (l layer) each(f func(k, i, parity int)) {
	for parity := range 4 {
		for k := range l {
			for i := range l[k] {
				f(k, i, parity)
			}
		}
	}
}

func (l layer) randomize(random *rand.Rand, gain float64) {
	deviation := gain / math.Sqrt(float64(len(l[0])))
	l.each(func(k, i, parity int) { l[k][i][parity] = float32(deviation * random.NormFloat64()) })
}

// tie shares weights so that the layer commutes with swapping x and y. That swap exchanges the units in pairs, the
// inputs as transposed says, and the two parities that are odd along one axis.
func (l layer) tie(transposed func(input int) int) {
	l.each(func(k, i, parity int) {
		a, b := &l[k][i][parity], &l[min(k^1, len(l)-1)][transposed(i)][[...]int{0, 2, 1, 3}[parity]]
		mean := (*a + *b) / 2
		*a, *b = mean, mean
	})
}

var blas gonum.Implementation

func (l layer) forward(out, in []quad) {
	clear(out)
	l.each(func(k, i, parity int) { blas.Saxpy(nodes, l[k][i][parity], in[i][parity][:], 1, out[k][parity][:], 1) })
}

// backward backpropagates dOut, the gradient of the outputs. It adds the gradient of the weights to weights, and stores
// that of the inputs in dIn unless it is nil.
func (l layer) backward(weights layer, dIn, dOut, in []quad) {
	clear(dIn)
	l.each(func(k, i, parity int) {
		weights[k][i][parity] += blas.Sdot(nodes, dOut[k][parity][:], 1, in[i][parity][:], 1)
		if dIn != nil {
			blas.Saxpy(nodes, l[k][i][parity], dOut[k][parity][:], 1, dIn[i][parity][:], 1)
		}
	})
}
