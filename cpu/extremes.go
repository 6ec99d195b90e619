package cpu

import (
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// extremeRows is how many source rows are compared at a time.
const extremeRows = 8

// sourceExtremes finds the least and the greatest sample down some columns of a source, as the filter sees them: bytes in
// fixed point, and else floats. Columns and rows may lie one past the border, as in a plan.Axis.Span.
type sourceExtremes struct {
	task       *task
	input      *plan.Input
	pixelBytes int
	// A row covers the columns from origin up to end, and those from lo up to hi are inside the image.
	origin, end, lo, hi int
	loader              loader
	loaded              ring[byte]
	rows                [extremeRows][]byte
}

func (s *sourceExtremes) start(t *task, in *plan.Input, origin, end int) {
	width := in.Plane.Width
	// The edge rule reads the two columns at that border, or for wrapping, the one at the other.
	reads := width
	if in.Geometry.X.Edge == gpuresize.EdgeExtrapolate {
		reads = 2
	}
	if origin < 0 {
		end = max(end, reads)
	}
	if end > width {
		origin = min(origin, width-reads)
	}
	s.task, s.input, s.pixelBytes = t, in, in.Plane.Format.Channels()
	s.origin, s.end, s.lo, s.hi = origin, end, max(origin, 0), min(end, width)
	if !t.inFixedPoint {
		s.pixelBytes *= 4
		s.loader.startPlain(t, &in.Plane, s.lo, s.hi)
	}
	s.loaded.reset(min(in.Geometry.Y.SpanLength()+1, extremeRows), s.rowBytes()) // an extrapolated row needs one more
}

func (s *sourceExtremes) rowBytes() int { return (s.end - s.origin) * s.pixelBytes }

func (s *sourceExtremes) release() {
	s.task, s.input, s.rows = nil, nil, [extremeRows][]byte{}
	s.loader.release()
}

// include fills r with the extremes of the rows from first up to end. With resume, what r holds counts too.
func (s *sourceExtremes) include(r simd.Range, first, end int, resume bool) {
	for y := first; y < end && (y == first || !s.task.pollCancel()); resume = true {
		rows := s.rows[:min(end-y, extremeRows)]
		for k := range rows {
			rows[k] = s.row(y + k)
		}
		if y += len(rows); s.task.inFixedPoint {
			s.task.set.ExtremeBytes(r, rows, resume)
		} else {
			s.task.set.ExtremeFloats(r, rows, resume)
		}
	}
}

// row returns the source's own memory where it can.
func (s *sourceExtremes) row(y int) []byte {
	plane, extrapolates := &s.input.Plane, s.input.Geometry.Y.Edge == gpuresize.EdgeExtrapolate
	inside, padded := plan.Wrap(y, plane.Height), s.origin < s.lo || s.end > s.hi
	if plane.Direct() && plane.Format.Size() == s.pixelBytes && !padded && (inside == y || !extrapolates) {
		return plane.Row(s.lo, inside, s.hi-s.lo)
	}
	row, stale := s.loaded.slot(y)
	switch {
	case !stale:
	case inside != y && extrapolates:
		border := min(max(y, 0), plane.Height-1)
		extrapolateSamples(row, s.row(border), s.row(2*border-y))
	case s.task.inFixedPoint:
		part := s.columns(row, s.lo, s.hi)
		copy(part, readBytes(s.task.set, plane, part, s.lo, inside, s.hi-s.lo))
		s.pad(row, extrapolates)
	default:
		s.loader.load(pixel.Floats(s.columns(row, s.lo, s.hi)), inside)
		s.pad(row, extrapolates)
	}
	return row
}

func (s *sourceExtremes) columns(row []byte, lo, hi int) []byte {
	return row[(lo-s.origin)*s.pixelBytes : (hi-s.origin)*s.pixelBytes]
}

// pad fills the columns outside the image, by extrapolating or else by wrapping.
func (s *sourceExtremes) pad(row []byte, extrapolates bool) {
	width := s.input.Plane.Width
	at := func(x int) []byte { return s.columns(row, x, x+1) }
	for _, x := range [...]int{s.origin, s.end - 1} {
		switch border := min(max(x, 0), width-1); {
		case x == border:
		case extrapolates:
			extrapolateSamples(at(x), at(border), at(2*border-x))
		default:
			copy(at(x), at(plan.Wrap(x, width)))
		}
	}
}

// extrapolateSamples continues the line from inner through border. All three hold floats.
func extrapolateSamples(dst, border, inner []byte) {
	out, a, b := pixel.Floats(dst), pixel.Floats(border), pixel.Floats(inner)
	for i := range out {
		out[i] = a[i] + (a[i] - b[i])
	}
}

// A rangeAccumulator is the part of an accumulator that keeps the extremes down the columns, for each output row whose
// source rows have begun to come.
type rangeAccumulator struct {
	source sourceExtremes
	// open starts with output row from.
	open []rangeBuffer
	from int
}

// add takes the input's rows from top up to bottom.
func (a *rangeAccumulator) add(t *task, input, top, bottom int) {
	in, filter := &t.job.Inputs[input], t.spans[input]
	if filter == nil {
		return
	}
	// The memory of the rows above the band serves for new ones.
	if dropped := min(t.job.Top-a.from, len(a.open)); dropped > 0 {
		a.open = slices.Concat(a.open[dropped:], a.open[:dropped])
	}
	a.from = t.job.Top
	lo, hi := filter.Columns(0, in.Geometry.X.Count)
	a.source.start(t, in, lo, hi)
	for i := 0; a.from+i < in.Geometry.Y.Count; i++ {
		first, end := in.Geometry.Y.Span(a.from + i)
		if first >= bottom {
			break
		}
		if i == len(a.open) {
			a.open = append(a.open, rangeBuffer{})
			a.open[i].reset(1, a.source.rowBytes())
		}
		a.source.include(a.open[i].at(0), max(first, top), min(end, bottom), first < top)
	}
}

// of returns the extremes for an output row, and the column at which they start.
func (a *rangeAccumulator) of(row int) (r simd.Range, origin int) {
	return a.open[row-a.from].at(0), a.source.origin
}
