package auto

import (
	"context"
	"errors"

	"github.com/gpuresize/gpuresize/internal/core/banded"
)

func init() { //nolint:gochecknoinits // the alternative is a public method that only this module could call
	banded.Register(func(r *Resizer) (banded.Runner, error) {
		onCPU, err := banded.Start(r.cpu)
		return &bandRunner{resizer: r, cpu: onCPU}, err
	})
}

var errStrongShrink = errors.New("so strong a shrink of a file is left to the CPU")

// A bandRunner resizes one picture, a band at a time. If the GPU fails, the CPU does that band and the rest.
type bandRunner struct {
	resizer  *Resizer
	cpu, gpu banded.Runner
	started  bool
	choice   Choice
}

// Choice tells where the last band ran.
func (b *bandRunner) Choice() Choice { return b.choice }

// LongKernelWindow implements banded.Runner.
func (b *bandRunner) LongKernelWindow() int { return b.cpu.LongKernelWindow() }

// Run implements banded.Runner.
func (b *bandRunner) Run(ctx context.Context, band *banded.Band) error {
	choice, err := b.resizer.awaitChoice(ctx)
	if err != nil {
		return err
	}
	if !b.started {
		b.started, b.choice = true, choice
		switch {
		case !choice.GPU:
		case band.Jobs[0].LongKernel:
			// Its source rows are gone once they are added up, so the CPU could not take over if the GPU failed.
			b.choice = Choice{Reason: errStrongShrink}
		default:
			if b.gpu, err = banded.Start(b.resizer.gpu); err != nil {
				return err
			}
		}
	}
	if b.choice.GPU {
		if err = b.gpu.Run(ctx, band); !isGPUFailure(ctx, err) || band.SourceFailed() {
			return err
		}
		b.choice = b.resizer.fallBack(err)
	}
	return b.cpu.Run(ctx, band)
}
