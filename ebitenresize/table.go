package ebitenresize

import (
	"image"
	"math"
	"slices"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// tableWidth is the entries in a row of the image of tables. It is a power of two, so that a shader divides by it exactly.
const tableWidth = 1024

// tables is the pixels of the image that holds the weights of all the passes of a resize, one number a pixel.
type tables []byte

// add appends each output's first sample and weights, and returns the index of the first entry.
func (t *tables) add(taps *plan.Taps) float32 {
	start := len(*t) / 4
	for i, first := range taps.First {
		t.addNumber(float64(first))
		for _, w := range taps.Of(i) {
			t.addNumber(float64(w))
		}
	}
	return float32(start)
}

// addNumber appends a number as the function table of pass.kage reads it.
func (t *tables) addNumber(v float64) {
	_, exponent := math.Frexp(v)
	exponent = min(max(exponent-23, -100), 100)
	m := min(int(math.Round(math.Ldexp(v, -exponent)))+1<<23, 1<<24-1)
	*t = append(*t, byte(m), byte(m>>8), byte(m>>16), byte(exponent+128))
}

// upload moves the tables to m, or to an image that replaces m if that is nil or too small.
func (t *tables) upload(m *ebiten.Image) *ebiten.Image {
	const rowBytes = 4 * tableWidth
	rows := (len(*t) + rowBytes - 1) / rowBytes
	m = grown(m, image.Pt(tableWidth, rows))
	m.SubImage(image.Rect(0, 0, tableWidth, rows)).(*ebiten.Image).WritePixels(append(*t, make([]byte, rows*rowBytes-len(*t))...))
	*t = nil
	return m
}

// extension returns the taps that give the samples from first to last of an axis, continued by the edge rule.
func extension(a plan.Axis, first, last int) *plan.Taps {
	t := &plan.Taps{Width: 1}
	if overhang := max(-first, last-(a.Size-1)); a.Edge == gpuresize.EdgeExtrapolate && overhang > 0 {
		t.Width = min(overhang+1, a.Size)
	}
	t.First, t.Weights = make([]int32, last-first+1), make([]float32, (last-first+1)*t.Width)
	for i := range t.First {
		fold := plan.FoldIndex(a.Edge, first+i, a.Size)
		start := min(fold.Index, a.Size-t.Width)
		if fold.First != 0 {
			start = 0
		}
		weights := t.Of(i)
		t.First[i], weights[fold.Index-start] = int32(start), float32(fold.Sign)
		if fold.First != 0 {
			weights[0] += float32(fold.First)
		}
		if fold.Last != 0 {
			weights[a.Size-1-start] += float32(fold.Last)
		}
	}
	return t
}

// cells returns the Hermite basis of each output, with the method's gain, and the first and last sample that are nodes.
// The cells count from the first of those.
func cells(a plan.Axis) (t *plan.Taps, first, last int) {
	t = new(plan.Taps)
	a.Cells(t)
	first, last = int(t.First[0])/2-1, int(t.First[a.Count-1])/2
	gain := float32(a.Method.Gain())
	for i := range t.First {
		t.First[i] = t.First[i]/2 - 1 - int32(first)
		t.Of(i)[1] *= gain
		t.Of(i)[3] *= gain
	}
	return t, first, last
}

// A filter is the taps of one axis, and the part of that axis which they read.
type filter struct {
	// taps count from start, and a window that passes size goes on at 0.
	taps        *plan.Taps
	vertical    bool
	start, size int
}

// newFilter takes over taps for an axis of the given length.
func newFilter(taps *plan.Taps, length int, vertical bool) filter {
	start, end := int(slices.Min(taps.First)), int(slices.Max(taps.First))+taps.Width
	if start < 0 || end > length {
		start, end = 0, length
	}
	for i, first := range taps.First {
		taps.First[i] = int32(plan.Wrap(int(first), length) - start)
	}
	return filter{taps, vertical, start, end - start}
}

// kernelFilter returns the filter that resizes an axis.
func kernelFilter(a plan.Axis, vertical bool) filter {
	taps := new(plan.Taps)
	a.Taps(taps)
	return newFilter(taps, a.Size, vertical)
}

// gain returns the largest sum of an output's absolute weights, which bounds how much the filter magnifies an error.
func (f filter) gain() float64 {
	largest := 1.0
	for i := range f.taps.First {
		sum := 0.0
		for _, w := range f.taps.Of(i) {
			sum += math.Abs(float64(w))
		}
		largest = max(largest, sum)
	}
	return largest
}
