//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Device drives the context that was current when it was opened, and only from that context's thread.
// It binds what each command needs, and restores nothing.
type Device struct {
	features
	renderer    string
	limits      engine.Limits
	parameters  uint32 // the uniform buffer
	framebuffer uint32 // for reading textures back
	staging     uint32 // the pixel buffer of the upload in progress
	// containers is zero until the first draw.
	containers containers
	// failure is for Err to return, where the driver may have raised no error.
	failure error
	// saved is told of each kind of state before it is changed, in an application's context. It is nil in our own.
	saved *passState
	// block is an allocation of its own, since cgo refuses memory that also holds Go pointers.
	block *engine.Parameters
}

// Open checks that the current context has at least OpenGL 3.3 or OpenGL ES 3.0.
func Open() (*Device, error) {
	return open(33, 30, "OpenGL 3.3 or OpenGL ES 3.0 is needed")
}

func open(desktop, es int, need string) (*Device, error) {
	if err := loadBindings(); err != nil {
		return nil, err
	}
	version := gl.GetString(gl.VERSION)
	if version == nil {
		return nil, errNoContext
	}
	d := &Device{renderer: gl.GoStr(gl.GetString(gl.RENDERER)), features: parseVersion(gl.GoStr(version))}
	if !d.since(desktop, es) {
		return nil, fmt.Errorf("%s, and %s has %s", need, d.renderer, d.versionText)
	}
	d.queryRest()
	d.limits, d.block = d.queryLimits(), new(engine.Parameters)
	gl.GenBuffers(1, &d.parameters)
	gl.GenFramebuffers(1, &d.framebuffer)
	return d, nil
}

// Close deletes the device's own objects.
func (d *Device) Close() {
	d.containers.delete()
	gl.DeleteBuffers(1, &d.parameters)
	gl.DeleteFramebuffers(1, &d.framebuffer)
}

// Renderer returns the driver's name for the GPU.
func (d *Device) Renderer() string { return d.renderer }

// Limits returns what the driver allows.
func (d *Device) Limits() engine.Limits { return d.limits }

var errBufferLost = errors.New("the driver lost the contents of a pixel buffer")

var errorNames = map[uint32]string{
	gl.INVALID_ENUM:                  "GL_INVALID_ENUM",
	gl.INVALID_VALUE:                 "GL_INVALID_VALUE",
	gl.INVALID_OPERATION:             "GL_INVALID_OPERATION",
	gl.INVALID_FRAMEBUFFER_OPERATION: "GL_INVALID_FRAMEBUFFER_OPERATION",
	gl.OUT_OF_MEMORY:                 "out of memory",
	gl.CONTEXT_LOST:                  "the context was lost",
}

// Err returns the first of the context's errors, and clears them all.
func (d *Device) Err() error {
	code, failure := gl.GetError(), d.failure
	if d.failure = nil; code == gl.NO_ERROR {
		return failure
	}
	// A driver has at most a flag for each kind of error, but a lost context may never stop reporting.
	for range errorNames {
		gl.GetError()
	}
	if code == gl.CONTEXT_LOST {
		return engine.ErrLost
	}
	return fmt.Errorf("OpenGL error %#04x: %s", code, errorNames[code])
}

// NewBuffer returns a shader storage buffer that holds the words.
func (d *Device) NewBuffer(words []int32) (engine.Buffer, error) {
	d.saved.useCompute()
	var id uint32
	gl.GenBuffers(1, &id)
	gl.BindBuffer(gl.SHADER_STORAGE_BUFFER, id)
	gl.BufferData(gl.SHADER_STORAGE_BUFFER, 4*len(words), unsafe.Pointer(&words[0]), gl.STATIC_DRAW)
	if err := d.Err(); err != nil {
		gl.DeleteBuffers(1, &id)
		return 0, fmt.Errorf("allocating a buffer of %d bytes: %w", 4*len(words), err)
	}
	return engine.Buffer(id), nil
}

// DeleteBuffer frees the buffer once the commands that use it have run.
func (d *Device) DeleteBuffer(b engine.Buffer) { gl.DeleteBuffers(1, (*uint32)(&b)) }
