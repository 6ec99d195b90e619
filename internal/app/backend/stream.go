package main

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
)

// A frameQueue resizes frames in order, with up to Depth of them in flight, as offscreen.Stream does.
type frameQueue interface {
	Depth() int
	Push(dst, src image.Image, opts *gpuresize.Options) (done image.Image, err error)
	Pop() (done image.Image, err error)
	Close() error
}

// A frameStream is a queue, and where its frames ran.
type frameStream struct {
	frameQueue
	placement func() placement
}

// oneByOne is a stream for the CPU, which has no transfers to overlap.
func oneByOne(b backend, where placement) frameStream {
	return frameStream{immediate{b}, func() placement { return where }}
}

// An immediate queue gives each frame back from the call that pushes it.
type immediate struct{ backend backend }

func (immediate) Depth() int { return 1 }

func (q immediate) Push(dst, src image.Image, opts *gpuresize.Options) (image.Image, error) {
	_, err := q.backend.resize(dst, src, opts)
	return dst, err
}

func (immediate) Pop() (image.Image, error) { return nil, nil }

func (immediate) Close() error { return nil }

func (b cpuBackend) stream() (frameStream, error) { return oneByOne(b, placement{}), nil }

func (b gpuBackend) stream() (frameStream, error) {
	r, err := b.resizer()
	if err != nil {
		return frameStream{}, err
	}
	return frameStream{r.NewStream(0), func() placement { return placement{GPU: true, Device: r.Device()} }}, nil
}

func (b autoBackend) stream() (frameStream, error) {
	r, err := b.get()
	if err != nil {
		return frameStream{}, err
	}
	if !r.Choice().GPU {
		return oneByOne(b, r.Choice()), nil
	}
	q := &watchedQueue{r.NewStream(0), r.Choice()}
	return frameStream{q, func() placement { return q.where }}, nil
}

// A watchedQueue remembers the first frame that fell back to the CPU.
type watchedQueue struct {
	*auto.Stream
	where placement
}

func (q *watchedQueue) Push(dst, src image.Image, opts *gpuresize.Options) (image.Image, error) {
	return q.note(q.Stream.Push(dst, src, opts))
}

func (q *watchedQueue) Pop() (image.Image, error) { return q.note(q.Stream.Pop()) }

func (q *watchedQueue) note(done image.Image, err error) (image.Image, error) {
	if done != nil && q.where.GPU {
		q.where = q.Choice()
	}
	return done, err
}
