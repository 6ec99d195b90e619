//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package glcontext

import (
	"iter"
	"slices"

	"github.com/gpuresize/gpuresize/internal/gpu/opengl"
)

// platforms lists the ways to a context that this build has, in order. A later one is not touched unless needed.
var platforms = slices.Concat(nativePlatform, glfwPlatform)

type platform func(allowSoftware bool) []candidate

func candidates(allowSoftware bool) iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		for _, list := range platforms {
			for _, c := range list(allowSoftware) {
				if !yield(c) {
					return
				}
			}
		}
	}
}

func identify() (renderer, version string) { return opengl.Identify() }

func openDevice() (device, error) {
	d, err := opengl.OpenDedicated()
	if err != nil {
		return nil, err
	}
	return d, nil
}
