// Package auto resizes on a hardware GPU where there is one, and otherwise on the CPU. It logs nothing: [Resizer.Choice]
// tells which it chose, and why. It does not measure which is faster. docs/gpu.md compares them, and lists the reasons for a
// fallback.
//
// In the source, read auto.go first. stream.go does the same for a sequence of frames, and bands.go for the rows of a file.
package auto

import (
	"context"
	"errors"
	"image"
	"sync/atomic"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
)

// Config tunes a Resizer. Each zero field is the default. Name the fields in a literal, since more may be added.
type Config struct {
	// Threads is [cpu.Config.Threads], for when the CPU does the work.
	Threads int
	// Device is [offscreen.Config.Device]. The device of that number is used even if it is software. If there is no such
	// device, the CPU is used, and the Reason of the [Choice] names the right numbers.
	Device int
	// MemoryBudget is [offscreen.Config.MemoryBudget]. Under the least, the CPU is used, and the Reason says so.
	MemoryBudget int64

	_ struct{} // forces named fields
}

// A Choice says where resizing runs.
type Choice struct {
	// GPU is false for the CPU.
	GPU bool
	// Device is the driver's name for the GPU, and empty for the CPU.
	Device string
	// Reason says why the GPU is not used, and is nil when it is. It wraps [gpu.ErrUnavailable] if there is none,
	// or if its context was lost.
	Reason error
}

// A Resizer is a [gpuresize.Resizer] that is safe for concurrent use. It picks a software rasteriser only if [Config.Device]
// names one. A call on which the GPU fails is repeated on the CPU, and once the context is lost, all later calls run there.
// Make one with [New].
type Resizer struct {
	cpu    *cpu.Resizer
	closed atomic.Bool

	// chosen is closed once choice and gpu are set.
	chosen chan struct{}
	choice Choice
	gpu    device
	// lost replaces choice once the GPU's context is dead.
	lost atomic.Pointer[Choice]
}

var _ gpuresize.Resizer = (*Resizer)(nil)

// device is what a Resizer needs of an [offscreen.Resizer].
type device interface {
	gpuresize.Resizer
	ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error
	NewStream(depth int) *offscreen.Stream
	Device() string
	Close() error
}

// New returns at once, and looks for a GPU in the background, so call it before decoding the first image.
// The Resizer's methods wait for that search to end.
//
// On Linux it first looks for a device node in /dev, and loads no driver if there is none. That takes 25 µs (BenchmarkChoice,
// two Zen 5 cores).
func New(config Config) *Resizer {
	return start(config, func() (device, error) {
		return offscreen.New(offscreen.Config{Device: config.Device, MemoryBudget: config.MemoryBudget})
	})
}

func start(config Config, open func() (device, error)) *Resizer {
	r := &Resizer{cpu: cpu.New(cpu.Config{Threads: config.Threads}), chosen: make(chan struct{})}
	go func() {
		defer close(r.chosen)
		if d, err := open(); err != nil {
			r.choice = Choice{Reason: err}
		} else {
			r.gpu, r.choice = d, Choice{GPU: true, Device: d.Device()}
		}
	}()
	return r
}

// Choice returns where calls are sent. [Resizer.ResizeReport] tells where one call ended up.
func (r *Resizer) Choice() Choice {
	<-r.chosen
	if lost := r.lost.Load(); lost != nil {
		return *lost
	}
	return r.choice
}

// Resize scales src to fill the bounds of dst. A nil opts means the defaults.
// It fails only for bad arguments, or with [gpu.ErrClosed] after Close.
func (r *Resizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	return r.ResizeContext(context.Background(), dst, src, opts)
}

// ResizeContext is Resize, but stops once ctx is done, and returns ctx.Err(). By then it has stopped using both images,
// and dst may be partly written. See [offscreen.Resizer.ResizeContext] for what a GPU cannot interrupt.
func (r *Resizer) ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error {
	_, err := r.resize(ctx, dst, src, opts)
	return err
}

// ResizeReport is Resize, and also tells where the call ran. If the GPU failed and the CPU took over, the Reason is
// that failure; the next call tries the GPU again, unless its context was lost.
func (r *Resizer) ResizeReport(dst, src image.Image, opts *gpuresize.Options) (Choice, error) {
	return r.resize(context.Background(), dst, src, opts)
}

func (r *Resizer) resize(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) (Choice, error) {
	choice, err := r.awaitChoice(ctx)
	if err != nil {
		return choice, err
	}
	if choice.GPU {
		if err = r.gpu.ResizeContext(ctx, dst, src, opts); !isGPUFailure(ctx, err) {
			return choice, err
		}
		choice = r.fallBack(err)
	}
	return choice, r.cpu.ResizeContext(ctx, dst, src, opts)
}

// awaitChoice is Choice for a call, which fails if it is canceled first or the Resizer is closed.
func (r *Resizer) awaitChoice(ctx context.Context) (Choice, error) {
	select {
	case <-r.chosen:
	case <-ctx.Done():
		return Choice{}, ctx.Err()
	}
	if r.closed.Load() {
		return r.Choice(), gpu.ErrClosed
	}
	return r.Choice(), nil
}

// isGPUFailure reports whether the CPU should do again what returned err.
func isGPUFailure(ctx context.Context, err error) bool {
	return err != nil && !isMisuse(err) && !errors.Is(err, ctx.Err())
}

// fallBack returns the choice for a call on which the GPU failed, and makes it last if the GPU is gone.
func (r *Resizer) fallBack(failure error) Choice {
	if errors.Is(failure, gpu.ErrUnavailable) {
		r.lost.CompareAndSwap(nil, &Choice{Reason: failure})
	}
	return Choice{Reason: failure}
}

func isMisuse(err error) bool {
	return errors.Is(err, gpuresize.ErrInvalidImage) || errors.Is(err, gpuresize.ErrInvalidSize) ||
		errors.Is(err, gpuresize.ErrInvalidOptions) || errors.Is(err, gpu.ErrClosed)
}

// Close frees the GPU's context, if there is one. Closing again does nothing.
func (r *Resizer) Close() error {
	<-r.chosen
	if r.closed.Swap(true) || !r.choice.GPU {
		return nil
	}
	return r.gpu.Close()
}
