// Package window shows a viewer in a GLFW window. It draws with OpenGL 3.3, and resamples with package gpu, or
// else with package cpu.
//
// Start with window.go, which has the event loop. input.go forwards events, backend.go chooses the resizers, resample.go
// resizes the scene into the textures of texture.go, and display.go draws those.
package window

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/app/viewer"
)

// A Backend says where to resize.
type Backend string

// Auto takes a hardware GPU where there is one. GPU takes a software rasteriser too, and fails without either.
const (
	Auto Backend = "auto"
	GPU  Backend = "gpu"
	CPU  Backend = "cpu"
)

// UnmarshalText reads a back end's name, in any letter case.
func (b *Backend) UnmarshalText(text []byte) error {
	name := Backend(strings.ToLower(strings.TrimSpace(string(text))))
	if !slices.Contains([]Backend{Auto, GPU, CPU}, name) {
		return fmt.Errorf("unknown back end %q; use one of auto, gpu, cpu", text)
	}
	*b = name
	return nil
}

// Config says what to show.
type Config struct {
	// Viewer has its Resizer and its Wake filled in by Run.
	Viewer  viewer.Config
	Backend Backend
	// Path is the picture to open, or empty for none.
	Path string
}
