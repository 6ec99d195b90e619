package backend

import (
	"context"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/banded"
)

// StartBands is banded.Start for a back end that has been started. It calls report with where each band ran.
func StartBands(b Backend, report func(Placement)) (banded.Runner, error) {
	resizer, where, err := resizerOf(b)
	if err != nil {
		return nil, err
	}
	runner, err := banded.Start(resizer)
	if err != nil {
		return nil, err
	}
	return reportingRunner{runner, where, report}, nil
}

func resizerOf(b Backend) (gpuresize.Resizer, Placement, error) {
	switch b := b.(type) {
	case cpuBackend:
		return b.resizer, Placement{}, nil
	case gpuBackend:
		r, err := b.resizer()
		if err != nil {
			return nil, Placement{}, err
		}
		return r, Placement{GPU: true, Device: r.Device()}, nil
	case autoBackend:
		r, err := b.get()
		return r, Placement{}, err
	}
	return nil, Placement{}, banded.ErrUnsupported
}

// A reportingRunner reports where each band ran. Only the runner of package auto decides that for itself.
type reportingRunner struct {
	banded.Runner
	where  Placement
	report func(Placement)
}

func (r reportingRunner) Run(ctx context.Context, band *banded.Band) error {
	err := r.Runner.Run(ctx, band)
	if chooser, ok := r.Runner.(interface{ Choice() Placement }); ok {
		r.where = chooser.Choice()
	}
	r.report(r.where)
	return err
}
