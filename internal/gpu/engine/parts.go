package engine

import (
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
	// left has the next rectangle last.
	left []image.Rectangle
	// perOutput is the fetches for one output, once the first part has run.
	perOutput float64
}

// Reset makes all of the job be left, or nothing if it is nil.
func (p *Parts) Reset(job *plan.Job) {
	if p.job, p.left, p.perOutput = job, p.left[:0], 0; job != nil {
		p.left = append(p.left, outputsOf(job))
	}
}

// Done reports whether no part is left.
func (p *Parts) Done() bool { return len(p.left) == 0 }

// outputsOf returns the part of a job's last stage that its destination holds.
func outputsOf(job *plan.Job) image.Rectangle {
	return image.Rect(0, job.Top, job.Dst.Width, job.Top+job.Dst.Height)
}

// RunPart does the next part of a job, which reads up to about the given number of texels, and waits for it.
func (e *Engine) RunPart(p *Parts, fetches int64) error {
	defer e.releaseStages()
	last := e.chain(p.job)
	r := p.left[len(p.left)-1]
	p.left = p.left[:len(p.left)-1]
	if p.perOutput == 0 {
		p.perOutput = last.totalCost(r) / area(r)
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
	return cost
}

func area(r image.Rectangle) float64 { return float64(r.Dx()) * float64(r.Dy()) }
