//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"time"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// directions holds the GL names for each direction of transfer.
// No pixel buffer stays bound and no row stays skipped, since Upload and Download would then misread their pointers.
var directions = [...]struct{ target, usage, access, alignment, rowLength, skipPixels, skipRows uint32 }{
	engine.Up: {
		gl.PIXEL_UNPACK_BUFFER, gl.STREAM_DRAW, gl.MAP_WRITE_BIT | gl.MAP_INVALIDATE_RANGE_BIT | gl.MAP_UNSYNCHRONIZED_BIT,
		gl.UNPACK_ALIGNMENT, gl.UNPACK_ROW_LENGTH, gl.UNPACK_SKIP_PIXELS, gl.UNPACK_SKIP_ROWS,
	},
	engine.Down: {
		gl.PIXEL_PACK_BUFFER, gl.STREAM_READ, gl.MAP_READ_BIT,
		gl.PACK_ALIGNMENT, gl.PACK_ROW_LENGTH, gl.PACK_SKIP_PIXELS, gl.PACK_SKIP_ROWS,
	},
}

// NewPixelBuffer allocates a buffer whose contents are undefined.
func (d *Dedicated) NewPixelBuffer(direction engine.Direction, bytes int) (engine.PixelBuffer, error) {
	b, binding := engine.PixelBuffer{Direction: direction, Bytes: bytes}, &directions[direction]
	gl.GenBuffers(1, &b.ID)
	gl.BindBuffer(binding.target, b.ID)
	gl.BufferData(binding.target, bytes, nil, binding.usage)
	gl.BindBuffer(binding.target, 0)
	if err := d.Err(); err != nil {
		d.DeletePixelBuffer(b)
		return engine.PixelBuffer{}, fmt.Errorf("allocating a pixel buffer of %d bytes: %w", bytes, err)
	}
	return b, nil
}

// DeletePixelBuffer frees the buffer once the commands that use it have run.
func (d *Dedicated) DeletePixelBuffer(b engine.PixelBuffer) { gl.DeleteBuffers(1, &b.ID) }

// Map maps the buffer into memory until Unmap.
func (d *Dedicated) Map(b engine.PixelBuffer) ([]byte, error) {
	binding := &directions[b.Direction]
	gl.BindBuffer(binding.target, b.ID)
	memory := gl.MapBufferRange(binding.target, 0, b.Bytes, binding.access)
	gl.BindBuffer(binding.target, 0)
	if memory == nil {
		return nil, fmt.Errorf("mapping a pixel buffer: %w", cmp.Or(d.Err(), errors.New("the driver gave no memory")))
	}
	return unsafe.Slice((*byte)(memory), b.Bytes), nil
}

// Unmap ends a mapping. It fails if the contents were lost meanwhile, as a change of screen mode may cause.
func (d *Dedicated) Unmap(b engine.PixelBuffer) error {
	target := directions[b.Direction].target
	gl.BindBuffer(target, b.ID)
	intact := gl.UnmapBuffer(target)
	gl.BindBuffer(target, 0)
	if err := d.Err(); err != nil || intact {
		return err
	}
	return errBufferLost
}

// Transfer starts a copy between a rectangle of t and the buffer, and does not wait for it.
func (d *Dedicated) Transfer(t engine.Texture, r image.Rectangle, b engine.PixelBuffer, width int, at image.Point) {
	binding, f := &directions[b.Direction], formats[t.Format]
	x, y, w, h := int32(r.Min.X), int32(r.Min.Y), int32(r.Dx()), int32(r.Dy())
	gl.BindBuffer(binding.target, b.ID)
	gl.PixelStorei(binding.alignment, 1)
	gl.PixelStorei(binding.rowLength, int32(width))
	gl.PixelStorei(binding.skipPixels, int32(at.X))
	gl.PixelStorei(binding.skipRows, int32(at.Y))
	if b.Direction == engine.Up {
		gl.TexSubImage2D(d.bind(0, t), 0, x, y, w, h, f.channels, f.sample, nil)
	} else {
		gl.BindFramebuffer(gl.READ_FRAMEBUFFER, d.framebuffer)
		gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, t.ID, 0)
		gl.ReadPixels(x, y, w, h, f.channels, f.sample, nil)
		gl.FramebufferTexture2D(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, 0, 0)
		gl.BindFramebuffer(gl.READ_FRAMEBUFFER, 0)
		// The next frame stores to this texture, which must wait for the read: OpenGL 4.3, section 7.12.2.
		gl.MemoryBarrier(gl.SHADER_IMAGE_ACCESS_BARRIER_BIT)
	}
	gl.PixelStorei(binding.skipPixels, 0)
	gl.PixelStorei(binding.skipRows, 0)
	gl.BindBuffer(binding.target, 0)
}

// NewFence submits the commands so far, and returns what is signalled once they have run.
func (d *Dedicated) NewFence() engine.Fence {
	fence := gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	gl.Flush()
	return engine.Fence(fence)
}

// DeleteFence frees the fence.
func (d *Dedicated) DeleteFence(f engine.Fence) { gl.DeleteSync(uintptr(f)) }

// Wait reports whether the fence was signalled in time.
func (d *Dedicated) Wait(f engine.Fence, timeout time.Duration) bool {
	status := gl.ClientWaitSync(uintptr(f), 0, uint64(timeout.Nanoseconds()))
	return status == gl.ALREADY_SIGNALED || status == gl.CONDITION_SATISFIED
}
