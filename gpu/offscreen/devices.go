package offscreen

import (
	"fmt"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

// DeviceInfo describes a device that a [Resizer] might run on.
type DeviceInfo struct {
	// Number is what [Config.Device] takes. It counts from 1.
	Number int
	// Name and Version are the driver's words for the device and its OpenGL. If the driver does not start, Name is
	// "EGL", "WGL" or "GLFW", and Version is empty.
	Name, Version string
	// Software means that the device is a rasteriser that runs on the CPU.
	Software bool
	// Err says why the device cannot be used, and is nil if it can.
	Err error

	_ struct{} // forces named fields
}

// Devices lists the EGL devices, hardware first, or Windows' one device, and then GLFW's window in a build that has it.
// It starts each and puts it to the test of [New], so it takes as long as that for each.
// If there is no device, the error wraps [gpu.ErrUnavailable] and says what is missing.
//
// On Windows, the one device is the GPU that the system gives to the process. On Linux, a device whose render node is closed
// to the user is refused, except NVIDIA's, whose driver has nodes of its own. Under WSL, Mesa has the GPU behind its software
// device, so where /dev/dxg can be opened, that device is started and judged by its renderer's name. These two rules are
// tested only on imitations.
func Devices() ([]DeviceInfo, error) {
	list, err := glcontext.List(func(device engine.Device) error {
		e, err := engine.New(device, engine.Config{})
		if err == nil {
			e.Close()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", gpu.ErrUnavailable, err)
	}
	devices := make([]DeviceInfo, len(list))
	for i, d := range list {
		devices[i] = DeviceInfo{Number: d.Number, Name: d.Name, Version: d.Version, Software: d.Software, Err: d.Err}
	}
	return devices, nil
}
