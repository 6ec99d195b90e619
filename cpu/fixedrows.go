package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// fixedRows takes one input of a tile through a fixedFilter, up to the last vertical sum.
type fixedRows struct {
	task   *task
	set    *simd.Set
	filter *fixedFilter
	source *pixel.Plane

	// bytes is a vertical pass that comes first.
	bytes  simd.Batch[byte, int16]
	across across[int16]
	ring   ring[int16]
	sums   simd.Batch[int16, int16]

	// The rows from unchecked on have yet to be found opaque.
	unchecked int
}

func (r *fixedRows) start(t *task, input int, part tile) {
	f := t.fixed[input]
	r.task, r.set, r.filter, r.source = t, t.set, f, &t.job.Inputs[input].Plane
	channels := r.source.Format.Channels()
	lo, hi := f.across.Columns(part.x0, part.x1)
	r.across.reset(f.across, part.x0, lo, hi, channels)
	r.across.within(r.source.Width)
	r.ring.reset(f.ring, part.width()*channels)
	r.unchecked = math.MaxInt
	if t.hopesOpaque {
		r.unchecked = math.MinInt
	}
}

func (r *fixedRows) release() {
	r.task, r.filter, r.source, r.across.filter = nil, nil, nil, nil
	r.bytes.Release()
	r.sums.Release()
}

// batch returns the sums, with weights of simd.WeightBits, that make the output rows from y on and go to dsts.
func (r *fixedRows) batch(dsts [][]byte, y int) *simd.Batch[int16, int16] {
	r.sums.Reset()
	if r.filter.downFirst {
		r.downThenAcross(dsts, y)
	} else {
		r.acrossThenDown(dsts, y)
	}
	r.across.flush()
	// Checked now, the rows are in the cache.
	down := &r.filter.down
	end := int(down.first[y+len(dsts)-1]) + down.width
	for r.unchecked = max(r.unchecked, int(down.first[y])); r.unchecked < end; r.unchecked++ {
		r.task.checkOpaque(r.sourceRow(r.unchecked))
	}
	return &r.sums
}

func (r *fixedRows) acrossThenDown(dsts [][]byte, y int) {
	for i, dst := range dsts {
		first, weights := r.filter.down.of(y + i)
		for k, weight := range weights {
			if weight == 0 {
				continue
			}
			row, stale := r.ring.slot(first + k)
			if stale {
				r.set.Widen(r.across.add(row), r.sourceRow(first+k))
			}
			r.sums.Add(row, weight)
		}
		r.sums.End(dst)
	}
}

func (r *fixedRows) downThenAcross(dsts [][]byte, y int) {
	r.bytes.Reset()
	for i, dst := range dsts {
		first, weights := r.filter.down.of(y + i)
		for k, weight := range weights {
			if weight != 0 {
				r.bytes.Add(r.sourceRow(first+k), weight)
			}
		}
		if r.bytes.Open()%2 != 0 {
			r.bytes.Add(r.sourceRow(first), 0)
		}
		r.bytes.End(simd.Bytes(r.across.add(r.ring.row(i))))
		if (i+1)%acrossRows == 0 || i == len(dsts)-1 {
			r.set.SumBytes(&r.bytes, r.filter.down.bits)
			r.bytes.Reset()
		}
		r.sums.Add(r.ring.row(i), 1<<simd.WeightBits)
		r.sums.End(dst)
	}
}

func (r *fixedRows) sourceRow(y int) []byte {
	return r.source.Row(r.across.lo, plan.Wrap(y, r.source.Height), r.across.hi-r.across.lo)
}

// fillFixed fills a tile in fixed point. It gives up once a worker finds that the job needs floats.
func (w *worker) fillFixed(part tile) {
	t, inputs := w.task, w.fixed[:len(w.task.job.Inputs)]
	for i := range inputs {
		inputs[i].start(t, i, part)
	}
	for y := part.y0; y < part.y1 && !t.translucent.Load(); y += t.batch {
		outs := w.outputs(part, y)
		if len(inputs) == 1 {
			t.set.SumFixedToBytes(inputs[0].batch(outs, y), t.job.Store&plan.ClampToAlpha != 0)
		} else {
			planes := &w.fixedPlanes
			for i := range inputs {
				t.set.SumFixed(inputs[i].batch(planes[i].take(len(outs), part.width()), y))
			}
			for k, out := range outs {
				t.set.FixedToRGBA(out, planes[0].row(k), planes[1].row(k), planes[2].row(k))
			}
		}
		w.flush(outs, part, y)
	}
}
