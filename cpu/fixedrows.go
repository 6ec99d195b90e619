package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// fixedRows runs one input of a tile through a fixedFilter. It stops before the last vertical sum, which it returns as
// a batch so that the caller can choose the output format.
type fixedRows struct {
	set    *simd.Set
	filter *fixedFilter
	source *pixel.Plane

	// split holds the rows of a source that is not direct.
	split ring[byte]
	// bytes holds the sums of the vertical pass when that runs first.
	bytes      simd.Batch[byte, int16]
	horizontal horizontalPass[int16]
	ring       ring[int16]
	sums       simd.Batch[int16, int16]
	cells      cellRows
}

func (r *fixedRows) start(t *task, input int, part tile) {
	f := t.fixed[input]
	r.set, r.filter, r.source = t.set, f, &t.job.Inputs[input].Plane
	if f.cells != nil {
		if r.cells.start(t, f.cells, r.source, part); f.horizontal == nil {
			return
		}
	}
	channels := r.source.Format.Channels()
	lo, hi := f.horizontal.Columns(part.x0, part.x1)
	r.horizontal.reset(f.horizontal, part.x0, lo, hi, channels)
	r.horizontal.clipToAxis(r.source.Width)
	r.ring.reset(f.ring, part.width()*channels)
	if !r.source.Direct() {
		r.split.reset(f.vertical.width, r.horizontal.hi-r.horizontal.lo)
	}
}

func (r *fixedRows) release() {
	r.filter, r.source, r.horizontal.filter = nil, nil, nil
	r.bytes.Release()
	r.sums.Release()
	r.cells.release()
}

// batch returns the sums, with weights of simd.WeightBits, that make the output rows from y on and go to dsts.
func (r *fixedRows) batch(dsts [][]byte, y int) *simd.Batch[int16, int16] {
	if r.filter.horizontal == nil {
		return r.cells.batch(dsts, y)
	}
	r.sums.Reset()
	if r.filter.verticalFirst {
		r.verticalThenHorizontal(dsts, y)
	} else {
		r.horizontalThenVertical(dsts, y)
	}
	r.horizontal.flush()
	return &r.sums
}

func (r *fixedRows) horizontalThenVertical(dsts [][]byte, y int) {
	var corrections *ring[int16]
	if r.filter.cells != nil {
		corrections = r.cells.corrections(len(dsts), y)
	}
	for i, dst := range dsts {
		first, weights := r.filter.vertical.of(y + i)
		for k, weight := range weights {
			if weight == 0 {
				continue
			}
			row, stale := r.ring.slot(first + k)
			if stale {
				r.set.WidenFor(r.filter.horizontal, r.horizontal.add(row), r.sourceRow(first+k))
			}
			r.sums.Add(row, weight)
		}
		if corrections != nil {
			for r.spreadsCorrections() && r.sums.Open() < simd.CorrectedRows {
				r.sums.Add(r.ring.row(0), 0)
			}
			r.sums.Add(corrections.row(i), 1<<simd.WeightBits)
		}
		r.sums.End(dst)
	}
}

// spreadsCorrections reports whether each sum ends with a row of corrections that has one channel where the others have four.
func (r *fixedRows) spreadsCorrections() bool {
	return r.filter.cells != nil && r.filter.cells.channels < r.source.Format.Channels()
}

func (r *fixedRows) verticalThenHorizontal(dsts [][]byte, y int) {
	r.bytes.Reset()
	pairs := &r.filter.pairs
	for i, dst := range dsts {
		for _, p := range pairs.of(y + i) {
			simd.AddPair(&r.bytes, r.sourceRow(int(p.rows[0])), r.sourceRow(int(p.rows[1])), p.weights)
		}
		r.bytes.End(simd.Bytes(r.horizontal.add(r.ring.row(i))))
		// The ring of split rows holds those of only one output.
		if (i+1)%horizontalRows == 0 || i == len(dsts)-1 || !r.source.Direct() {
			if pairs.scaled {
				r.set.SumScaledBytes(&r.bytes)
			} else {
				r.set.SumBytes(&r.bytes, r.filter.vertical.bits)
			}
			r.bytes.Reset()
		}
		r.sums.Add(r.ring.row(i), 1<<simd.WeightBits)
		r.sums.End(dst)
	}
}

func (r *fixedRows) sourceRow(y int) []byte {
	h := &r.horizontal
	x, n := h.lo, h.hi-h.lo
	if r.source.Direct() {
		return r.source.Pix[(plan.Wrap(y, r.source.Height)-r.source.Top)*r.source.Stride+x*h.channels:][:n*h.channels]
	}
	row, stale := r.split.slot(y)
	if stale {
		readBytes(r.set, r.source, row, x, plan.Wrap(y, r.source.Height), n)
	}
	return row
}

// fillFixed fills a tile in fixed point.
func (w *worker) fillFixed(part tile) {
	t, inputs := w.task, w.fixed[:len(w.task.job.Inputs)]
	for i := range inputs {
		inputs[i].start(t, i, part)
		w.ranges[i].start(t, i, part)
	}
	for y := part.y0; y < part.y1 && t.needsRow(y); y += t.batch {
		outs := w.outputs(part, y)
		switch clampToAlpha := t.job.Store&plan.ClampToAlpha != 0; {
		case inputs[0].spreadsCorrections():
			t.set.SumCorrectedToBytes(inputs[0].batch(outs, y), clampToAlpha)
		case len(inputs) == 1 && t.spans[0] != nil:
			w.storeLimitedFixed(outs, y, clampToAlpha)
		case len(inputs) == 1:
			t.set.SumFixedToBytes(inputs[0].batch(outs, y), clampToAlpha)
		default:
			planes := &w.fixedPlanes
			for i := range inputs {
				w.sumFixed(i, planes[i].take(len(outs), part.width()), y)
			}
			if t.canceled.Load() { // the ranges may be unfinished
				return
			}
			for k, out := range outs {
				t.set.FixedToRGBA(out, planes[0].row(k), planes[1].row(k), planes[2].row(k), &t.fixedMatrix)
			}
		}
		w.flush(outs, part, y)
		w.checkOpaque(part, y, y+len(outs))
	}
}
