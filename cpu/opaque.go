package cpu

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

const alphaSteps = plan.Divide | plan.Multiply

// weighsByAlpha reports whether the job weighs colour by an alpha that is quick to check.
func weighsByAlpha(job *plan.Job) bool {
	source := &job.Inputs[0].Plane
	return (job.Load|job.Store)&alphaSteps != 0 && source.Format == pixel.RGBA8 && source.Direct()
}

// steps returns a job's steps, without the alpha steps while the source is assumed to be opaque.
func (t *task) steps(all plan.Steps) plan.Steps {
	if t.assumeOpaque {
		return all &^ alphaSteps
	}
	return all
}

// fallBackFrom ends the first attempt above row y of the destination, unless it ends higher up already.
func (t *task) fallBackFrom(y int) {
	for end := t.endRow.Load(); int64(y) < end && !t.endRow.CompareAndSwap(end, int64(y)); {
		end = t.endRow.Load()
	}
}

// checkOpaque checks the source of a tile's rows from y0 up to y1, if it is assumed to be opaque. It is called when
// those rows have been made, while their source is still in the cache.
func (w *worker) checkOpaque(part tile, y0, y1 int) {
	t := w.task
	if !t.assumeOpaque || t.wraps() {
		return
	}
	// The strips leave no column out between them, so that what is checked does not depend on their width.
	lo, hi := t.reach.x.Of(part.x0, min(part.x1+1, t.job.Dst.Width))
	opaque := func(top, bottom int) bool {
		first, end := t.reach.y.Of(t.job.Top+top, t.job.Top+bottom)
		for y := max(w.unchecked, first); y < end; y++ {
			if !t.set.Opaque(t.job.Inputs[0].Plane.Row(lo, y, hi-lo)) {
				return false
			}
		}
		w.unchecked = end
		return true
	}
	// Check the rows together where that is quicker. When shrinking, there may be unread rows between their sources.
	if t.job.Inputs[0].Geometry.Y.Step() <= 1 && opaque(y0, y1) {
		return
	}
	for y := y0; y < y1; y++ {
		if !opaque(y, y+1) {
			t.fallBackFrom(y)
			return
		}
	}
}

func (t *task) wraps() bool { return t.job.Inputs[0].Geometry.Y.Edge == gpuresize.EdgeWrap }

// checkWrappedOpaque stands in for checkOpaque with EdgeWrap, whose rows do not read the source from the top down. It
// checks all that the job reads, beforehand.
func (t *task) checkWrappedOpaque() {
	if !t.assumeOpaque || !t.wraps() {
		return
	}
	lo, hi := t.reach.x.Of(0, t.job.Dst.Width)
	for y, end := t.reach.y.Of(0, t.job.Dst.Height); y < end && !t.pollCancel(); y++ {
		if !t.set.Opaque(t.job.Inputs[0].Plane.Row(lo, y, hi-lo)) {
			t.fallBackFrom(0)
			return
		}
	}
}
