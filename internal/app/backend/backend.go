// Package backend selects the command's back ends, opens them when they are first needed, and verifies one against the other.
//
// Read backend.go first. stream.go queues video frames, bands.go resizes a file's rows as they come, verify.go is
// --verify, and devices.go is --devices.
package backend

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/app/message"
	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// A Name is a value of --backend.
type Name string

// The back ends.
const (
	Auto Name = "auto"
	GPU  Name = "gpu"
	CPU  Name = "cpu"
)

// ParseName reads a Name, in any letter case.
func ParseName(text string) (Name, error) {
	name := Name(strings.ToLower(strings.TrimSpace(text)))
	if !slices.Contains([]Name{Auto, GPU, CPU}, name) {
		return "", fmt.Errorf("unknown back end %q; use one of %s, %s, %s", text, Auto, GPU, CPU)
	}
	return name, nil
}

// A Placement says where a resize ran.
type Placement = auto.Choice

// A Backend is a resizer that costs nothing until it is started, so that a refused file never waits for a driver.
type Backend interface {
	// Start opens the back end in the background. It comes before Resize, and may be called again.
	Start()
	Resize(dst, src image.Image, opts *gpuresize.Options) (Placement, error)
	// Stream returns a queue for the frames of a video. It comes after Start, and the queue is closed before Close.
	Stream() (Stream, error)
	Close()
}

// Config holds the flags that choose back ends.
type Config struct {
	Name Name
	// Device and Threads are 0 unless they are given.
	Device, Threads int
	Verify          bool
}

// A Pair is the back ends of one run.
type Pair struct {
	// Primary makes the output. Reference makes the picture that --verify compares it with, and is otherwise nil.
	Primary, Reference Backend
}

// Select returns the back ends that c asks for, not yet started.
func Select(c Config) Pair {
	switch {
	case !c.Verify:
		return Pair{Primary: newBackend(c.Name, c)}
	case c.Name == CPU:
		return Pair{newBackend(CPU, c), newBackend(GPU, c)}
	}
	return Pair{newBackend(GPU, c), newBackend(CPU, c)}
}

// Start starts both back ends.
func (p Pair) Start() {
	p.Primary.Start()
	if p.Reference != nil {
		p.Reference.Start()
	}
}

// Close closes both back ends.
func (p Pair) Close() {
	p.Primary.Close()
	if p.Reference != nil {
		p.Reference.Close()
	}
}

func newBackend(name Name, c Config) Backend {
	switch name {
	case CPU:
		return cpuBackend{cpu.New(cpu.Config{Threads: c.Threads})}
	case GPU:
		return gpuBackend{newLazy(func() (*offscreen.Resizer, error) {
			return offscreen.New(offscreen.Config{AllowSoftware: true, Device: c.Device})
		})}
	default:
		return autoBackend{newLazy(func() (*auto.Resizer, error) {
			return auto.New(auto.Config{Threads: c.Threads, Device: c.Device}), nil
		})}
	}
}

type cpuBackend struct{ resizer *cpu.Resizer }

func (cpuBackend) Start() {}

func (cpuBackend) Close() {}

func (b cpuBackend) Resize(dst, src image.Image, opts *gpuresize.Options) (Placement, error) {
	return Placement{}, b.resizer.Resize(dst, src, opts)
}

// ErrNoGPU is part of the error when the GPU is forced and there is none.
var ErrNoGPU = errors.New("no GPU with OpenGL 4.3")

type gpuBackend struct{ *lazy[*offscreen.Resizer] }

func (b gpuBackend) resizer() (*offscreen.Resizer, error) {
	r, err := b.get()
	if err != nil {
		return nil, fmt.Errorf("%w: %w; leave out --backend gpu and --verify to use the CPU", ErrNoGPU, message.TrimPrefix(err))
	}
	return r, nil
}

func (b gpuBackend) Resize(dst, src image.Image, opts *gpuresize.Options) (Placement, error) {
	r, err := b.resizer()
	if err != nil {
		return Placement{}, err
	}
	return Placement{GPU: true, Device: r.Device()}, r.Resize(dst, src, opts)
}

type autoBackend struct{ *lazy[*auto.Resizer] }

func (b autoBackend) Resize(dst, src image.Image, opts *gpuresize.Options) (Placement, error) {
	r, err := b.get()
	if err != nil {
		return Placement{}, err
	}
	return r.ResizeReport(dst, src, opts)
}

type closer interface{ Close() error }

// A lazy opens its resizer once, when it is first started.
type lazy[T closer] struct {
	get     func() (T, error)
	started atomic.Bool
}

func newLazy[T closer](open func() (T, error)) *lazy[T] {
	return &lazy[T]{get: sync.OnceValues(func() (resizer T, err error) {
		err = panics.Catch(func() (err error) {
			resizer, err = open()
			return err
		})
		return resizer, err
	})}
}

func (l *lazy[T]) Start() {
	if !l.started.Swap(true) {
		go l.get() //nolint:errcheck // get gives the same result to Resize, which reports it
	}
}

func (l *lazy[T]) Close() {
	if !l.started.Load() {
		return
	}
	if r, err := l.get(); err == nil {
		_ = r.Close() // the output is written or refused by now, whatever becomes of the context
	}
}
