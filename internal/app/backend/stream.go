package backend

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
)

// A Queue resizes frames in order, with up to Depth of them in flight, as offscreen.Stream does.
type Queue interface {
	Depth() int
	Push(dst, src image.Image, opts *gpuresize.Options) (done image.Image, err error)
	Pop() (done image.Image, err error)
	Close() error
}

// A Stream is a Queue that can tell where its frames ran.
type Stream struct {
	Queue
	Placement func() Placement
}

// Unbuffered returns a stream that resizes one frame at a time on b. It is
// for the CPU, which has no transfers to overlap.
func Unbuffered(b Backend, where Placement) Stream {
	return Stream{immediate{b}, func() Placement { return where }}
}

// An immediate queue gives each frame back from the call that pushes it.
type immediate struct{ backend Backend }

func (immediate) Depth() int { return 1 }

func (q immediate) Push(dst, src image.Image, opts *gpuresize.Options) (image.Image, error) {
	_, err := q.backend.Resize(dst, src, opts)
	return dst, err
}

func (immediate) Pop() (image.Image, error) { return nil, nil }

func (immediate) Close() error { return nil }

func (b cpuBackend) Stream() (Stream, error) { return Unbuffered(b, Placement{}), nil }

func (b gpuBackend) Stream() (Stream, error) {
	r, err := b.resizer()
	if err != nil {
		return Stream{}, err
	}
	return Stream{r.NewStream(0), func() Placement { return Placement{GPU: true, Device: r.Device()} }}, nil
}

func (b autoBackend) Stream() (Stream, error) {
	r, err := b.get()
	if err != nil {
		return Stream{}, err
	}
	if !r.Choice().GPU {
		return Unbuffered(b, r.Choice()), nil
	}
	q := &fallbackQueue{r.NewStream(0), r.Choice()}
	return Stream{q, func() Placement { return q.where }}, nil
}

// A fallbackQueue records the placement of the first frame that fell back to the CPU.
type fallbackQueue struct {
	*auto.Stream
	where Placement
}

func (q *fallbackQueue) Push(dst, src image.Image, opts *gpuresize.Options) (image.Image, error) {
	return q.record(q.Stream.Push(dst, src, opts))
}

func (q *fallbackQueue) Pop() (image.Image, error) { return q.record(q.Stream.Pop()) }

func (q *fallbackQueue) record(done image.Image, err error) (image.Image, error) {
	if done != nil && q.where.GPU {
		q.where = q.Choice()
	}
	return done, err
}
