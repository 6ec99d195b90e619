package cpu

import (
	"sync"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
)

// A worker holds the scratch memory of one goroutine, which is mostly the row buffers for each input of a job. Workers
// are pooled.
type worker struct {
	task   *task
	fixed  [maxInputs]fixedRows
	float  [maxInputs]floatRows
	ranges [maxInputs]rangeRows
	// These hold a batch of the destination: its components, its pixels before rounding, and its bytes.
	fixedPlanes [maxInputs]batchBuffer[int16]
	floatPlanes [maxInputs]batchBuffer[float32]
	pixels      []float32
	conversion  simd.Conversion
	pixelSum    simd.Batch[float32, float32]
	bytes       []byte
	outs        [][]byte
	// unchecked is the first source row that has not been checked for opacity, in the current tile.
	unchecked int
}

var workers = sync.Pool{New: func() any { return new(worker) }}

func getWorker(t *task) *worker {
	w := workers.Get().(*worker)
	w.task = t
	return w
}

// A tile is the part of the destination that a worker fills from the top down.
type tile struct{ x0, x1, y0, y1 int }

func (t tile) width() int { return t.x1 - t.x0 }

// work fills bands until none is left, then returns the worker to its pool.
func (w *worker) work() {
	t := w.task
	for y0, y1, ok := t.takeBand(); ok; y0, y1, ok = t.takeBand() {
		for x := 0; x < t.job.Dst.Width && t.needsRow(y0); x += t.strip {
			w.unchecked = 0
			if part := (tile{x, min(x+t.strip, t.job.Dst.Width), y0, y1}); t.inFixedPoint {
				w.fillFixed(part)
			} else {
				w.fillFloat(part)
			}
		}
	}
	w.task = nil
	w.pixelSum.Release()
	clear(w.outs[:cap(w.outs)])
	for i := range maxInputs {
		w.fixed[i].release()
		w.float[i].release()
		w.ranges[i].release()
	}
	workers.Put(w)
}

// outputs returns where a batch of the tile's rows, from y on, is to be stored. Pass that to flush afterwards.
func (w *worker) outputs(t tile, y int) [][]byte {
	dst, rows := &w.task.job.Dst, min(w.task.batch, t.y1-y)
	w.outs = w.outs[:0]
	if dst.Direct() {
		for i := range rows {
			w.outs = append(w.outs, dst.Row(t.x0, y+i, t.width()))
		}
		return w.outs
	}
	size := t.width() * dst.Format.Size()
	w.bytes = simd.Scratch(w.bytes, rows*size)
	for i := range rows {
		w.outs = append(w.outs, w.bytes[i*size:][:size])
	}
	return w.outs
}

// flush writes the rows from outputs to a destination that is not direct.
func (w *worker) flush(rows [][]byte, t tile, y int) {
	if dst := &w.task.job.Dst; !dst.Direct() && !w.task.canceled.Load() {
		for i, row := range rows {
			dst.Write(row, t.x0, y+i)
		}
	}
}
