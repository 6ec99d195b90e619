//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"fmt"
	"io"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

type backends struct {
	// preview resamples in the window's context, and is nil where the CPU does.
	preview *gpu.Resizer
	// saver is the resizer that the command has for the same --backend, so that it gives the same pixels. Before
	// OpenGL 4.3 the command has only the CPU, so that saves even where the GPU previews.
	saver gpuresize.Resizer
}

// chooseBackends creates the resizers for the preview and for saving. It returns only when the saver has its context,
// because that may be a hidden window, and GLFW must not be used by two threads at once.
func chooseBackends(name Backend) (b backends, err error) {
	switch name {
	case CPU:
		b.saver = cpu.New(cpu.Config{})
	case GPU:
		if b.preview, err = gpu.New(gpu.Config{}); err == nil {
			b.saver, err = offscreen.New(offscreen.Config{AllowSoftware: true})
			if err != nil && !windowHasCompute() {
				b.saver, err = cpu.New(cpu.Config{}), nil
			}
		}
		if err != nil {
			return backends{}, fmt.Errorf("%w; leave out --backend gpu to use the CPU", err)
		}
	default:
		saver := auto.New(auto.Config{})
		b.saver = saver
		// The window may lack the machine's GPU, as on a remote desktop, or have one that the saver cannot use, as on a Mac.
		if (saver.Choice().GPU || !windowHasCompute()) && !glcontext.IsSoftware(gl.GoStr(gl.GetString(gl.RENDERER))) {
			b.preview, _ = gpu.New(gpu.Config{}) // on failure the CPU is used, and the status bar shows that
		}
	}
	return b, nil
}

// windowHasCompute reports whether the window's context has OpenGL 4.3.
func windowHasCompute() bool {
	var major, minor int32
	gl.GetIntegerv(gl.MAJOR_VERSION, &major)
	gl.GetIntegerv(gl.MINOR_VERSION, &minor)
	return 10*major+minor >= 43
}

func (b backends) close() {
	if b.preview != nil {
		_ = b.preview.Close()
	}
	if closer, ok := b.saver.(io.Closer); ok {
		_ = closer.Close()
	}
}
