package offscreen

import (
	"context"

	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

func init() { //nolint:gochecknoinits // the alternative is a public method that only this module could call
	banded.Register(func(r *Resizer) (banded.Runner, error) { return &bandRunner{resizer: r}, nil })
}

// A bandRunner resizes one picture, a band at a time. It never holds the Resizer while it waits for the source.
type bandRunner struct {
	resizer     *Resizer
	parts       engine.Parts
	accumulator engine.Accumulator
}

// LongKernelWindow implements banded.Runner.
func (*bandRunner) LongKernelWindow() int { return engine.AccumulatorWindow }

// Run implements banded.Runner.
func (b *bandRunner) Run(ctx context.Context, band *banded.Band) (err error) {
	var sums *engine.Accumulator
	if band.Jobs[0].LongKernel {
		sums, err = &b.accumulator, b.accumulate(ctx, band)
	} else {
		err = band.LoadAll()
	}
	if err != nil {
		return err
	}
	if err := b.resizer.enter(); err != nil {
		return err
	}
	defer b.resizer.leave()
	return b.resizer.run(ctx, &band.Call, &b.parts, sums)
}

func (b *bandRunner) accumulate(ctx context.Context, band *banded.Band) error {
	a := &b.accumulator
	a.StartBand(band.AllRows())
	for first, end, ok := a.Next(); ok; first, end, ok = a.Next() {
		if err := band.Load(first, end); err != nil {
			return err
		}
		if err := b.step(ctx, band); err != nil {
			return err
		}
	}
	return nil
}

func (b *bandRunner) step(ctx context.Context, band *banded.Band) error {
	r := b.resizer
	err := r.enter()
	if err != nil {
		return err
	}
	defer r.leave()
	for i := 0; err == nil && i < len(band.Jobs); i++ {
		err = r.takeTurn(ctx, func(int64) error { return r.engine.Accumulate(&b.accumulator, &band.Call, i) })
	}
	return err
}
