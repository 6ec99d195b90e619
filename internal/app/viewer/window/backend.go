//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"fmt"
	"io"
	"slices"

	"github.com/go-gl/gl/v3.3-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
)

type backends struct {
	// live resamples in the window's context, and is nil where the CPU does.
	live *gpu.Resizer
	// saver is the resizer that the command has for the same --backend, so that it gives the same pixels.
	saver gpuresize.Resizer
}

// choose returns only when the saver has its context. That may be a hidden window, and GLFW is not for two threads at once.
func choose(name Backend) (b backends, err error) {
	switch name {
	case CPU:
		b.saver = cpu.New(cpu.Config{})
	case GPU:
		if b.live, err = gpu.New(gpu.Config{}); err == nil {
			b.saver, err = offscreen.New(offscreen.Config{AllowSoftware: true})
		}
		if err != nil {
			return backends{}, fmt.Errorf("%w; leave out --backend gpu to use the CPU", err)
		}
	default:
		saver := auto.New(auto.Config{})
		b.saver = saver
		if choice := saver.Choice(); choice.GPU && !windowIsSoftware(choice.Device) {
			b.live, _ = gpu.New(gpu.Config{}) // without it the CPU serves, as the status bar says
		}
	}
	return b, nil
}

// windowIsSoftware tells when the window does not have the machine's GPU, as on a remote desktop.
func windowIsSoftware(hardware string) bool {
	renderer := gl.GoStr(gl.GetString(gl.RENDERER))
	if renderer == hardware {
		return false
	}
	devices, _ := offscreen.Devices()
	return !slices.ContainsFunc(devices, func(d offscreen.DeviceInfo) bool { return d.Name == renderer && !d.Software })
}

func (b backends) close() {
	if b.live != nil {
		_ = b.live.Close()
	}
	if closer, ok := b.saver.(io.Closer); ok {
		_ = closer.Close()
	}
}
