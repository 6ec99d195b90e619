package cpu

import (
	"cmp"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// stripBytes is the memory budget for the rows and weights of one strip, which is a range of columns. It is most of a
// core's L2 cache, and no less, since narrow strips read and write memory in short runs.
const stripBytes = 640 << 10

// verticalFirst reports whether to filter vertically before horizontally. The horizontal pass costs more, so it goes
// where the rows are fewer.
func verticalFirst(y plan.Axis, taps int) bool { return y.Step() > 1 && taps > 1 }

// batchRows is the largest number of destination rows that are summed together. Larger batches gain nothing more from
// the source rows that they share.
const batchRows = 12

// A tiling gives the sizes of the pieces in which a filter processes the destination.
type tiling struct {
	// strip and batch are the most columns and rows of the destination at a time, and ring is the rows that a batch reads.
	strip, batch, ring int
}

// setBatches sets the batch and ring for a final vertical pass, or for none if vertical is nil. A batch that is set stays.
func (p *tiling) setBatches(vertical *plan.Taps, y plan.Axis) {
	if vertical == nil {
		p.batch, p.ring = batchRows, batchRows
		return
	}
	// Use smaller batches when downscaling. Those outputs share few source rows, and a ring for many of them would be
	// mostly gaps.
	p.batch, p.ring = cmp.Or(p.batch, max(int(batchRows/max(y.Step(), 1)), 1)), 0
	for i, first := range vertical.First {
		p.ring = max(p.ring, int(vertical.First[min(i+p.batch, len(vertical.First))-1]-first)+vertical.Width)
	}
}

// limitTiling reduces the task's strip and batch sizes to those that a filter allows.
func (t *task) limitTiling(p tiling) { t.strip, t.batch = min(t.strip, p.strip), min(t.batch, p.batch) }

// stripWidth returns the number of output columns in a strip, given the memory that each needs.
func stripWidth(x plan.Axis, bytesPerColumn float64) int {
	strips := int(float64(x.Count)*bytesPerColumn/stripBytes) + 1
	return (max(x.Count/strips, 1) + simd.Alignment) / simd.Alignment * simd.Alignment
}

// canUseStrips reports whether the job can be split into strips. With EdgeWrap, the outer strips would each load whole
// rows. After horizontal downscaling, derivatives need columns on both sides of a strip, where a filter cannot start.
func (t *task) canUseStrips() bool {
	for i := range t.job.Inputs {
		if g := &t.job.Inputs[i].Geometry; g.X.Edge == gpuresize.EdgeWrap || g.X.Shrinks() && !g.Separable() {
			return false
		}
	}
	return true
}
