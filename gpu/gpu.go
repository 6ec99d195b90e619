// Package gpu resizes textures and video frames into textures or the window, in the application's own OpenGL context and
// on its thread. It uses compute shaders from OpenGL 4.3, and fragment shaders in 3.3, 4.1 and OpenGL ES 3.0.
// It never imports GLFW, so it links beside any window library.
//
// To resize an image.Image, use [github.com/gpuresize/gpuresize/gpu/offscreen], which brings its own context, or
// [github.com/gpuresize/gpuresize/auto], which falls back to the CPU.
//
// In the source, read gpu.go first; job.go checks the arguments, and package internal/gpu/engine runs the passes.
package gpu

import (
	"errors"
	"fmt"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

var (
	// ErrUnavailable means that this build or this machine cannot run the shaders. An error that wraps it says why.
	ErrUnavailable = errors.New("gpu: unavailable")
	// ErrClosed means that a resizer, or something that it made, was used after its Close.
	ErrClosed = errors.New("gpu: used after Close")
	// ErrWrongContext means that the resizer's context is not current on the calling thread.
	ErrWrongContext = errors.New("gpu: wrong context")
)

// Config sets up a [Resizer]. Each zero field is the default. Name the fields in a literal, since more may be added.
type Config struct {
	// MemoryBudget is the most bytes of GPU memory that the resizer's own textures and buffers take, its surfaces
	// included. A job that needs more is done in tiles. The default is 256 MiB, and the least 4 MiB.
	MemoryBudget int64

	_ struct{} // forces named fields
}

// A Resizer runs every method between an application's textures. Make one with [New].
//
// Call its methods, and those of its surfaces, with the context current that it was made in. Each leaves the context's
// bindings and the textures' parameters as they were. Only the error flags differ: a call clears those that are set.
type Resizer struct {
	device string

	// mutex makes a call from the wrong goroutine an error rather than a race.
	mutex    sync.Mutex
	context  appContext // nil once closed
	engine   *engine.Engine
	surfaces map[*Surface]struct{}
	job      engine.TextureJob
}

// New makes a resizer in the current context, and has it resize a small test picture. If there is no context, or one
// that cannot do that, the error wraps [ErrUnavailable] and says why. Too small a budget gives
// [gpuresize.ErrInvalidOptions].
func New(config Config) (*Resizer, error) { return newResizer(config, engine.New) }

func newResizer(config Config, newEngine func(engine.Device, engine.Config) (*engine.Engine, error)) (*Resizer, error) {
	engineConfig := engine.Config{Budget: config.MemoryBudget}
	if err := engineConfig.Validate(); err != nil {
		return nil, fmt.Errorf("%w: %w", gpuresize.ErrInvalidOptions, err)
	}
	r := &Resizer{surfaces: map[*Surface]struct{}{}}
	context, err := openContext(func(device engine.Device) (err error) {
		r.engine, err = newEngine(device, engineConfig)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	r.context, r.device = context, context.Renderer()
	return r, nil
}

// Device returns the driver's name for the GPU.
func (r *Resizer) Device() string {
	if r == nil {
		return ""
	}
	return r.device
}

// ResizeTexture scales the first level of src to fill that of dst. A nil opts means the defaults. A crop counts from
// texel 0, 0. The two textures have the same number of channels, and may differ in depth.
//
// It queues its passes and returns. Later commands may sample, blit or read dst with no barrier of their own.
// A repeated call reads nothing back, waits for nothing, compiles nothing and allocates nothing. The first call with a
// crop compiles all that any other crop could need.
//
// Bad arguments give one of the errors of package gpuresize, [ErrWrongContext] or [ErrClosed], and dst is untouched.
// A job that needs what the context lacks gives [errors.ErrUnsupported]. Any other error is a failure of the GPU.
func (r *Resizer) ResizeTexture(dst, src Texture, opts *gpuresize.Options) error {
	if err := r.enter(); err != nil {
		return err
	}
	defer r.leave()
	return r.run(r.prepare(dst, src, opts))
}

// run starts r.job, unless preparing it failed.
func (r *Resizer) run(prepared error) error {
	if prepared != nil {
		return prepared
	}
	return r.wrapError(r.engine.RunTexture(&r.job))
}

// Close deletes the resizer's objects and those of its surfaces. Closing again does nothing. In the wrong context it
// deletes nothing and gives [ErrWrongContext]; a context that is destroyed takes the objects with it.
func (r *Resizer) Close() error {
	if err := r.enter(); err != nil {
		return ignoreClosed(err)
	}
	defer r.mutex.Unlock()
	r.context.Leave()
	for s := range r.surfaces {
		s.free()
	}
	r.engine.Close()
	r.context.Close()
	r.context, r.engine = nil, nil
	return nil
}

func ignoreClosed(err error) error {
	if errors.Is(err, ErrClosed) {
		return nil
	}
	return err
}

// enter takes the resizer and its context, until leave.
func (r *Resizer) enter() error {
	if r == nil {
		return ErrClosed
	}
	r.mutex.Lock()
	if r.context == nil {
		r.mutex.Unlock()
		return ErrClosed
	}
	if err := r.context.Enter(); err != nil {
		r.mutex.Unlock()
		return fmt.Errorf("%w: %w", ErrWrongContext, err)
	}
	return nil
}

func (r *Resizer) leave() {
	r.context.Leave()
	r.mutex.Unlock()
}

func (r *Resizer) wrapError(err error) error {
	if err != nil {
		return fmt.Errorf("gpu: %s: %w", r.device, err)
	}
	return nil
}
