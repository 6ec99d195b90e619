package engine

import (
	"image"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	// accumulatedRows is how many more rows of the source each step of an Accumulator takes.
	accumulatedRows = 128
	// AccumulatorWindow is the most source rows that a step reads: its own, and a piece of chroma that ends in them.
	AccumulatorWindow = accumulatedRows + 2*maxTaps + 16
)

// An Accumulator does the vertical pass of a picture's bands, when its kernel is too long to have the source rows at
// hand. The GPU sums each piece of the kernel as soon as its rows have come. The pieces are added up in memory, in the
// order of the pass that totals them in a whole picture. That gives the same bits for kernels of up to maxTaps pieces.
type Accumulator struct {
	// sums, and the ranges of anti-ringing, are indexed by job and input.
	sums, ranges [3][3]rowSums
	// The band depends on the source rows from first up to end. The current step takes the pieces that end after row
	// previous, up to row position.
	first, end, previous, position int
	piece                          []float32
}

// rowSums holds the rows of a vertical pass that have been started, from plane.Top on.
type rowSums struct {
	plane   pixel.Plane
	samples []float32
}

// StartBand takes the source rows that the next band depends on.
func (a *Accumulator) StartBand(first, end int) {
	a.first, a.end, a.position = first, end, max(a.position, first)
}

// Next returns the source rows that must be loaded for the next call of [Engine.Accumulate], if the band needs another.
func (a *Accumulator) Next() (first, end int, ok bool) {
	a.previous, a.position = a.position, min(a.position+accumulatedRows, a.end)
	return max(a.position-AccumulatorWindow, a.first), a.position, a.previous < a.position
}

// Accumulate does the current step for one job of the band.
func (e *Engine) Accumulate(a *Accumulator, call *plan.Call, index int) error {
	defer e.releaseStages()
	job := &call.Jobs[index]
	e.chain(job)
	for i, pass := range e.firstVerticalPasses() {
		in, sums, s := &job.Inputs[i], &a.sums[index][i], pass.pieces
		axis, from, to := in.Geometry.FirstPass(job.Top, job.Top+job.Dst.Height)
		for reach := axis.TapReach(); to < axis.Count; to++ {
			low, high := reach.Of(to, to+1)
			if low, _ = call.PictureRows(in, low, high); low >= a.end {
				break
			}
		}
		sums.keep(floatFormats[s.channels], image.Pt(s.size.X, axis.Count), from, to, 0)

		width, pieces := s.size.X*s.channels, s.size.Y/axis.Count
		a.piece = slices.Grow(a.piece[:0], width)[:width]
		row := sums.plane
		row.Pix, row.Height, row.Top = pixel.Bytes(a.piece), 1, 0
		s.layout.Format, s.parameters.StoreSteps = row.Format, 0
		download := e.newStage(s)
		download.plane = &row
		for k, first := range s.y.between(from*pieces, to*pieces).First {
			reach := s.y.taps + in.Geometry.DenoisingMargin()
			if _, end := call.PictureRows(in, int(first), int(first)+reach); end <= a.previous || end > a.position {
				continue
			}
			download.top = from*pieces + k
			if err := e.renderPart(download, image.Rect(0, download.top, s.size.X, download.top+1), Texture{}); err != nil {
				return err
			}
			for x, v := range a.piece {
				sums.samples[k/pieces*width+x] += v
			}
		}
	}
	return e.accumulateRanges(a, call, index)
}

// keep drops the rows above from, and adds rows of the empty value up to to.
func (r *rowSums) keep(format pixel.Format, size image.Point, from, to int, empty float32) {
	width := size.X * format.Channels()
	r.samples = slices.Delete(r.samples, 0, min((from-r.plane.Top)*width, len(r.samples)))
	r.samples = append(r.samples, slices.Repeat([]float32{empty}, (to-from)*width-len(r.samples))...)
	r.plane = pixel.Plane{Format: format, Width: size.X, Height: size.Y, Pix: pixel.Bytes(r.samples), Stride: 4 * width, Top: from}
}

// A longPass is the stages of a vertical kernel: the one that sums its pieces, and the one that gives their total. For
// a kernel of one piece they are the same.
type longPass struct{ pieces, total *stage }

// firstVerticalPasses returns that of each input of the current chain, which has a long kernel.
func (e *Engine) firstVerticalPasses() []longPass {
	return e.longPasses(func(s *stage) bool { return s.pass == verticalPass })
}

// longPasses groups the stages that match.
func (e *Engine) longPasses(match func(*stage) bool) (passes []longPass) {
	for _, s := range e.stages[:e.used] {
		switch {
		case !match(s):
		case s.y.key.level == 0:
			passes = append(passes, longPass{s, s})
		default:
			passes[len(passes)-1].total = s
		}
	}
	return passes
}

// useSums makes the current chain copy the finished sums of each input, in place of its first vertical pass.
func (e *Engine) useSums(sums *[3]rowSums) {
	for i, pass := range e.firstVerticalPasses() {
		s, source := pass.total, e.newStage()
		source.plane, source.size, source.channels = &sums[i].plane, s.size, s.channels
		source.layout.Format = source.plane.Format
		s.inputs[0], s.y = source, e.rowTable(identityTable, plan.Axis{Line: plan.Line{Size: s.size.Y}})
		s.taps.Y, s.fetches, s.parameters.SourceSize, s.parameters.LoadSteps = 1, 1, pair(s.size), 0
	}
}
