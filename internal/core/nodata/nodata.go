// Package nodata keeps missing samples out of a resize, in the same way for both back ends.
//
// The back end first resizes the source as it is, which is right wherever no hole is near. [Apply] then computes the
// outputs near a hole again, in float64. So no kernel or shader knows of holes, and the cost follows their extent.
//
// Read nodata.go first, which shares out the rows. holes.go finds the outputs that are near a hole, filter.go computes
// them, samples.go reads and writes pixels, and value.go recognises the value.
package nodata

import (
	"context"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A pass is what the workers of one call or band share.
type pass struct {
	job      *plan.Job
	geometry plan.Geometry
	dst, src pixel.Packed
	// from is the value in the source, and to in the destination.
	from, to Value
	// data is the number of the source's channels that can be missing. A fourth that cannot is alpha.
	data int
	// nearX and nearY say which samples are near an output.
	nearX, nearY plan.Neighborhood
	filters      filters
}

// samplesPerThread is the least work that is worth a goroutine.
const samplesPerThread = 1 << 16

// Apply finishes a call whose job the back end has done, on at most so many goroutines, or one for each core if that is 0.
// It does nothing unless the options have NoData.
func Apply(ctx context.Context, call *plan.Call, threads int) error {
	if !call.HasNoData() {
		return nil
	}
	p := newPass(call)
	if p == nil {
		return nil
	}
	return p.run(ctx, threads)
}

// run is apart from Apply, since what its goroutines capture would be allocated for every resize.
func (p *pass) run(ctx context.Context, threads int) error {
	if threads < 1 {
		threads = runtime.GOMAXPROCS(0)
	}
	rows := p.job.Dst.Height
	work := float64(rows) * max(float64(p.dst.Width), float64(p.src.Width)*p.geometry.Y.Step())
	threads = int(min(float64(threads), float64(rows), work/samplesPerThread+1))
	var group panics.Group
	for i := range threads {
		group.Go(func() { newWorker(ctx, p).run(rows*i/threads, rows*(i+1)/threads) })
	}
	group.Wait()
	return ctx.Err()
}

// newPass returns nil if the source cannot hold the value.
func newPass(call *plan.Call) *pass {
	p := &pass{job: &call.Jobs[0], geometry: call.Jobs[0].Inputs[0].Geometry}
	p.dst, p.src = call.Packed()
	opts := call.Options()
	value, _ := opts.NoData.Value()
	var held bool
	if p.from, held = In(&p.src, value); !held {
		return nil
	}
	p.to = p.from.Convert(&p.src, &p.dst)
	if p.data = p.src.Colors(); opts.IndependentAlpha {
		p.data = p.src.Channels
	}
	p.nearX, p.nearY = p.geometry.Neighborhoods()
	return p
}

// A worker does a range of the destination's rows.
type worker struct {
	*pass
	ctx   context.Context //nolint:containedctx // a worker lasts for one call
	holes holeFinder
	// columns is the result of a vertical sum. The others hold a run of outputs, as the filters of the same names give them.
	columns, cover, kernel, box []sum
}

func newWorker(ctx context.Context, p *pass) *worker {
	return &worker{pass: p, ctx: ctx, holes: holeFinder{pass: p}}
}

func (w *worker) run(top, bottom int) {
	for y := top; y < bottom && w.ctx.Err() == nil; y++ {
		row := w.dst.Row(y)
		for i := range w.to.find(&w.dst, row) {
			w.avoidValue(row, i)
		}
		for _, outputs := range w.holes.nearRow(w.ctx, w.job.Top+y) {
			w.filters.once.Do(w.buildFilters)
			w.compute(row, y, outputs)
		}
	}
}

// takesNearest reports whether each output is a copy of one sample, which the back end has made already.
func (p *pass) takesNearest() bool { return p.geometry.X.Method.Kind() == method.Nearest }
