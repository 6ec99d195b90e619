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

// A Resizer resizes between an application's textures, or into its framebuffer. Make one with [New].
//
// Call its methods, and those of its surfaces, while the context that it was made in is current, on a thread that
// runtime.LockOSThread holds. Each call restores the application's state, as the package's documentation describes.
type Resizer struct {
	device string

	// mutex makes a call from the wrong goroutine an error rather than a race.
	mutex    sync.Mutex
	context  appContext // nil once closed
	engine   *engine.Engine
	surfaces map[*Surface]struct{}
	job      engine.TextureJob
}

// New makes a resizer in the current context, and checks it on a small test picture. The error wraps [ErrUnavailable], and
// says why, if there is no context, if it is older than OpenGL 3.3 or OpenGL ES 3.0, if it gets that picture wrong, or if the
// build has no OpenGL. Too small a budget gives [gpuresize.ErrInvalidOptions].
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

// ResizeTexture scales level 0 of src to fill level 0 of dst, whose other levels are not updated. A nil opts means the
// defaults. A crop counts from texel 0, 0, which in a rendered scene is the bottom left. The two textures must have the same
// number of channels, and must not be views of one storage. They may differ in depth.
//
// It queues its passes and returns. Later commands may sample, blit or read dst with no barrier of their own. The package's
// documentation lists the costs and the errors.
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
