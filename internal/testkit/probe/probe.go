//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package probe

import (
	"errors"
	"image"
	"testing"
	"time"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

// A Probe stands between an engine and a real device. A test may use its fields between calls.
type Probe struct {
	engine.StreamDevice

	// FailAt counts down the allocations. At the one that takes it to 0, Mesa's rasterisers really run out of
	// memory. On other drivers the error is imitated.
	FailAt int
	// LoseAt counts down the checks for errors. From the one that takes it to 0, the context acts as after a reset:
	// nothing is computed, no fence is signalled, and every check says so.
	LoseAt int
	// Stuck means that no fence is signalled, and that no error is raised.
	Stuck bool
	// Side lowers the limit on textures, if it is set before the engine is made.
	Side int
	// UniformBytes does the same for a uniform block, and so for the rows that a sliding pass writes in one dispatch.
	UniformBytes int
	// Allocated, if set, runs on the context's thread after each allocation.
	Allocated func()

	// Driver is that of the latest context.
	Driver Driver

	Counts
	lost   bool
	fences map[engine.Fence]bool
}

// Counts say how often the device was asked for each thing.
type Counts struct {
	Allocations, Checks, Dispatches int
	// Blocking counts the transfers that wait for memory, and Waits the waits for a fence.
	Blocking, Waits int
	// Streamed is the bytes sent up through pixel buffers.
	Streamed int
}

// Install puts p under the next contexts that are opened, until the test ends. One on a driver that was not asked for
// fails the test.
func (p *Probe) Install(tb testing.TB) {
	p.fences = map[engine.Fence]bool{}
	glcontext.Intercept = func(d engine.StreamDevice) engine.StreamDevice {
		p.StreamDevice, p.Driver = d, CurrentDriver()
		if err := p.Driver.CheckRequested(); err != nil {
			tb.Error(err)
		}
		startLog()
		p.Driver.MutePerformanceHints()
		return p
	}
	tb.Cleanup(func() { glcontext.Intercept = nil })
}

// Limits applies Side and UniformBytes.
func (p *Probe) Limits() engine.Limits {
	limits := p.StreamDevice.Limits()
	if p.Side > 0 {
		limits.TextureSide = p.Side
	}
	if p.UniformBytes > 0 {
		limits.UniformBytes = p.UniformBytes
	}
	return limits
}

// Err applies LoseAt.
func (p *Probe) Err() error {
	p.Checks++
	p.LoseAt--
	if p.lost = p.lost || p.LoseAt == 0; p.lost {
		return engine.ErrLost
	}
	return p.StreamDevice.Err()
}

func allocate[T any](p *Probe, create func() (T, error)) (object T, err error) {
	p.Allocations++
	if p.FailAt--; p.FailAt == 0 {
		if !p.Driver.isMesaSoftware() {
			// The driver of a GPU may call the texture below an invalid value, or accept it and fail at its first use.
			return object, errors.New("out of memory")
		}
		// This is within the limits of OpenGL 4.3, and takes 8 TiB.
		_, err = p.StreamDevice.NewTexture(engine.Layout{Format: pixel.Float4, Layers: 2048}, image.Pt(16384, 16384))
		return object, err
	}
	object, err = create()
	if p.Allocated != nil {
		p.Allocated()
	}
	return object, err
}

// NewTexture applies FailAt.
func (p *Probe) NewTexture(layout engine.Layout, size image.Point) (engine.Texture, error) {
	return allocate(p, func() (engine.Texture, error) { return p.StreamDevice.NewTexture(layout, size) })
}

// NewBuffer applies FailAt.
func (p *Probe) NewBuffer(words []int32) (engine.Buffer, error) {
	return allocate(p, func() (engine.Buffer, error) { return p.StreamDevice.NewBuffer(words) })
}

// NewPixelBuffer applies FailAt.
func (p *Probe) NewPixelBuffer(d engine.Direction, bytes int) (engine.PixelBuffer, error) {
	return allocate(p, func() (engine.PixelBuffer, error) { return p.StreamDevice.NewPixelBuffer(d, bytes) })
}

// Dispatch does nothing once the context is lost.
func (p *Probe) Dispatch(d *engine.Dispatch) {
	if p.Dispatches++; !p.lost {
		p.StreamDevice.Dispatch(d)
	}
}

// Upload is counted.
func (p *Probe) Upload(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	p.Blocking++
	p.StreamDevice.Upload(t, r, pix, stride)
}

// Download is counted.
func (p *Probe) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	p.Blocking++
	p.StreamDevice.Download(t, r, pix, stride)
}

// Transfer is counted.
func (p *Probe) Transfer(t engine.Texture, r image.Rectangle, b engine.PixelBuffer, width int, at image.Point) {
	if b.Direction == engine.Up {
		p.Streamed += r.Dx() * r.Dy() * t.Format.Size()
	}
	p.StreamDevice.Transfer(t, r, b, width, at)
}

// NewFence keeps the fence's name for CountObjects, since OpenGL cannot list them.
func (p *Probe) NewFence() engine.Fence {
	f := p.StreamDevice.NewFence()
	p.fences[f] = true
	return f
}

// Wait times out at once if the context is stuck or lost.
func (p *Probe) Wait(f engine.Fence, timeout time.Duration) bool {
	p.Waits++
	return !p.Stuck && !p.lost && p.StreamDevice.Wait(f, timeout)
}
