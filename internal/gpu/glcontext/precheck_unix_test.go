//go:build cgo && !nogpu && (linux || freebsd) && !android

package glcontext

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

func devWith(t *testing.T, node string) string {
	dev := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(dev, "dri"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dev, node), nil, 0o600))
	return dev
}

func TestEachDriversNodeIsFound(t *testing.T) {
	for _, node := range []string{"dri/renderD129", "nvidiactl", "nvhost-gpu", "dxg"} {
		require.NoError(t, findDeviceNode(devWith(t, node)), node)
	}
}

func TestADisplayControllerIsNoGPU(t *testing.T) {
	require.ErrorContains(t, findDeviceNode(devWith(t, "dri/card0")), "no GPU device")
}

func TestANodeThatCannotBeOpenedIsNamed(t *testing.T) {
	// A link to itself stops even root, as permissions would not.
	dev := t.TempDir()
	node := filepath.Join(dev, "nvidiactl")
	require.NoError(t, os.Symlink(node, node))
	require.ErrorContains(t, findDeviceNode(dev), "cannot open the GPU device "+node)
}

func TestNoDriverIsLoadedWithoutADevice(t *testing.T) {
	all, dev := platforms, deviceFolder
	t.Cleanup(func() { platforms, deviceFolder = all, dev })
	deviceFolder = t.TempDir()
	platforms = []platform{func(bool) []candidate {
		t.Error("a driver was asked")
		return nil
	}}
	_, err := Start(false, func(engine.Device) error { return nil })
	require.ErrorContains(t, err, "no GPU device")
}

func TestASoftwareRasteriserIsRefusedEvenBesideADeviceNode(t *testing.T) {
	dev := deviceFolder
	t.Cleanup(func() { deviceFolder = dev })
	deviceFolder = devWith(t, "dri/renderD128")
	thread, err := Start(false, func(engine.Device) error { return nil })
	if err != nil {
		require.Regexp(t, "^EGL: ", err.Error())
		return
	}
	defer thread.Close()
	require.NotContains(t, thread.Renderer(), "llvmpipe")
}
