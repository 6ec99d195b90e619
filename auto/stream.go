package auto

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/core/queue"
)

// A Stream resizes a sequence of frames, and gives them back in order. On a GPU it is an [offscreen.Stream], and a
// frame on which that fails is done again on the CPU. Without one, Push does each frame at once, and frames come back
// at the same calls as they would from a GPU.
//
// A Stream is for one goroutine at a time. Its Resizer may serve other calls and streams meanwhile.
type Stream struct {
	resizer *Resizer
	gpu     *offscreen.Stream // nil until a frame goes to the GPU
	frames  queue.Queue[frame]
	latest  Choice
	closed  bool
}

// A frame keeps what it takes to do it again.
type frame struct {
	dst, src image.Image
	opts     gpuresize.Options
	choice   Choice
}

// NewStream returns a stream that keeps up to depth frames in flight, so the caller needs that many pairs of images.
// A depth below 1 means 3, and the most is 16. It does not wait for the search for a GPU.
func (r *Resizer) NewStream(depth int) *Stream {
	return &Stream{resizer: r, frames: queue.New[frame](depth)}
}

// Depth returns the most frames that are in flight at once.
func (s *Stream) Depth() int { return s.frames.Depth() }

// Choice tells where the frame ran that Push or Pop last gave back, as [Resizer.ResizeReport] does for a call.
// It is the zero Choice until then.
func (s *Stream) Choice() Choice { return s.latest }

// Push starts to scale src to fill the bounds of dst. Both belong to the stream until it gives that dst back; opts is
// copied. If that makes Depth frames in flight, Push returns what [Stream.Pop] does, and else nil.
//
// It fails only for bad arguments, or with [gpu.ErrClosed]. With a nil done, the stream is then as it was.
func (s *Stream) Push(dst, src image.Image, opts *gpuresize.Options) (done image.Image, err error) {
	r := s.resizer
	f := frame{dst: dst, src: src, choice: r.Choice()}
	if s.closed || r.closed.Load() {
		return nil, gpu.ErrClosed
	}
	if opts != nil {
		f.opts = *opts
	}
	if f.choice.GPU {
		if s.gpu == nil {
			s.gpu = r.gpu.NewStream(s.Depth())
		}
		done, err = s.gpu.Push(dst, src, opts)
	} else {
		err = r.cpu.Resize(dst, src, opts)
	}
	if done == nil && err != nil {
		return nil, err
	}
	*s.frames.Next() = f
	switch full := s.frames.Push(); {
	case done != nil:
		// The GPU's stream was full, so it had every frame, and this is the oldest.
		return s.deliver(s.frames.Pop(), err)
	case full:
		return s.Pop()
	default:
		return nil, nil
	}
}

// Pop waits for the oldest frame and returns its dst, or nil if none is in flight. It fails only with [gpu.ErrClosed].
func (s *Stream) Pop() (done image.Image, err error) {
	if s.closed {
		return nil, gpu.ErrClosed
	}
	if s.frames.Len() == 0 {
		return nil, nil
	}
	f := s.frames.Pop()
	if f.choice.GPU {
		_, err = s.gpu.Pop()
	}
	return s.deliver(f, err)
}

// deliver gives a frame back, after doing it on the CPU if the GPU failed.
func (s *Stream) deliver(f *frame, err error) (image.Image, error) {
	defer func() { *f = frame{} }()
	s.latest = f.choice
	if err != nil && !isMisuse(err) {
		s.latest, err = s.resizer.fallBack(err), s.resizer.cpu.Resize(f.dst, f.src, &f.opts)
	}
	return f.dst, err
}

// Close abandons the frames in flight, whose images are the caller's again. To keep those frames, call Pop until it
// returns nil. The Resizer stays open. Closing again does nothing.
func (s *Stream) Close() error {
	s.closed = true
	for s.frames.Len() > 0 {
		*s.frames.Pop() = frame{}
	}
	if s.gpu == nil {
		return nil
	}
	return s.gpu.Close()
}
