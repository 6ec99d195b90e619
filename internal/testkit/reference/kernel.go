package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A kernel has a weight at distances below its support, and none from there on.
type kernel struct {
	support float64
	weight  func(t float64) float64
}

func keys(a float64) kernel {
	return kernel{2, func(t float64) float64 {
		if t <= 1 {
			return (a+2)*t*t*t - (a+3)*t*t + 1
		}
		return a*t*t*t - 5*a*t*t + 8*a*t - 4*a
	}}
}

// mitchell is equation 8 of Mitchell and Netravali, "Reconstruction Filters in Computer Graphics", 1988.
func mitchell(b, c float64) kernel {
	return kernel{2, func(t float64) float64 {
		if t < 1 {
			return ((12-9*b-6*c)*t*t*t + (-18+12*b+6*c)*t*t + (6 - 2*b)) / 6
		}
		return ((-b-6*c)*t*t*t + (6*b+30*c)*t*t + (-12*b-48*c)*t + (8*b + 24*c)) / 6
	}}
}

func sinc(t float64) float64 {
	if t == 0 {
		return 1
	}
	return math.Sin(math.Pi*t) / (math.Pi * t)
}

// footprint is the length that a source pixel shares with an output pixel of the given width.
func footprint(width float64) kernel {
	return kernel{(width + 1) / 2, func(t float64) float64 { return min(t+0.5, width/2) - max(t-0.5, -width/2) }}
}

func kernelOf(spec method.Spec) kernel {
	switch spec.Kind() {
	case method.Keys:
		return keys(spec.Param(0))
	case method.Mitchell:
		return mitchell(spec.Param(0), spec.Param(1))
	case method.Lanczos:
		lobes := spec.Param(0)
		return kernel{lobes, func(t float64) float64 { return sinc(t) * sinc(t/lobes) }}
	case method.Bilinear:
		return kernel{1, func(t float64) float64 { return 1 - t }}
	case method.Custom:
		support, weight := spec.Kernel()
		return kernel{support, weight}
	default:
		panic("reference: no formula for the kernel " + spec.String())
	}
}

func (k kernel) widened(factor float64) kernel {
	return kernel{k.support * factor, func(t float64) float64 { return k.weight(t / factor) }}
}

// A term is one sample of the extended row, and its weight.
type term struct {
	index  int
	weight float64
}

// filter returns the function that resamples a row with the method, which is not a patch.
func filter(a axis, spec method.Spec, opts *gpuresize.Options) rowFunc {
	sums := make([][]term, a.count)
	switch kind, step := spec.Kind(), rounded(a.step); {
	case a.copies() || kind == method.Nearest || kind == method.Area && step == 0:
	case kind == method.Area:
		footprint(step).weigh(sums, a, opts.Edge)
	case a.isSparse() && !opts.NoAntialias:
		kernelOf(spec).widened(step).weigh(sums, a, opts.Edge)
	default:
		kernelOf(spec).weigh(sums, a, opts.Edge)
	}
	for i := range sums {
		if sums[i] == nil {
			sums[i] = []term{{a.nearest(i), 1}}
		}
	}
	return func(row []float64) []float64 {
		out := make([]float64, a.count)
		for i, terms := range sums {
			for _, t := range terms {
				out[i] += t.weight * sample(row, t.index, opts.Edge)
			}
		}
		return out
	}
}

// weigh fills in the terms of each output, and leaves out those whose weights cancel or vanish.
func (k kernel) weigh(sums [][]term, a axis, edge gpuresize.Edge) {
	for i, position := range a.positions() {
		terms, total := make([]term, 0, int(2*k.support)+1), 0.0
		for j := int(math.Floor(position - k.support)); float64(j) <= position+k.support; j++ {
			t := math.Abs(float64(j) - position)
			if t >= k.support || edge == gpuresize.EdgeTrim && (j < 0 || j >= a.size) {
				continue
			}
			w := k.weight(t)
			terms, total = append(terms, term{j, w}), total+w
		}
		if math.Abs(total) <= 1e-12 {
			continue
		}
		for j := range terms {
			terms[j].weight /= total
		}
		sums[i] = terms
	}
}
