package main

import (
	"errors"
	"fmt"
	"image"
	"sync"
	"sync/atomic"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/app/message"
)

type backendName string

const (
	backendAuto backendName = "auto"
	backendGPU  backendName = "gpu"
	backendCPU  backendName = "cpu"
)

// A placement says where a resize ran.
type placement = auto.Choice

// A backend is a resizer that costs nothing until it is started, so that a refused file never waits for a driver.
type backend interface {
	// start comes before resize, and may be called again. It returns at once, and gets ready in the background.
	start()
	resize(dst, src image.Image, opts *gpuresize.Options) (placement, error)
	// stream is for the frames of a video. It comes after start, and is closed before close.
	stream() (frameStream, error)
	close()
}

func newBackend(name backendName, s *settings) backend {
	switch name {
	case backendCPU:
		return cpuBackend{cpu.New(cpu.Config{Threads: s.threads})}
	case backendGPU:
		return gpuBackend{newLazy(func() (*offscreen.Resizer, error) {
			return offscreen.New(offscreen.Config{AllowSoftware: true, Device: s.device})
		})}
	default:
		return autoBackend{newLazy(func() (*auto.Resizer, error) {
			return auto.New(auto.Config{Threads: s.threads, Device: s.device}), nil
		})}
	}
}

type cpuBackend struct{ resizer *cpu.Resizer }

func (cpuBackend) start() {}

func (cpuBackend) close() {}

func (b cpuBackend) resize(dst, src image.Image, opts *gpuresize.Options) (placement, error) {
	return placement{}, b.resizer.Resize(dst, src, opts)
}

var errNoGPU = errors.New("no GPU with OpenGL 4.3")

type gpuBackend struct{ *lazy[*offscreen.Resizer] }

func (b gpuBackend) resizer() (*offscreen.Resizer, error) {
	r, err := b.get()
	if err != nil {
		return nil, fmt.Errorf("%w: %w; leave out --backend gpu and --verify to use the CPU", errNoGPU, message.TrimPrefix(err))
	}
	return r, nil
}

func (b gpuBackend) resize(dst, src image.Image, opts *gpuresize.Options) (placement, error) {
	r, err := b.resizer()
	if err != nil {
		return placement{}, err
	}
	return placement{GPU: true, Device: r.Device()}, r.Resize(dst, src, opts)
}

type autoBackend struct{ *lazy[*auto.Resizer] }

func (b autoBackend) resize(dst, src image.Image, opts *gpuresize.Options) (placement, error) {
	r, err := b.get()
	if err != nil {
		return placement{}, err
	}
	return r.ResizeReport(dst, src, opts)
}

type closer interface{ Close() error }

// A lazy opens its resizer once, when it is first started.
type lazy[T closer] struct {
	get    func() (T, error)
	wanted atomic.Bool
}

func newLazy[T closer](open func() (T, error)) *lazy[T] { return &lazy[T]{get: sync.OnceValues(open)} }

func (l *lazy[T]) start() {
	if !l.wanted.Swap(true) {
		go l.get() //nolint:errcheck // get gives the same result to resize, which reports it
	}
}

func (l *lazy[T]) close() {
	if !l.wanted.Load() {
		return
	}
	if r, err := l.get(); err == nil {
		_ = r.Close() // the output is written or refused by now, whatever becomes of the context
	}
}
