package offscreen

import (
	"context"
	"sync"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/banded"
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

// run does the jobs of a prepared call. The caller holds r.running, and has found the Resizer open.
func (r *Resizer) run(ctx context.Context, jobs []plan.Job, parts *engine.Parts) error {
	defer parts.Reset(nil)
	for i := range jobs {
		for parts.Reset(&jobs[i]); !parts.Done(); {
			if err := r.runPart(ctx, parts); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Resizer) runPart(ctx context.Context, parts *engine.Parts) (err error) {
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
	r.thread.Do(func() { err = r.engine.RunPart(parts, fetches) })
	return r.wrapError(err)
}

func init() { //nolint:gochecknoinits // the alternative is a public method that only this module could call
	banded.Register(func(r *Resizer) (banded.Runner, error) { return &bandRunner{resizer: r}, nil })
}

// A bandRunner resizes one picture, a band at a time.
type bandRunner struct {
	resizer *Resizer
	parts   engine.Parts
}

// Accumulates implements banded.Runner.
func (*bandRunner) Accumulates() bool { return false }

// Run implements banded.Runner.
func (b *bandRunner) Run(ctx context.Context, band *banded.Band) error {
	if err := band.LoadAll(); err != nil {
		return err
	}
	r := b.resizer
	r.running.RLock()
	defer r.running.RUnlock()
	if r.thread == nil {
		return gpu.ErrClosed
	}
	return r.run(ctx, band.Jobs, &b.parts)
}
