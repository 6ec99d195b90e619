//go:build cgo && !nogpu && (linux || freebsd) && !android

package glcontext

import (
	"errors"
	"fmt"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// deviceFolder is a variable for tests.
var deviceFolder = "/dev"

// precheck tells in microseconds that there is no GPU. Loading the drivers to ask them takes tens of milliseconds.
func precheck(allowSoftware bool) error {
	if allowSoftware {
		return nil
	}
	return findDeviceNode(deviceFolder)
}

// findDeviceNode looks for the nodes of the kernel's DRM, of NVIDIA's desktop and Tegra drivers, and of WSL.
func findDeviceNode(dev string) error {
	reason := errors.New("no GPU device: there is no render node in /dev/dri and no NVIDIA or WSL device")
	nodes, _ := filepath.Glob(filepath.Join(dev, "dri", "renderD*")) // the pattern is well formed
	for _, name := range []string{"nvidiactl", "nvhost-gpu", "dxg"} {
		nodes = append(nodes, filepath.Join(dev, name))
	}
	for _, node := range nodes {
		err := checkAccess(node)
		if err == nil {
			return nil
		}
		if !errors.Is(err, unix.ENOENT) {
			reason = err
		}
	}
	return reason
}

// hasWSLDevice tells whether this is WSL, with Windows's GPU open to the user.
func hasWSLDevice() bool { return checkAccess(filepath.Join(deviceFolder, "dxg")) == nil }

func checkAccess(node string) error {
	if err := unix.Access(node, unix.R_OK|unix.W_OK); err != nil {
		return fmt.Errorf("cannot open the GPU device %s: %w", node, err)
	}
	return nil
}
