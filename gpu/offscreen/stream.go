package offscreen

import (
	"context"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/queue"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Stream resizes a sequence of frames, and gives them back in order. While the GPU computes one, the next is uploaded and
// the previous one is read back. Frames may differ in size, type and options.
//
// Each frame in flight has a fence, and a pixel buffer for each direction that counts toward [Config.MemoryBudget]. When
// those run out, the oldest frame is finished early. A frame that is too large for them all, or whose image is of an unknown
// type and so needs At or Set, is done within Push and keeps its place. YCbCr travels as planes, unless it needs converting
// first, as for linear light. Once Depth frames are in flight, more of the same size allocate nothing, in Go or on the GPU,
// provided that their tables and textures fit the budget together.
//
// If the context is lost, or a fence is not signalled within a minute, the frames in flight and all later calls fail with an
// error that wraps [gpu.ErrUnavailable].
//
// A Stream is for one goroutine at a time. Its Resizer may serve other calls and streams meanwhile.
type Stream struct {
	resizer *Resizer
	frames  queue.Queue[frame]
	closed  bool

	// submit and finish act on current, on the context's thread. They are made once, so that a frame allocates nothing.
	submit, finish func()
	current        *frame
}

type frame struct {
	engine.Frame
	dst image.Image
	err error
}

// NewStream returns a stream that keeps up to depth frames in flight, so the caller needs that many pairs of images.
// A depth below 1 means 3, and the most is 16. At 1, nothing overlaps.
func (r *Resizer) NewStream(depth int) *Stream {
	s := &Stream{resizer: r, frames: queue.New[frame](depth)}
	s.submit = func() { s.current.err = r.engine.Submit(&s.current.Frame) }
	s.finish = func() { s.current.err = r.engine.Finish(&s.current.Frame) }
	return s
}

// Depth returns the most frames that are in flight at once.
func (s *Stream) Depth() int { return s.frames.Depth() }

// Push starts to scale src to fill the bounds of dst. Both belong to the stream until it gives that dst back; opts is
// copied. If that makes Depth frames in flight, Push returns what [Stream.Pop] does, and else nil.
//
// An error with a nil done means that the frame was refused, for bad arguments or with [gpu.ErrClosed], and that the
// stream is as it was.
func (s *Stream) Push(dst, src image.Image, opts *gpuresize.Options) (done image.Image, err error) {
	if err := s.start(dst, src, opts); err != nil {
		return nil, err
	}
	if s.frames.Push() {
		return s.Pop()
	}
	return nil, nil
}

func (s *Stream) start(dst, src image.Image, opts *gpuresize.Options) error {
	r := s.resizer
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if s.closed || r.thread == nil {
		return gpu.ErrClosed
	}
	f := s.frames.Next()
	if err := f.Call.Prepare(dst, src, opts); err != nil {
		f.Call.Release()
		return err
	}
	f.dst, f.err = dst, nil
	s.run(s.submit, f)
	return nil
}

// Pop waits for the oldest frame and returns its dst, or nil if none is in flight.
//
// An error with a done that is not nil is that frame's failure, as [Resizer.Resize] would give it. The frames after
// it are still in flight.
func (s *Stream) Pop() (done image.Image, err error) {
	s.resizer.mutex.Lock()
	defer s.resizer.mutex.Unlock()
	if s.closed {
		return nil, gpu.ErrClosed
	}
	if s.frames.Len() == 0 {
		return nil, nil
	}
	f := s.frames.Pop()
	if f.err == nil {
		s.run(s.finish, f)
	}
	if f.err == nil {
		f.err = nodata.Apply(context.Background(), &f.Call, 0)
	}
	s.release(f)
	done, f.dst = f.dst, nil
	return done, f.err
}

// release makes the engine forget a frame that did not finish, and the stream the frame's source.
func (s *Stream) release(f *frame) {
	if r := s.resizer; f.err != nil && r.thread != nil {
		r.thread.Do(func() { r.engine.Drop(&f.Frame) })
	}
	f.Call.Release()
}

// run takes a frame through one step, and leaves the outcome in it. The Resizer's mutex is held.
func (s *Stream) run(step func(), f *frame) {
	r := s.resizer
	switch {
	case r.thread == nil:
		f.err = gpu.ErrClosed
	case r.lost != nil:
		f.err = r.lost
	default:
		s.current = f
		r.thread.Do(step)
		f.err = r.wrapError(f.err)
	}
}

// Close abandons the frames in flight, whose images are the caller's again, and frees the pixel buffers. To keep those
// frames, call Pop until it returns nil. The Resizer stays open. Closing again does nothing.
func (s *Stream) Close() error {
	r := s.resizer
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	for s.frames.Len() > 0 {
		f := s.frames.Pop()
		f.dst, f.err = nil, gpu.ErrClosed
		s.release(f)
	}
	if r.thread != nil {
		r.thread.Do(r.engine.Trim)
	}
	return nil
}
