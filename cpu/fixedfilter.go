package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A fixedFilter resizes 8-bit samples in 16-bit fixed point, which has twice the samples to a vector that floats have.
type fixedFilter struct {
	across    *simd.Filter[int16]
	down      fixedTaps
	downFirst bool
	pace
	// bound holds for the result, with simd.SumBits.
	bound bound
}

// fixedTaps is plan.Taps with weights that have so many fraction bits, and sum to exactly 1.
type fixedTaps struct {
	width, bits int
	first       []int32
	weights     []int16
	// gain is the greatest sum of an output's absolute weights, and drift that of their absolute rounding errors.
	gain, drift float64
}

func (t *fixedTaps) of(i int) (first int, weights []int16) {
	return int(t.first[i]), t.weights[i*t.width:][:t.width]
}

// A bound is the worst case, in levels, over all pictures: how far a sample lies from mid-grey, and from its true value.
type bound struct{ radius, err float64 }

// after returns the bound after a pass that rounds by so much. Weights that sum to 1 do not move mid-grey.
func (b bound) after(t *fixedTaps, rounding float64) bound {
	return bound{b.radius * (t.gain + t.drift), b.err*(t.gain+t.drift) + b.radius*t.drift + rounding}
}

// fits reports whether samples with so many fraction bits fit their type, with some levels to spare for rounding.
func (b bound) fits(bits, size int) bool { return b.radius+128+4 < math.Ldexp(1, size-1-bits) }

// serves reports whether the rounded result is within one level of the true one, and exact for a flat picture.
func (b bound) serves() bool { return b.fits(simd.SumBits, 16) && b.err < 0.5 }

// planFixed looks up the fixed-point filters for the job, and reports whether they serve it.
func (t *task) planFixed(filters *filterCache) bool {
	job := t.job
	if job.Dst.Format.SampleSize() != 1 || (job.Load|job.Store)&plan.Transfer != 0 {
		return false
	}
	t.strip, t.batch = job.Dst.Width, batchRows
	for i := range job.Inputs {
		in := &job.Inputs[i]
		if in.Plane.Format.SampleSize() != 1 || !in.Plane.Direct() || !in.Geometry.Separable() {
			return false
		}
		key := filterKey{in.Geometry, in.Plane.Format.Channels(), true}
		entry := filters.find(&key)
		if entry == nil {
			entry = &cachedFilter{key: key}
			entry.fixed, entry.bytes = newFixedFilter(t.set, in.Geometry, key.channels)
			filters.add(entry)
		}
		if t.fixed[i] = entry.fixed; entry.fixed == nil || len(job.Inputs) > 1 && !entry.fixed.bound.throughMatrix().serves() {
			return false
		}
		t.keepTo(entry.fixed.pace)
	}
	return true
}

func (b bound) throughMatrix() bound {
	return bound{b.radius * simd.MatrixGain, b.err*simd.MatrixGain + simd.MatrixError}
}

// splineShortfall is the most, in levels, that the terms which an 8-bit spline leaves out can amount to.
const splineShortfall = 0.08

// newFixedFilter returns the filter and the bytes that it keeps, or nil if fixed point cannot meet the tolerance.
func newFixedFilter(set *simd.Set, g plan.Geometry, channels int) (*fixedFilter, int) {
	var x, y plan.Taps
	g.X.Taps(&x)
	g.Y.Taps(&y)
	f := &fixedFilter{downFirst: downFirst(g.Y, y.Width)}
	const rowStep, sumStep = 1.0 / (1 << simd.RowBits), 1.0 / (1 << simd.SumBits)
	// Sums have 32 bits. Rows have RowBits and reach 512, which leaves 16 bits to a weight, and bytes leave 22.
	across, b := quantize(&x, 16), bound{radius: 127.5}
	shift, bias := across.bits, 1<<across.bits>>1
	var middle bound
	if f.downFirst {
		f.down = quantize(&y, 22)
		middle = b.after(&f.down, rowStep/2)
		// The store halves these rows and rounds up. Rounding down here makes that one rounding to nearest.
		b, bias = middle.after(&across, sumStep/2), 0
	} else {
		f.down = quantize(&y, simd.WeightBits)
		middle = b.after(&across, rowStep/2)
		b = middle.after(&f.down, float64(y.Width)*sumStep/2)
	}
	if g.X.SplineTerms > 0 {
		b.err += splineShortfall
	}
	if !b.serves() || !middle.fits(simd.RowBits, 16) || f.downFirst && !b.fits(simd.RowBits, 16) ||
		min(across.bits, f.down.bits) < simd.WeightBits {
		return nil, 0
	}
	f.bound = b
	f.across = set.FixedFilter(simd.Taps[int16]{
		Channels: channels, Width: x.Width, First: x.First, Weights: across.weights, Shift: shift, Bias: bias,
	})
	if f.pace = newPace(nil, g.Y); !f.downFirst {
		f.pace = newPace(&y, g.Y)
	}
	rows := float64(f.ring) + acrossRows*g.X.Step()
	f.strip = stripWidth(g.X, 2*float64(channels)*rows+float64(f.across.Size())/float64(g.X.Count))
	return f, f.across.Size() + 2*len(f.down.weights) + 4*len(f.down.first)
}

// quantize rounds the weights to as many fraction bits as an int16 allows, up to a limit.
func quantize(t *plan.Taps, maxBits int) fixedTaps {
	var largest float32
	for _, w := range t.Weights {
		if w > largest || -w > largest {
			largest = max(w, -w)
		}
	}
	q := fixedTaps{width: t.Width, bits: maxBits, first: t.First, weights: make([]int16, len(t.Weights))}
	// One weight of each output also takes up the others' rounding, which is at most half a step for each.
	for q.bits > 0 && !(math.Ldexp(float64(largest), q.bits)+float64(t.Width) < math.MaxInt16) {
		q.bits--
	}
	one := math.Ldexp(1, q.bits)
	for i := range t.First {
		weights, out := t.Of(i), q.weights[i*t.Width:][:t.Width]
		rest, top, gain, drift := 1<<q.bits, 0, 0.0, 0.0
		for k, w := range weights {
			exact := float64(w) * one
			rounded := math.RoundToEven(exact)
			out[k], rest = int16(rounded), rest-int(rounded)
			gain, drift = gain+math.Abs(exact), drift+math.Abs(rounded-exact)
			if w > weights[top] {
				top = k
			}
		}
		exact := float64(weights[top]) * one
		drift -= math.Abs(float64(out[top]) - exact)
		out[top] += int16(rest)
		drift += math.Abs(float64(out[top]) - exact)
		if gain > q.gain {
			q.gain = gain
		}
		if drift > q.drift {
			q.drift = drift
		}
	}
	q.gain, q.drift = q.gain/one, q.drift/one
	return q
}
