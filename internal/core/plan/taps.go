package plan

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Taps gives each output as a weighted sum of Width adjoining samples, with the edge rule folded into the weights.
// Filling one again reuses its memory.
type Taps struct {
	Width int
	// First holds each output's first sample, and never decreases. The window lies inside the axis, except with
	// gpuresize.EdgeWrap: then it may pass either end, by at most one length, and indices are taken modulo the size.
	First []int32
	// Weights holds Width weights for each output. A weight of 0 marks a sample outside the method's support, which
	// must be skipped rather than multiplied if it may be NaN.
	Weights []float32

	raw, folded []float64
}

// Of returns the weights of output i.
func (t *Taps) Of(i int) []float32 { return t.Weights[i*t.Width:][:t.Width] }

func (t *Taps) reset(count, width int) {
	t.Width, t.First, t.Weights = width, resized(t.First, count), resized(t.Weights, count*width)
}

func resized[T int32 | float32 | float64](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Taps fills t with the axis as one weighted sum. That is the whole method when the Geometry is Separable.
func (a Axis) Taps(t *Taps) { a.TapsBetween(t, 0, a.Count) }

// TapsBetween is Taps for the outputs from and up to to, which t counts from 0.
func (a Axis) TapsBetween(t *Taps, from, to int) {
	w := a.window()
	t.reset(to-from, a.tapCount(w))
	if w.fill != nil {
		a.fold(t, w, from)
		return
	}
	for i := range t.First {
		t.First[i], t.Weights[i] = int32(a.nearest(from+i)), 1
	}
}

// TapCount returns the Width of the axis's Taps.
func (a Axis) TapCount() int { return a.tapCount(a.window()) }

func (a Axis) tapCount(w window) int { return min(max(w.width, 1), a.Size) }

// window returns the axis's weights before the edge rule, or the zero window if each output is its nearest sample.
func (a Axis) window() window {
	kind := a.Method.Kind()
	switch {
	case kind == method.Nearest || a.IsCopy() || kind == method.Area && a.stride == 0:
		return window{}
	case kind == method.Area:
		return areaWindow(a.Step())
	case kind.IsPatch() && a.Shrinks():
		return a.Prefilter().window()
	case kind == method.Spline:
		return a.patchWindow(SplineStencil(a.SplineTerms))
	case kind.IsPatch():
		return a.patchWindow([]float64{a.Method.Gain() / 2})
	case a.Shrinks():
		return a.kernelWindow(a.Step())
	default:
		return a.kernelWindow(1)
	}
}

func (l Line) nearest(i int) int { return min(max(int(math.Floor(l.Position(i)+0.5)), 0), l.Size-1) }

// fold evaluates the window at each position, applies the edge rule, and scales the weights to sum to 1.
func (a Axis) fold(t *Taps, w window, from int) {
	width := t.Width
	t.raw, t.folded = resized(t.raw, w.width), resized(t.folded, width)
	cyclic := a.Edge == gpuresize.EdgeWrap && width < a.Size
	for i := range t.First {
		weights := t.raw
		first := w.fill(weights, a.Position(from+i))
		if !cyclic && (first < 0 || first+w.width > a.Size) {
			inside := min(max(first, 0), a.Size-width)
			a.foldEdges(t.folded, inside, weights, first)
			first, weights = inside, t.folded
		}
		t.First[i] = int32(first)
		if !normalize(t.Of(i), weights) {
			t.Of(i)[min(max(a.nearest(from+i)-first, 0), width-1)] = 1
		}
	}
}

// foldEdges moves the weights of raw, which starts at sample first, into folded, which starts at sample inside.
func (a Axis) foldEdges(folded []float64, inside int, raw []float64, first int) {
	clear(folded)
	for k, weight := range raw {
		if weight == 0 {
			continue
		}
		f := FoldIndex(a.Edge, first+k, a.Size)
		folded[f.Index-inside] += float64(weight * f.Sign)
		if f.First != 0 {
			folded[-inside] += float64(weight * f.First)
		}
		if f.Last != 0 {
			folded[a.Size-1-inside] += float64(weight * f.Last)
		}
	}
}

// normalize stores the weights scaled to sum to 1, or stores zeros and reports false if they have no usable sum.
func normalize(out []float32, weights []float64) bool {
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	if !(math.Abs(sum) > 1e-12) || math.IsInf(sum, 0) {
		clear(out)
		return false
	}
	scale := 1 / sum
	for k, w := range weights {
		out[k] = float32(w * scale)
	}
	return true
}
