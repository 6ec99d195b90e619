package engine

import (
	"context"
	"image"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const (
	// transferFetches is the cost of moving a texel to or from memory, in fetches.
	transferFetches = 2
	// minPartSide bounds the work that is done twice, since neighbouring parts read some of the same source.
	minPartSide = 16
)

// Parts holds what is left of a job that runs a part at a time. Other jobs may run between its parts.
type Parts struct {
	job *plan.Job
	// sums and ranges, unless they are nil, have the results of the job's first vertical passes.
	sums, ranges *[3]rowSums
	// left has the next rectangle last.
	left []image.Rectangle
	// perOutput is the fetches for one output, once the first part has run.
	perOutput float64
}

// Reset makes all of the job be left, or nothing if it is nil.
func (p *Parts) Reset(job *plan.Job) {
	if *p = (Parts{job: job, left: p.left[:0]}); job != nil {
		p.left = append(p.left, outputsOf(job))
	}
}

// UseSums follows Reset for the job of that index in a band, if an Accumulator has done its first vertical passes.
func (p *Parts) UseSums(a *Accumulator, index int) {
	p.sums, p.ranges = &a.sums[index], &a.ranges[index]
}

// Done reports whether no part is left.
func (p *Parts) Done() bool { return len(p.left) == 0 }

// outputsOf returns the part of a job's last stage that its destination holds.
func outputsOf(job *plan.Job) image.Rectangle {
	return image.Rect(0, job.Top, job.Dst.Width, job.Top+job.Dst.Height)
}

// Cancelable runs f with uploads and dispatches that are short, of up to about so many fetches, and that end with the
// context's error once it is done.
func (e *Engine) Cancelable(ctx context.Context, fetches int64, f func() error) error {
	defer func(before int64) { e.fetches, e.cancel = before, nil }(e.fetches)
	e.fetches, e.cancel = min(e.fetches, fetches), ctx.Err
	return f()
}

func (e *Engine) canceled() error {
	if e.cancel == nil {
		return nil
	}
	return e.cancel()
}

// RunPart does the next part of a job, which reads up to about the given number of texels, and waits for it.
func (e *Engine) RunPart(p *Parts, fetches int64) error {
	defer e.releaseStages()
	last := e.chain(p.job)
	if p.sums != nil {
		e.useSums(p.sums)
		e.useRanges(p.ranges)
	}
	r := p.left[len(p.left)-1]
	p.left = p.left[:len(p.left)-1]
	if p.perOutput == 0 {
		p.perOutput = last.totalCost(r) / area(r)
	}
	if e.runsNetwork() {
		fetches = max(fetches, minNeuralFetches)
	}
	for p.perOutput*area(r) > float64(fetches) && max(r.Dx(), r.Dy()) >= 2*minPartSide {
		// Parts are wide, since whole rows move fastest to and from memory.
		first, second := halve(r, r.Dy() < 2*minPartSide || r.Dx() > 4*r.Dy())
		r, p.left = first, append(p.left, second)
	}
	return e.renderPart(last, r, Texture{})
}

// totalCost returns about how many texels the stage, and all before it, read for r.
func (s *stage) totalCost(r image.Rectangle) float64 {
	cost := area(r) * float64(max(s.fetches, transferFetches))
	for _, in := range s.inputs {
		cost += in.totalCost(s.inputWindow(r))
	}
	if s.plain != nil {
		cost += s.plain.totalCost(r)
	}
	return cost
}

func area(r image.Rectangle) float64 { return float64(r.Dx()) * float64(r.Dy()) }
