package cpu

import (
	"context"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// accumulatedRows is how many rows of luma the accumulators take at a time. Its half is a multiple of shrinkRows.
const accumulatedRows = 32

// An accumulator does the vertical pass of one input, for bands whose kernel is too long to have its source rows at
// hand. It is a shrinker of whole rows that lasts from band to band, and is given each source row once.
type accumulator struct {
	shrinker
	loader loader
	ranges rangeAccumulator
	task   *task
	input  int
	// from is the row of the pass that the shrinker counts as 0. offset is the row that the band's filter does.
	from, offset int
}

// accumulate reads as much more of the source as the band needs, a few rows at a time. All inputs advance together,
// since the rows are gone afterwards.
func (b *bandRunner) accumulate(ctx context.Context, band *banded.Band) error {
	fresh := b.accumulators == nil
	first, end := math.MaxInt, 0
	for j := range band.Jobs {
		t := &b.tasks[j]
		t.start(ctx, &band.Jobs[j], b.resizer.instructionSet())
		t.plan(&b.filters)
		for i := range t.job.Inputs {
			if fresh {
				t.accumulators[i] = &accumulator{task: t, input: i}
				b.accumulators = append(b.accumulators, t.accumulators[i])
			}
			taps, factor := t.float[i].shrink, t.job.Inputs[i].RowFactor
			first = min(first, int(taps.First[0])*factor)
			end = max(end, (int(taps.First[len(taps.First)-1])+taps.Width)*factor)
		}
	}
	const step = accumulatedRows
	if fresh {
		b.nextRow = first / step * step
	}
	for _, a := range b.accumulators {
		a.startBand(max(end+step, b.nextRow))
	}
	for ; b.nextRow < end; b.nextRow += step {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := b.addRows(band, b.nextRow, b.nextRow+step); err != nil {
			return err
		}
	}
	return nil
}

// addRows gives every accumulator the source rows that belong to the luma rows from top up to bottom.
func (b *bandRunner) addRows(band *banded.Band, top, bottom int) error {
	first, end := math.MaxInt, 0
	for _, a := range b.accumulators {
		in := a.source()
		margin := in.Geometry.DenoisingMargin()
		low, high := band.PictureRows(in, top/in.RowFactor-margin, bottom/in.RowFactor+margin)
		first, end = min(first, low), max(end, high)
	}
	if err := band.Load(first, end); err != nil {
		return err
	}
	for _, a := range b.accumulators {
		in := a.source()
		a.loader.start(a.task, in, 0, in.Plane.Width)
		for a.run = top / in.RowFactor; a.run < bottom/in.RowFactor; a.run += shrinkRows {
			a.addRun(&a.loader, 0)
		}
		a.ranges.add(a.task, a.input, top/in.RowFactor, bottom/in.RowFactor)
	}
	return nil
}

func (a *accumulator) source() *plan.Input { return &a.task.job.Inputs[a.input] }

// startBand drops the sums above the band, and makes room for all that start above the given row of luma.
func (a *accumulator) startBand(lumaEnd int) {
	in, job := a.source(), a.task.job
	axis, from, to := in.Geometry.FirstPass(job.Top, job.Top+job.Dst.Height)
	if a.offset = 0; in.Geometry.Separable() {
		a.offset = job.Top
	}
	for reach := axis.TapReach(); to < axis.Count; to++ {
		if first, _ := reach.Of(to, to+1); first*in.RowFactor >= lumaEnd {
			break
		}
	}
	a.taps, a.end = &shrinkTaps{Taps: tapsBetween(axis, from, to)}, to-from
	// The memory of the sums that are dropped serves for new ones.
	dropped := min(from-a.from, len(a.sums))
	a.sums, a.from = slices.Concat(a.sums[dropped:], a.sums[:dropped]), from
	samples := in.Plane.Width * in.Plane.Format.Channels()
	for len(a.sums) < a.end {
		a.sums = append(a.sums, partialSum{})
		a.sums[len(a.sums)-1].reset(samples, a.taps.Width)
	}
	a.loaded.reset(shrinkRows, samples)
}

// copyRow is shrinker.fill, for the columns that l would load.
func (a *accumulator) copyRow(dst []float32, l *loader, y int) {
	a.sums[y+a.offset-a.from].copyTo(dst, l.x*l.source.Format.Channels(), a.taps.Width)
}
