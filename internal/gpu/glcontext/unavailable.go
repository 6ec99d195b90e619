//go:build !cgo || nogpu || !(linux || windows || freebsd) || android

package glcontext

import (
	"errors"
	"iter"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

func precheck(bool) error {
	if runtime.GOOS == "darwin" {
		return errors.New("OpenGL 4.3 is needed for compute shaders, and macOS stops at 4.1")
	}
	return opengl.Unavailable()
}

func candidates(bool) iter.Seq[candidate] { return func(func(candidate) bool) {} }

func identify() (renderer, version string) { return "", "" }

func openDevice() (device, error) { return nil, precheck(false) }
