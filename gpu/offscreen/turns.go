package offscreen

import (
	"context"
	"errors"
	"sync"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A call runs in parts, and between them it can be canceled or let another call have a turn. These are the texels that
// one part reads.
const (
	// partFetches leaves a 4K frame in one part.
	partFetches = 1 << 28
	// cancelableFetches takes some 15 ms at a thousand million texels a second, which is a slow GPU.
	cancelableFetches = 1 << 24
	// softwareFetches takes about as long on a software rasteriser.
	softwareFetches = 1 << 18
)

// A call holds the state of one Resize. Calls are pooled, so that their memory is reused.
type call struct {
	plan  plan.Call
	parts engine.Parts
}

var calls = sync.Pool{New: func() any { return new(call) }}

// run does the jobs of a prepared call. The accumulator is nil unless it has done their first passes.
func (r *Resizer) run(ctx context.Context, prepared *plan.Call, parts *engine.Parts, sums *engine.Accumulator) error {
	defer parts.Reset(nil)
	for i := range prepared.Jobs {
		if parts.Reset(&prepared.Jobs[i]); sums != nil {
			parts.UseSums(sums, i)
		}
		for !parts.Done() {
			if err := r.takeTurn(ctx, func(fetches int64) error { return r.engine.RunPart(parts, fetches) }); err != nil {
				return err
			}
		}
	}
	return nodata.Apply(ctx, prepared, 0)
}

// takeTurn runs a part on the context's thread, and tells it how large to be. The caller is between enter and leave.
func (r *Resizer) takeTurn(ctx context.Context, part func(fetches int64) error) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.lost != nil {
		return r.lost
	}
	fetches := int64(partFetches)
	if ctx.Done() != nil {
		fetches = r.cancelableFetches
	}
	r.thread.Do(func() { err = r.engine.Cancelable(ctx, fetches, func() error { return part(fetches) }) })
	if err != nil && !errors.Is(err, engine.ErrLost) && errors.Is(err, ctx.Err()) {
		return ctx.Err()
	}
	return r.wrapError(err)
}

// enter keeps the Resizer open until leave, unless it is closed already.
func (r *Resizer) enter() error {
	if r.running.RLock(); r.thread == nil {
		r.leave()
		return gpu.ErrClosed
	}
	return nil
}

func (r *Resizer) leave() { r.running.RUnlock() }
