package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A fixedFilter resizes 8-bit samples in 16-bit fixed point, which fits twice as many samples in a vector as float32.
type fixedFilter struct {
	// key is that of the separable part, and verticalBits the most fraction bits of its vertical weights.
	key          filterKey
	verticalBits int

	horizontal    *simd.Filter[int16]
	vertical      fixedTaps
	verticalFirst bool
	// pairs has the weights of the vertical pass if that is first.
	pairs rowPairs
	// cells is set for a geometry that is not separable. If horizontal is nil, it makes the whole result.
	cells *cellFilter
	tiling
	// bound is the error bound of the result, which has simd.SumBits fraction bits.
	bound errorBound
}

// fixedTaps is plan.Taps in fixed point. The field bits is the weights' fraction bits, and each output's weights sum to
// exactly 1.
type fixedTaps struct {
	width, bits int
	first       []int32
	weights     []int16
	// gain is the largest sum of one output's absolute weights, and weightError the largest sum of their absolute
	// rounding errors.
	gain, weightError float64
}

func (t *fixedTaps) of(i int) (first int, weights []int16) {
	return int(t.first[i]), t.weights[i*t.width:][:t.width]
}

// An errorBound is the worst case over all images, in 8-bit levels: radius is how far a sample can lie from mid-grey,
// and err how far from its exact value.
type errorBound struct{ radius, err float64 }

// after returns the bound after a pass with the taps t and the given rounding error. Weights that sum to 1 do not move
// mid-grey.
func (b errorBound) after(t *fixedTaps, rounding float64) errorBound {
	return errorBound{b.radius * (t.gain + t.weightError), b.err*(t.gain+t.weightError) + b.radius*t.weightError + rounding}
}

// fits reports whether samples with the given fraction bits fit an int16, with some levels to spare for rounding.
func (b errorBound) fits(bits int) bool { return b.radius+128+4 < math.Ldexp(1, 15-bits) }

// withinTolerance reports whether the rounded result is within one level of the exact one, and is exact for a flat
// image.
func (b errorBound) withinTolerance() bool { return b.fits(simd.SumBits) && b.err < 0.5 }

// mayUseFixedPoint reports whether the job's samples and steps allow fixed point. Its filters may yet be too imprecise.
// A long kernel is left to floats, whose sums can be carried from band to band.
func mayUseFixedPoint(job *plan.Job) bool {
	return job.Dst.Format.SampleSize() == 1 && job.Inputs[0].Plane.Format.SampleSize() == 1 &&
		(job.Load|job.Store)&plan.Transfer == 0 && !job.LongKernel && !runsNeural(&job.Inputs[0].Geometry)
}

// planFixed looks up or builds the job's fixed-point filters, and reports whether the job can run in fixed point.
func (t *task) planFixed(filters *filterCache) bool {
	job := t.job
	if !mayUseFixedPoint(job) {
		return false
	}
	t.strip, t.batch = job.Dst.Width, batchRows
	for i := range job.Inputs {
		in := &job.Inputs[i]
		// Limited range would magnify the errors of the fixed-point network, which leave too little room for that.
		if len(job.Inputs) > 1 && job.Matrix.Luma > 1 && in.Geometry.Strength() > 0 || !limitsInFixedPoint(in) {
			return false
		}
		// Weights of fewer bits run faster, but leave less room for the error that the colour matrix magnifies.
		if t.fixed[i] = t.findFixed(filters, i, true); t.fixed[i] == nil {
			t.fixed[i] = t.findFixed(filters, i, false)
		}
		if t.fixed[i] == nil {
			return false
		}
		t.fixed[i] = t.fixed[i].forBand(job)
		t.limitTiling(t.fixed[i].tiling)
	}
	return true
}

// findFixed looks up or builds the filter for an input, and returns nil if it does not meet the tolerance.
func (t *task) findFixed(filters *filterCache, input int, split bool) *fixedFilter {
	in := &t.job.Inputs[input]
	key := filterKey{
		geometry: in.Geometry, channels: in.Plane.Format.Channels(), inFixedPoint: true,
		split: split, magnified: len(t.job.Inputs) > 1, banded: t.job.Banded,
	}
	entry := filters.get(t.set, &key)
	f := entry.fixed
	if t.spans[input], t.reach = entry.spans, &entry.reach; f == nil {
		return nil
	}
	bound := f.bound.afterLimit(keptExcess(in))
	if key.magnified {
		bound = bound.afterColorMatrix(t.job.Matrix.Gain(), t.fixedMatrix.Rounding())
	}
	if (key.magnified || bound != f.bound) && !bound.withinTolerance() {
		return nil
	}
	return f
}

// afterColorMatrix returns the bound after conversion from YCbCr to RGB.
func (b errorBound) afterColorMatrix(gain, rounding float64) errorBound {
	return errorBound{b.radius * gain, b.err*gain + rounding}
}

// splineTruncationError is the largest error, in levels, from the terms that the 8-bit spline leaves out.
const splineTruncationError = 0.08

// rowStep and sumStep are the last bits, in levels, of a row and of a sum.
const rowStep, sumStep = 1.0 / (1 << simd.RowBits), 1.0 / (1 << simd.SumBits)

// newFixedFilter returns the filter and its size in bytes, or nil if fixed point cannot meet the tolerance.
func newFixedFilter(set *simd.Set, key filterKey) (*fixedFilter, int) {
	g := key.geometry
	if !g.Separable() {
		return newFixedPatch(set, key)
	}
	x := tapsOf(g.X)
	f := &fixedFilter{key: key, verticalFirst: verticalFirst(g.Y, g.Y.TapCount()), verticalBits: simd.WeightBits}
	// Sums have 32 bits. Rows have RowBits and reach 512, which leaves 16 bits to a weight.
	weightBits, newFilter := 16, set.FixedFilter
	switch {
	case f.verticalFirst:
		newFilter, f.verticalBits = set.ShrinkFilter, 22 // which is what bytes leave of 32 bits
	case key.split && x.Width == 4:
		if weightBits = simd.SplitBits; g.X.Edge != gpuresize.EdgeWrap {
			newFilter = set.ByteFilter
		}
	}
	horizontal := quantize(x, weightBits)
	shift, bias := horizontal.bits, 1<<horizontal.bits>>1
	roundings := f.surveyRows()
	y := &f.vertical
	var middle, b errorBound
	if f.verticalFirst {
		middle = errorBound{radius: 127.5}.after(y, float64(roundings)*rowStep/2)
		// The store halves these rows and rounds up. Rounding down here makes that one rounding to nearest.
		b, bias = middle.after(&horizontal, sumStep/2), 0
	} else {
		middle = errorBound{radius: 127.5}.after(&horizontal, rowStep/2)
		b = middle.after(y, float64(y.width)*sumStep/2)
	}
	if g.X.SplineTerms > 0 {
		b.err += splineTruncationError
	}
	if !b.withinTolerance() || !middle.fits(simd.RowBits) || f.verticalFirst && !b.fits(simd.RowBits) ||
		horizontal.bits < simd.SplitBits || !f.pairs.scaled && f.vertical.bits < simd.WeightBits {
		return nil, 0
	}
	f.bound = b
	f.horizontal = newFilter(simd.Taps[int16]{
		Channels: key.channels, Width: x.Width, First: x.First, Weights: horizontal.weights, Shift: shift, Bias: bias,
	})
	rows := float64(f.ring) + horizontalRows*g.X.Step()
	if f.verticalFirst { // each source row is read for about four outputs, and should stay in the cache until the last
		rows += float64(y.width) * g.X.Step() / 2
	}
	f.strip = stripWidth(g.X, 2*float64(key.channels)*rows+float64(f.horizontal.Size())/float64(g.X.Count))
	return f, f.horizontal.Size() + 2*len(f.vertical.weights) + 4*len(f.vertical.first) + f.pairs.bytes()
}

// The error in levels that scaled pairs of weights may bring, and the same where a colour matrix will magnify it.
const pairLevels, magnifiedPairLevels = 0.15, 0.02

// maxScaledTaps is about where the rounding of each scaled pair would pass the tolerance.
const maxScaledTaps = 64

// surveyRows sets the vertical taps of the key's first range of rows, with the gain and error of the worst row of all. It
// returns the most roundings of any row.
func (f *fixedFilter) surveyRows() (roundings int) {
	var worst fixedTaps
	for from, to := range f.key.rowRanges() {
		roundings = max(roundings, f.setRows(from, to))
		if !f.pairs.scaled && f.vertical.bits < f.verticalBits {
			if f.verticalBits = f.vertical.bits; to < f.key.geometry.Y.Count {
				return f.surveyRows() // the ranges before had too many bits
			}
		}
		f.vertical.include(&worst)
		worst = f.vertical
	}
	return roundings
}

// include raises the gain and error to those of other.
func (t *fixedTaps) include(other *fixedTaps) {
	t.gain, t.weightError = max(t.gain, other.gain), max(t.weightError, other.weightError)
}

// setRows sets the vertical taps for the output rows from and up to to, and all of the tiling but its strip. It returns
// the most roundings in one row of a vertical pass that comes first.
func (f *fixedFilter) setRows(from, to int) (roundings int) {
	const radius = 127.5
	y, last := tapsBetween(f.key.geometry.Y, from, to), (*plan.Taps)(nil)
	switch {
	case !f.verticalFirst:
		f.vertical, last = quantize(y, f.verticalBits), y
	case !f.key.split || y.Width > maxScaledTaps:
		f.vertical = quantize(y, f.verticalBits)
		f.pairs, roundings = exactPairs(&f.vertical), 1
	case f.key.magnified:
		f.pairs, f.vertical, roundings = scaledPairs(y, magnifiedPairLevels/radius)
	default:
		f.pairs, f.vertical, roundings = scaledPairs(y, min(pairLevels, 4/float64(y.Width))/radius)
	}
	f.setBatches(last, f.key.geometry.Y)
	return roundings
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
	// Leave headroom: each output's largest weight absorbs the rounding errors of the others, up to half a step for
	// each.
	for q.bits > 0 && !(math.Ldexp(float64(largest), q.bits)+float64(t.Width) < math.MaxInt16) {
		q.bits--
	}
	one := math.Ldexp(1, q.bits)
	for i := range t.First {
		weights, out := t.Of(i), q.weights[i*t.Width:][:t.Width]
		rest, top, gain, weightError := 1<<q.bits, 0, 0.0, 0.0
		for k, w := range weights {
			exact := float64(w) * one
			rounded := math.RoundToEven(exact)
			out[k], rest = int16(rounded), rest-int(rounded)
			gain, weightError = gain+math.Abs(exact), weightError+math.Abs(rounded-exact)
			if w > weights[top] {
				top = k
			}
		}
		exact := float64(weights[top]) * one
		weightError -= math.Abs(float64(out[top]) - exact)
		out[top] += int16(rest)
		weightError += math.Abs(float64(out[top]) - exact)
		if gain > q.gain {
			q.gain = gain
		}
		if weightError > q.weightError {
			q.weightError = weightError
		}
	}
	q.gain, q.weightError = q.gain/one, q.weightError/one
	return q
}
