package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// floatRows runs one input of a tile through a floatFilter. It stops before the last vertical sum, which it returns as
// a batch. Each stage pulls the rows that it needs from the stage before.
type floatRows struct {
	filter *floatFilter

	loader      loader
	shrinker    shrinker
	accumulator *accumulator
	horizontal  horizontalPass[float32]
	derivatives derivativePass
	cells       horizontalPass[float32]
	ring        ring[float32]
	sums        simd.Batch[float32, float32]
}

func (r *floatRows) start(t *task, input int, part tile) {
	f, source := t.float[input], &t.job.Inputs[input].Plane
	r.filter, r.accumulator = f, t.accumulators[input]
	channels := source.Format.Channels()
	lo, hi, end := part.x0, part.x1, part.y1
	if f.cells != nil {
		lo, hi = r.derivatives.start(t, input, part)
		last := slopeColumns(f.geometry) + r.derivatives.hi
		r.cells.reset(f.cells, part.x0, r.derivatives.lo, last, channels)
		end = math.MaxInt // the edge rule can read any row
	}
	if f.horizontal != nil {
		x := lo
		lo, hi = f.horizontal.Columns(lo, hi)
		r.horizontal.reset(f.horizontal, x, lo, hi, channels)
		lo, hi = r.horizontal.clipToAxis(source.Width)
	}
	if r.accumulator != nil { // which has loaded the rows already
		r.loader.startPlain(t, source, lo, hi)
	} else {
		r.loader.start(t, &t.job.Inputs[input], lo, hi)
	}
	if f.shrink != nil && r.accumulator == nil {
		r.shrinker.start(f.shrink, (hi-lo)*channels, end)
	}
	r.ring.reset(f.ring, part.width()*channels)
}

func (r *floatRows) release() {
	r.filter, r.accumulator = nil, nil
	r.loader.release()
	r.derivatives.neural.release()
	r.derivatives.filter, r.horizontal.filter, r.cells.filter = nil, nil, nil
	r.derivatives.geometry = nil
	r.shrinker.release()
	r.sums.Release()
}

// batch returns the sums that make the output rows from y on and go to dsts.
func (r *floatRows) batch(dsts [][]byte, y int) *simd.Batch[float32, float32] {
	r.sums.Reset()
	for i, dst := range dsts {
		if r.filter.vertical == nil {
			r.filtered(r.ring.row(i), y+i)
			r.sums.Add(r.ring.row(i), 1)
		} else {
			r.addTerms(y + i)
		}
		r.sums.End(dst)
	}
	r.horizontal.flush()
	r.cells.flush()
	return &r.sums
}

func (r *floatRows) addTerms(y int) {
	vertical := r.filter.vertical
	for k, weight := range vertical.Of(y) {
		if weight == 0 {
			continue
		}
		index := int(vertical.First[y]) + k
		row, stale := r.ring.slot(index)
		switch {
		case stale && r.filter.cells != nil:
			values, slopes := r.derivatives.row(r.cells.add(row), r, index/2-1, index%2 == 1)
			if !r.loader.finite(values) || !r.loader.finite(slopes) {
				r.cells.runNonFinite()
			}
		case stale:
			r.filtered(row, index)
		}
		r.sums.Add(row, weight)
	}
}

// load implements rowSource.
func (r *floatRows) load(dst []float32, y int) {
	r.filtered(dst, y)
	r.horizontal.flush()
}

// filtered fills dst with row y after the stages up to the horizontal pass. dst is valid once that pass is flushed.
func (r *floatRows) filtered(dst []float32, y int) {
	f, loaded := r.filter, dst
	if f.horizontal != nil {
		loaded = r.horizontal.add(dst)
	}
	switch {
	case r.accumulator != nil:
		r.accumulator.copyRow(loaded, &r.loader, y)
	case f.shrink != nil:
		r.shrinker.fill(loaded, &r.loader, y-f.shrink.from)
	default:
		r.loader.load(loaded, y)
	}
	if f.horizontal != nil && !r.loader.finite(loaded) {
		r.horizontal.runNonFinite()
	}
}

// fillFloat fills a tile in floats.
func (w *worker) fillFloat(part tile) {
	t, inputs := w.task, w.float[:len(w.task.job.Inputs)]
	for i := range inputs {
		inputs[i].start(t, i, part)
		w.ranges[i].start(t, i, part)
	}
	for y := part.y0; y < part.y1 && t.needsRow(y); y += t.batch {
		outs := w.outputs(part, y)
		switch {
		case len(inputs) == 1 && t.spans[0] != nil:
			w.storeLimitedFloats(outs, part, y)
		case len(inputs) == 1:
			w.store(inputs[0].batch(outs, y))
		default:
			planes := &w.floatPlanes
			for i := range inputs {
				w.sumFloats(i, part, y, len(outs))
			}
			w.pixels = simd.Scratch(w.pixels, 4*part.width())
			for k, out := range outs {
				t.set.FloatsToRGBA(w.pixels, planes[0].row(k), planes[1].row(k), planes[2].row(k), &t.floatMatrix)
				w.pixelSum.Reset()
				w.pixelSum.Add(w.pixels, 1)
				w.pixelSum.End(out)
				w.store(&w.pixelSum)
			}
		}
		w.flush(outs, part, y)
		w.checkOpaque(part, y, y+len(outs))
	}
}

// streamBytes is the size of destination from which it is written with non-temporal stores. So large an image does not
// stay in the last-level cache for its next reader anyway.
const streamBytes = 24 << 20

// store computes the sums, applies the job's store steps, and writes the result in the destination's format.
func (w *worker) store(sums *simd.Batch[float32, float32]) {
	t, set, dst := w.task, w.task.set, &w.task.job.Dst
	steps, size, bounded := t.steps(t.job.Store), dst.Format.SampleSize(), t.gain < maxGain
	stream := dst.Direct() && dst.Width*dst.Height*dst.Format.Size() >= streamBytes
	onlyRounds := bounded && steps&^plan.ClampToAlpha == 0
	switch {
	case t.canceled.Load(): // the sums may be unfinished, and hold another picture's scratch
	case size == 4 && stream:
		set.StreamFloats(sums)
	case size == 4:
		set.SumFloats(sums)
	case size == 2 && onlyRounds:
		set.SumToWords(sums, steps != 0, stream)
	case size == 2:
		w.conversion = simd.NewConversion(dst.Format.Channels(), steps, simd.Encode)
		set.SumFloatsToWords(sums, &w.conversion)
	case onlyRounds:
		set.SumToBytes(sums, steps != 0)
	case bounded && steps == plan.Divide:
		set.SumToStraightBytes(sums)
	case bounded && t.storesOpaqueSRGBBytes():
		set.SumToSRGBBytes(sums)
	default:
		w.conversion = simd.NewConversion(dst.Format.Channels(), steps, simd.EncodeBytes)
		set.SumFloatsToBytes(sums, &w.conversion)
	}
}

// storesOpaqueSRGBBytes reports whether the job encodes linear light to bytes, and its alpha, if it has any, is 1.
func (t *task) storesOpaqueSRGBBytes() bool {
	opaque := t.assumeOpaque || t.job.Inputs[0].Plane.Alpha == pixel.Opaque
	return opaque && t.steps(t.job.Store) == plan.Transfer && t.job.Dst.Format.SampleSize() == 1
}
