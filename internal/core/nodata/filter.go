package nodata

import (
	"math"
	"slices"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	// minWeight is the least that a weighted sum is divided by. A kernel's negative lobes can bring the weight that is
	// left beside a hole to nearly 0, and dividing by that would magnify the differences between samples without bound.
	minWeight = 0.5
	// minCover is a half, less the rounding of float32 weights.
	minCover = 0.5 - 1e-6
)

// A sum is a weighted sum of the samples that are not missing, and the sum of their weights.
type sum struct{ value, weight float64 }

func (s sum) mean() float64 { return s.value / s.weight }

// A filter is the weights along both axes. Those of y count from the job's first row.
type filter struct{ x, y plan.Taps }

// filters are built only once a hole is found.
type filters struct {
	once sync.Once
	// cover decides whether an output is missing. kernel is the method's, or that of "patch" for a patch that is not
	// separable. box has no negative weight, and makes up for what the kernel's weights lack of minWeight.
	cover, kernel, box filter
}

func (p *pass) buildFilters() {
	build := func(f *filter, change func(plan.Axis) plan.Axis) {
		change(p.geometry.X).Taps(&f.x)
		change(p.geometry.Y).TapsBetween(&f.y, p.job.Top, p.job.Top+p.job.Dst.Height)
	}
	areaOr := func(kind method.Kind) func(plan.Axis) plan.Axis {
		return func(a plan.Axis) plan.Axis {
			// Like "nearest", "area" is the same with antialiasing on or off.
			a.Antialias = !p.takesNearest() && (a.Antialias || a.Method.Kind() == method.Area)
			if a.Method, a.Edge = method.New(kind), gpuresize.EdgeTrim; a.Shrinks() {
				a.Method = method.New(method.Area)
			}
			return a
		}
	}
	build(&p.filters.cover, areaOr(method.Nearest))
	build(&p.filters.box, areaOr(method.Bilinear))
	build(&p.filters.kernel, func(a plan.Axis) plan.Axis { return a })
}

// compute replaces a run of outputs in row y of the destination.
func (w *worker) compute(row []byte, y int, outputs run) {
	lanes := w.lanes()
	w.cover, w.kernel, w.box = w.apply(w.cover, &w.filters.cover, y, outputs), w.kernel[:0], w.box[:0]
	if lanes == 1 && w.dst.Channels == 1 && !slices.ContainsFunc(w.cover, func(s sum) bool { return s.weight >= minCover }) {
		for x := outputs.first; x < outputs.end; x++ { // inside a hole, such as a sea
			w.dst.Set(row, x, float64(w.to))
		}
		return
	}
	for x := outputs.first; x < outputs.end; x++ {
		var result maskedPixel
		at := (x - outputs.first) * lanes
		for c := range w.src.Channels {
			if result.missing[c] = w.cover[at+c].weight < minCover; result.missing[c] || w.takesNearest() {
				continue
			}
			if len(w.kernel) == 0 {
				w.kernel = w.apply(w.kernel, &w.filters.kernel, y, outputs)
			}
			s := w.kernel[at+c]
			if s.weight < minWeight {
				if len(w.box) == 0 {
					w.box = w.apply(w.box, &w.filters.box, y, outputs)
				}
				s = sum{s.value + (minWeight-s.weight)*w.box[at+c].mean(), minWeight}
			}
			result.values[c] = s.mean()
		}
		if w.hasAlpha() && result.missing[alpha] {
			result.values[alpha] = w.cover[at+holeAlpha].mean()
		}
		w.limit(&result, x, w.job.Top+y)
		w.store(row, x, &result)
	}
}

// apply filters a run of outputs in row y, vertically and then horizontally. It returns the lanes of each output in the
// memory of out. Weights of 0 are skipped, since an ordinary sample may be NaN.
func (w *worker) apply(out []sum, f *filter, y int, outputs run) []sum {
	lanes, first := w.lanes(), int(f.x.First[outputs.first])
	w.columns = zeros(w.columns, (int(f.x.First[outputs.end-1])+f.x.Width-first)*lanes)
	for k, weight := range f.y.Of(y) {
		if weight != 0 && w.ctx.Err() == nil {
			w.addRow(w.columns, w.src.Row(plan.Wrap(int(f.y.First[y])+k, w.geometry.Y.Size)), first, float64(weight))
		}
	}
	out = zeros(out, (outputs.end-outputs.first)*lanes)
	for x := outputs.first; x < outputs.end; x++ {
		columns, weights := w.columns[(int(f.x.First[x])-first)*lanes:], f.x.Of(x)
		for c := range lanes {
			var s sum
			for k, weight := range weights {
				if column := columns[k*lanes+c]; weight != 0 {
					s = sum{s.value + float64(weight)*column.value, s.weight + float64(weight)*column.weight}
				}
			}
			out[(x-outputs.first)*lanes+c] = s
		}
	}
	return out
}

func zeros(sums []sum, n int) []sum {
	sums = slices.Grow(sums[:0], n)[:n]
	clear(sums)
	return sums
}

// limit applies anti-ringing to output (x, y). The same limit keeps "monotone" between the corners of its cell.
func (w *worker) limit(result *maskedPixel, x, y int) {
	g := &w.geometry
	strength := g.X.AntiRing
	if g.X.Method.Kind() == method.Monotone && !g.X.Shrinks() && !g.Y.Shrinks() {
		strength = 1
	}
	if strength == 0 || !slices.Contains(result.missing[:w.src.Channels], false) {
		return
	}
	inf := math.Inf(1)
	low, high := channels{inf, inf, inf, inf}, channels{-inf, -inf, -inf, -inf}
	left, right := g.X.Span(x)
	for row, bottom := g.Y.Span(y); row < bottom && w.ctx.Err() == nil; row++ {
		for column := left; column < right; column++ {
			for c, v := range w.continued(column, row) {
				if !math.IsNaN(v) {
					low[c], high[c] = min(low[c], v), max(high[c], v)
				}
			}
		}
	}
	for c, v := range result.values {
		if limited := min(max(v, low[c]), high[c]); !result.missing[c] && low[c] <= high[c] && limited != v {
			if result.values[c] = limited; strength < 1 {
				result.values[c] = v + strength*(limited-v)
			}
		}
	}
}

// continued returns a pixel that may lie just outside the source, with NaN for what is missing.
func (w *worker) continued(x, y int) (values channels) {
	g := &w.geometry
	foldX, foldY := plan.FoldIndex(g.X.Edge, x, g.X.Size), plan.FoldIndex(g.Y.Edge, y, g.Y.Size)
	// Extrapolation gives twice the border, less the mirrored pixel.
	var border, mirrored channels
	switch extrapolates := g.X.Edge == gpuresize.EdgeExtrapolate; {
	case extrapolates && foldX.Index != x:
		border, mirrored = w.continued(min(max(x, 0), g.X.Size-1), y), w.continued(foldX.Index, y)
	case extrapolates && foldY.Index != y:
		border, mirrored = w.continued(x, min(max(y, 0), g.Y.Size-1)), w.continued(x, foldY.Index)
	default:
		sample := w.load(w.src.Row(foldY.Index), foldX.Index)
		for c, missing := range sample.missing {
			if values[c] = sample.values[c]; missing {
				values[c] = math.NaN()
			}
		}
		return values
	}
	for c := range values {
		values[c] = 2*border[c] - mirrored[c]
	}
	return values
}
