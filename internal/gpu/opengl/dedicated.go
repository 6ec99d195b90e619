//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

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

// OpenDedicated is Open, for a context that nothing else uses.
func OpenDedicated() (*Dedicated, error) {
	device, err := Open()
	if err != nil {
		return nil, err
	}
	d := &Dedicated{Device: device}
	var extensions int32
	gl.GetIntegerv(gl.NUM_EXTENSIONS, &extensions)
	for i := range uint32(extensions) {
		switch gl.GoStr(gl.GetStringi(gl.EXTENSIONS, i)) {
		case "GL_ARB_robustness":
			d.resetStatus = gl.GetGraphicsResetStatusARB
		case "GL_KHR_robustness":
			d.resetStatus = gl.GetGraphicsResetStatus
		}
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
