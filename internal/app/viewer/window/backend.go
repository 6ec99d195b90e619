//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"fmt"
	"io"
	"slices"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
)

type backends struct {
	// preview resamples in the window's context, and is nil where the CPU does.
	preview *gpu.Resizer
	// saver is the resizer that the command has for the same --backend, so that it gives the same pixels.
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
		}
		if err != nil {
			return backends{}, fmt.Errorf("%w; leave out --backend gpu to use the CPU", err)
		}
	default:
		saver := auto.New(auto.Config{})
		b.saver = saver
		if choice := saver.Choice(); choice.GPU && !windowIsSoftware(choice.Device) {
			b.preview, _ = gpu.New(gpu.Config{}) // on failure the CPU is used, and the status bar shows that
		}
	}
	return b, nil
}

// windowIsSoftware reports whether the window's context lacks the machine's GPU, as on a remote desktop.
func windowIsSoftware(hardware string) bool {
	renderer := gl.GoStr(gl.GetString(gl.RENDERER))
	if renderer == hardware {
		return false
	}
	devices, _ := offscreen.Devices()
	return !slices.ContainsFunc(devices, func(d offscreen.DeviceInfo) bool { return d.Name == renderer && !d.Software })
}

func (b backends) close() {
	if b.preview != nil {
		_ = b.preview.Close()
	}
	if closer, ok := b.saver.(io.Closer); ok {
		_ = closer.Close()
	}
}
