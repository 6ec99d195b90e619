package banded

import (
	"context"
	"errors"
	"image"
	"reflect"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// ErrUnsupported means that the picture must be resized whole.
var ErrUnsupported = errors.New("gpuresize: this resize cannot be done in bands")

// A Runner is a back end's state for one picture.
type Runner interface {
	// Run loads the source that it needs and does the band's jobs. Bands come in order, from the top.
	Run(ctx context.Context, band *Band) error
	// LongKernelWindow returns the most rows that Run loads at once for a plan.Job with a LongKernel.
	LongKernelWindow() int
}

// A Band is the call that makes some rows of the output. Its inputs have no pixels until they are loaded.
type Band struct {
	plan.Call

	dst     image.Image
	source  Source
	heights plan.Heights
	opts    gpuresize.Options
	// first and end are the rows that were last asked for.
	first, end int
	sourceErr  error
}

// AllRows returns the rows of the source picture that the band depends on.
func (b *Band) AllRows() (first, end int) {
	bounds := b.dst.Bounds()
	return b.SourceRows(bounds.Min.Y, bounds.Max.Y)
}

// LoadAll loads AllRows.
func (b *Band) LoadAll() error { return b.Load(b.AllRows()) }

// Load makes the given rows of the source picture readable through the jobs' inputs, in place of any before. Rows above
// those of an earlier call are gone.
func (b *Band) Load(first, end int) error {
	b.first, b.end = max(b.first, first), max(b.end, end)
	var src image.Image
	if src, b.sourceErr = b.source(b.first, b.end); b.sourceErr != nil {
		return b.sourceErr
	}
	return b.PrepareBand(b.dst, src, b.heights, &b.opts)
}

// SourceFailed reports whether an error lies with the source, and not with the back end.
func (b *Band) SourceFailed() bool { return b.sourceErr != nil }

// A Starter is a resizer of an internal type that can work in bands. Public types use [Register].
type Starter interface {
	StartBands() (Runner, error)
}

var starters = map[reflect.Type]func(gpuresize.Resizer) (Runner, error){}

// Register gives a public type of resizer a way to work in bands, without adding to its methods. Only that exact type
// gets it, so a user's type that embeds one and replaces Resize is never bypassed. Call it from an init function.
func Register[R gpuresize.Resizer](start func(R) (Runner, error)) {
	starters[reflect.TypeFor[R]()] = func(r gpuresize.Resizer) (Runner, error) {
		return start(r.(R)) //nolint:forcetypeassert // it is found by its type
	}
}

// Start returns a Runner for one picture, or [ErrUnsupported].
func Start(r gpuresize.Resizer) (Runner, error) {
	if s, ok := r.(Starter); ok {
		return s.StartBands()
	}
	if start := starters[reflect.TypeOf(r)]; start != nil {
		return start(r)
	}
	return nil, ErrUnsupported
}

// Supports reports whether r is one of this module's resizers, which work in bands.
func Supports(r gpuresize.Resizer) bool {
	_, internal := r.(Starter)
	return internal || starters[reflect.TypeOf(r)] != nil
}

// ResizeWhole is ResizeContext for this module's resizers. Any other is canceled only before it starts.
func ResizeWhole(ctx context.Context, r gpuresize.Resizer, dst, src image.Image, opts *gpuresize.Options) error {
	cancelable, ok := r.(interface {
		ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error
	})
	if ok && Supports(r) {
		return cancelable.ResizeContext(ctx, dst, src, opts)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return r.Resize(dst, src, opts)
}
