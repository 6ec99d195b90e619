package main

// #cgo CFLAGS: -O3
// #cgo amd64 CFLAGS: -march=x86-64-v3
// #include "kernels.h"
import "C"

import (
	"slices"
	"unsafe"
)

const (
	tileWidth  = C.WIDTH
	tileHeight = C.HEIGHT
	tilePixels = C.PIXELS
	padding    = C.PADDING
	stride     = C.STRIDE
)

// rows are values for each pixel of a tile, in the layout of kernels.h.
type rows []float32

func newRows(count int) rows {
	const alignment = 16 // floats in a cache line
	memory := make([]float32, count*stride+alignment)
	return memory[-int(uintptr(unsafe.Pointer(&memory[0]))/4)&(alignment-1):]
}

// at returns row i, with every pixel replaced by the one that is shift further on.
func (r rows) at(i, shift int) []float32 { return r[i*stride+padding+shift:][:tilePixels] }

func (r rows) c() *C.float {
	if r == nil {
		return nil
	}
	return pointer(r[padding:])
}

func pointer(s []float32) *C.float { return (*C.float)(unsafe.SliceData(s)) }

func addScaled(y, x []float32, factor float32) { C.add_scaled(pointer(y), pointer(x), C.float(factor)) }

func dot(x, y []float32) float32 { return float32(C.dot(pointer(x), pointer(y))) }

// A tensor is quads of parities for each pixel of a tile, and their gradient.
type tensor struct {
	quads int
	value rows
	*gradient
}

// A gradient is overwritten by the first operation that reaches it, which saves clearing it.
type gradient struct {
	sum     rows
	written bool
}

// old returns what an operation must add its part of the gradient to.
func (g *gradient) old() *C.float {
	if g.written {
		return g.sum.c()
	}
	g.written = true
	return nil
}

// A graph is the network's operations on one tile, in order.
type graph struct {
	forward, backward []func()
	gradients         []*gradient
	// conditions are what the biases and the noise floors are linear in.
	conditions [conditions]float32
}

func (g *graph) tensor(quads int) *tensor {
	t := &tensor{quads, newRows(4 * quads), &gradient{sum: newRows(4 * quads)}}
	g.gradients = append(g.gradients, t.gradient)
	return t
}

func (g *graph) add(forward, backward func()) {
	g.forward, g.backward = append(g.forward, forward), append(g.backward, backward)
}

func (g *graph) runForward() {
	for _, run := range g.forward {
		run()
	}
}

// runBackward adds to the gradients of the weights, given that of the last tensor.
func (g *graph) runBackward() {
	for _, gradient := range g.gradients {
		gradient.written = false
	}
	for i := range g.backward {
		g.backward[len(g.backward)-1-i]()
	}
}

// convolve returns the layer applied to x, plus residual unless that is nil. No later operation may read residual,
// since it shares its gradient with the result.
func (g *graph) convolve(l *layer, x, residual *tensor) *tensor {
	y, old := g.tensor(l.outs), rows(nil)
	if residual != nil {
		y.gradient, old = residual.gradient, residual.value
	}
	outs, ins, taps, bias := C.int(l.outs), C.int(l.ins), C.int(l.taps), make([]float32, l.outs)
	g.add(func() {
		for i, w := range l.bias.values {
			if i%conditions == 0 {
				bias[i/conditions] = 0
			}
			bias[i/conditions] += w * g.conditions[i%conditions]
		}
		C.convolve(y.value.c(), old.c(), x.value.c(), pointer(l.weights.values), pointer(bias), outs, ins, taps, nil, nil)
	}, func() {
		for o := range len(l.bias.values) / conditions {
			sum := dot(y.sum.at(o, 0), ones)
			for i, c := range g.conditions {
				l.bias.gradient[o*conditions+i] += sum * c
			}
		}
		var dx, old *C.float
		if x.gradient != nil {
			dx, old = x.sum.c(), x.old()
		}
		C.convolve(dx, old, y.sum.c(), pointer(l.adjoint), nil, ins, outs, taps, pointer(l.adjointGradient), x.value.c())
	})
	return y
}

var ones = slices.Repeat([]float32{1}, tilePixels)

func (g *graph) relu(x *tensor) *tensor {
	y, quads := g.tensor(x.quads), C.int(x.quads)
	g.add(func() { C.relu(y.value.c(), x.value.c(), quads) },
		func() { C.relu_back(x.sum.c(), x.old(), y.sum.c(), x.value.c(), quads) })
	return y
}

// gate multiplies the mirror images of responses by those of gates, which nothing else may read.
func (g *graph) gate(gates, responses *tensor) *tensor {
	y, quads, r := g.tensor(gates.quads), C.int(gates.quads), responses
	g.add(func() { C.gate(y.value.c(), gates.value.c(), r.value.c(), quads) },
		func() { C.gate_back(gates.sum.c(), r.sum.c(), r.old(), y.sum.c(), gates.value.c(), r.value.c(), quads) })
	return y
}

// normalize returns the magnitudes of r, over their mean plus the noise floor.
func (g *graph) normalize(r *tensor, floor *noiseFloor) *tensor {
	y, quads, inverse := g.tensor(r.quads), C.int(r.quads), newRows(1)
	g.add(func() {
		base, slope := floor.terms()
		C.normalize(y.value.c(), inverse.c(), r.value.c(), C.float(base+slope*g.conditions[1]), quads)
	}, func() {
		base, slope := floor.terms()
		d := float32(C.normalize_back(r.sum.c(), r.old(), y.sum.c(), y.value.c(), inverse.c(), r.value.c(), quads))
		floor.gradient[0] += d * base
		floor.gradient[1] += d * slope * g.conditions[1]
	})
	return y
}
