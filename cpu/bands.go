package cpu

import (
	"context"
	"iter"

	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

func init() { //nolint:gochecknoinits // the alternative is a public method that only this module could call
	banded.Register(func(r *Resizer) (banded.Runner, error) {
		return &bandRunner{resizer: r, filters: filterCache{parent: &r.filters}}, nil
	})
}

// A bandRunner resizes one picture, a band at a time.
type bandRunner struct {
	resizer *Resizer
	filters filterCache
	// Each job keeps its task, which carries a fallback to floats and any accumulators from band to band.
	tasks        [maxJobs]task
	accumulators []*accumulator
	// nextRow is the first row of luma that the accumulators have not been given.
	nextRow int
}

const maxJobs = 3

// LongKernelWindow implements banded.Runner.
func (*bandRunner) LongKernelWindow() int { return accumulatedRows + plan.ChromaMarginRows }

// Run implements banded.Runner.
func (b *bandRunner) Run(ctx context.Context, band *banded.Band) error {
	var err error
	if band.Jobs[0].LongKernel {
		err = b.accumulate(ctx, band)
	} else {
		err = band.LoadAll()
	}
	for i := 0; err == nil && i < len(band.Jobs); i++ {
		err = b.tasks[i].run(ctx, &band.Jobs[i], b.resizer.instructionSet(), &b.filters, b.resizer.threadLimit())
	}
	if err != nil {
		return err
	}
	return nodata.Apply(ctx, &band.Call, b.resizer.threads)
}

// surveyTaps is about how many vertical taps exist at once while a filter for bands is built.
const surveyTaps = 1 << 14

// rowRanges yields the ranges of output rows whose vertical taps are built together, from the last to the first.
//
// The choices that decide a pixel's rounding, such as fixed point or floats, depend on the taps of every row. So a filter
// for bands surveys them all, a range at a time, and each band later builds its own again. Any other has one range.
func (k *filterKey) rowRanges() iter.Seq2[int, int] {
	count := k.geometry.Y.Count
	rows := count
	if k.banded {
		rows = max(surveyTaps/k.geometry.Y.TapCount(), 1)
	}
	return func(yield func(from, to int) bool) {
		for from := (count - 1) / rows * rows; from >= 0 && yield(from, min(from+rows, count)); {
			from -= rows
		}
	}
}

// forBand returns the filter with the vertical taps of a job's rows, if the job is a band.
func (f *fixedFilter) forBand(job *plan.Job) *fixedFilter {
	if !job.Banded {
		return f
	}
	band, from, to := *f, job.Top, job.Top+job.Dst.Height
	if f.horizontal != nil {
		band.setRows(from, to)
	}
	if f.cells != nil {
		cells := *f.cells
		cells.setVertical(quantizeCells(cells.geometry.Y, cells.slopeScale, from, to))
		band.cells = &cells
	}
	return &band
}

// forBand is as for a fixedFilter.
func (f *floatFilter) forBand(job *plan.Job) *floatFilter {
	if !job.Banded {
		return f
	}
	band := *f
	band.setRows(job.Top, job.Top+job.Dst.Height)
	return &band
}
