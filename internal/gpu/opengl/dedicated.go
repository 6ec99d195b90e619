//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"errors"
	"fmt"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

// A Dedicated is a Device that has its context to itself. So it may stream, and may query the reset status, which
// a driver need report only once.
type Dedicated struct {
	*Device
	// resetStatus is nil if the context does not report resets.
	resetStatus func() uint32
	lost        error
}

var _ engine.StreamDevice = (*Dedicated)(nil)

// OpenDedicated opens the current context, which nothing else uses, if it has compute shaders.
func OpenDedicated() (*Dedicated, error) {
	device, err := open(43, never, "OpenGL 4.3 is needed for compute shaders")
	if err != nil {
		return nil, err
	}
	d := &Dedicated{Device: device}
	if d.extensions["GL_KHR_robustness"] {
		d.resetStatus = gl.GetGraphicsResetStatus
	} else if d.extensions["GL_ARB_robustness"] {
		d.resetStatus = gl.GetGraphicsResetStatusARB
	}
	return d, nil
}

// Identify returns the driver's name for the GPU and its version of OpenGL, or nothing if it cannot be asked.
func Identify() (renderer, version string) {
	if loadBindings() != nil {
		return "", ""
	}
	return gl.GoStr(gl.GetString(gl.RENDERER)), gl.GoStr(gl.GetString(gl.VERSION))
}

// Err is Device.Err, but once the context is lost it says so for good. After a reset, Mesa's commands do nothing and
// raise no error until it has been asked about resets.
func (d *Dedicated) Err() error {
	if d.lost != nil {
		return d.lost
	}
	err := d.Device.Err()
	if errors.Is(err, engine.ErrLost) {
		d.lost = err
	} else if d.resetStatus != nil && d.resetStatus() != gl.NO_ERROR {
		err = fmt.Errorf("%w: the GPU was reset", engine.ErrLost)
		d.lost = err
	}
	return err
}
