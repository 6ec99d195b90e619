//go:build !cgo || nogpu || !(linux || windows || freebsd) || android

package opengl

import (
	"errors"
	"fmt"
	"runtime"
)

// Unavailable returns why this build has no OpenGL. It is also in a build for macOS that has, where nothing calls it.
func Unavailable() error {
	switch {
	case runtime.GOOS != "darwin" && runtime.GOOS != "linux" && runtime.GOOS != "windows" && runtime.GOOS != "freebsd":
		return fmt.Errorf("there is no OpenGL back end for %s", runtime.GOOS)
	case taggedNoGPU:
		return errors.New("this program was built with the nogpu tag, which leaves out OpenGL")
	default:
		return errors.New("this program was built without cgo, which OpenGL needs")
	}
}
