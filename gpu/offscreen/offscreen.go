package offscreen

import (
	"context"
	"errors"
	"fmt"
	"image"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

// Config says where a Resizer runs. Each zero field is the default.
// Name the fields in a literal, since more may be added.
type Config struct {
	// AllowSoftware accepts a software rasteriser, such as llvmpipe, where there is no GPU. That gives the right
	// picture, much more slowly than package cpu.
	AllowSoftware bool
	// Device is the Number of one of [Devices], which is then used even if it is software. At 0, New chooses.
	Device int
	// MemoryBudget is the most bytes of textures and buffers that the Resizer and its streams hold on the GPU, whatever
	// the images' sizes. The default is 256 MiB, and the least is 4 MiB.
	//
	// Weight tables take up to an eighth, and streams' pixel buffers up to half, leaving at least 4 MiB. By default that
	// holds three RGBA frames of 1080p to 4K. Not counted are compiled shaders, a driver's padding and copies, and the pixel
	// buffer that an upload passes through, 4 MiB at a time.
	MemoryBudget int64

	_ struct{} // forces named fields
}

// A Resizer is a [gpuresize.Resizer] that runs every method on the GPU. It is safe for concurrent use: calls take
// turns, and a large one takes several. Make one with [New] and keep it, since it holds compiled shaders and textures for
// the calls that follow.
type Resizer struct {
	device            string
	cancelableFetches int64

	// running is read-locked for the length of a call. thread changes only while both it and mutex are locked.
	running sync.RWMutex
	// turn is a semaphore of one token. It queues the parts of calls for mutex, in order, and lets them give up.
	turn chan struct{}

	mutex  sync.Mutex
	thread *glcontext.Thread // nil once closed
	engine *engine.Engine
	// lost is what every call returns once the context is dead.
	lost error
}

var _ gpuresize.Resizer = (*Resizer)(nil)

// New starts a context on the first device that has OpenGL 4.3 and resizes a test picture correctly.
// If there is none, the error wraps [gpu.ErrUnavailable] and says what is missing, or which numbers Device can have.
// Too small a budget gives [gpuresize.ErrInvalidOptions].
func New(config Config) (*Resizer, error) {
	engineConfig := engine.Config{Budget: config.MemoryBudget}
	err := engineConfig.Validate()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", gpuresize.ErrInvalidOptions, err)
	}
	r := &Resizer{cancelableFetches: cancelableFetches, turn: make(chan struct{}, 1)}
	accept := func(device engine.Device) (err error) {
		r.engine, err = engine.New(device, engineConfig)
		return err
	}
	if config.Device == 0 {
		r.thread, err = glcontext.Start(config.AllowSoftware, accept)
	} else {
		r.thread, err = glcontext.StartDevice(config.Device, accept)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", gpu.ErrUnavailable, err)
	}
	if r.device = r.thread.Renderer(); glcontext.IsSoftware(r.device) {
		r.cancelableFetches = softwareFetches
	}
	return r, nil
}

// Device returns the driver's name for the GPU.
func (r *Resizer) Device() string { return r.device }

// Resize scales src to fill the bounds of dst. A nil opts means the defaults. An image too large for the GPU is done
// in tiles.
//
// Bad arguments give one of the errors of package gpuresize, and use after Close gives [gpu.ErrClosed]; dst is then
// untouched. Any other error is a failure of the GPU, which may leave dst partly written. If it wraps
// [gpu.ErrUnavailable], the context is lost and every later call fails at once: close the Resizer and make another.
//
// After other failures, such as running out of memory, the next call tries again. A GPU reset is detected where the driver
// offers reset notification. A call that blocks inside the driver, as the readback does, returns when the driver does.
func (r *Resizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	return r.ResizeContext(context.Background(), dst, src, opts)
}

// ResizeContext is Resize, but stops once ctx is done, and returns ctx.Err(). By then it has stopped using both images,
// and dst may be partly written. It cannot stop while the driver compiles a shader, as on the first call with a method.
func (r *Resizer) ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error {
	if err := r.enter(); err != nil {
		return err
	}
	defer r.leave()
	c := calls.Get().(*call)
	defer calls.Put(c)
	defer c.plan.Release()
	if err := c.plan.Prepare(dst, src, opts); err != nil {
		return err
	}
	return r.run(ctx, &c.plan, &c.parts, nil)
}

// wrapError turns what the engine returned into what the caller gets, and notes a lost context.
func (r *Resizer) wrapError(err error) error {
	if err == nil {
		err = r.thread.Err()
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, engine.ErrLost):
		r.lost = fmt.Errorf("%w: %s: %w", gpu.ErrUnavailable, r.device, err)
		return r.lost
	default:
		return fmt.Errorf("gpu: %s: %w", r.device, err)
	}
}

// Close waits for the calls under way, then frees the context and its thread. Frames still in flight on its
// streams come back with [gpu.ErrClosed]. Closing again does nothing. The only error is that, with the glfw build tag,
// the application called glfw.Terminate first; all is freed even so.
func (r *Resizer) Close() (err error) {
	r.running.Lock()
	defer r.running.Unlock()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.thread != nil {
		r.thread.Do(r.engine.Close)
		err = r.wrapError(nil)
		r.thread.Close()
		r.thread, r.engine = nil, nil
	}
	return err
}
