package cpu

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// stripBytes is what the rows and weights of one strip may take: most of a core's second-level cache, and no
// less, since narrow strips read and write memory in short runs.
const stripBytes = 640 << 10

// downFirst reports whether to filter vertically before horizontally. The horizontal pass costs more, so it goes
// where the rows are fewer.
func downFirst(y plan.Axis, taps int) bool { return y.Step() > 1 && taps > 1 }

// batchRows is the most rows of the destination that are summed together. Past it, the rows shared gain no more.
const batchRows = 12

// A pace is how a filter goes through a tile.
type pace struct {
	// strip and batch are the most columns and rows of the destination at a time, and ring is the rows that a batch reads.
	strip, batch, ring int
}

// newPace returns the pace, but for its strip, of a last vertical pass, or of none if down is nil.
func newPace(down *plan.Taps, y plan.Axis) pace {
	if down == nil {
		return pace{batch: batchRows, ring: batchRows}
	}
	// Outputs that skip rows share few, and a ring for many of them would be mostly gaps.
	p := pace{batch: max(int(batchRows/max(y.Step(), 1)), 1)}
	for i, first := range down.First {
		p.ring = max(p.ring, int(down.First[min(i+p.batch, len(down.First))-1]-first)+down.Width)
	}
	return p
}

// keepTo slows the task to a filter's pace.
func (t *task) keepTo(p pace) { t.strip, t.batch = min(t.strip, p.strip), min(t.batch, p.batch) }

// stripWidth returns how many outputs to make at a time, when each needs so many bytes.
func stripWidth(x plan.Axis, bytesPerColumn float64) int {
	strips := int(float64(x.Count)*bytesPerColumn/stripBytes) + 1
	return (max(x.Count/strips, 1) + simd.Alignment) / simd.Alignment * simd.Alignment
}

// strips reports whether the job can be done in strips. With a wrapping edge, the outer ones would each load whole
// rows. After a horizontal shrink, derivatives need columns on both sides of a strip, where a filter cannot start.
func (t *task) strips() bool {
	for i := range t.job.Inputs {
		if g := &t.job.Inputs[i].Geometry; g.X.Edge == gpuresize.EdgeWrap || g.X.Shrinks() && !g.Separable() {
			return false
		}
	}
	return true
}
