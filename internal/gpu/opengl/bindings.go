//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package opengl

import (
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/go-gl/gl/all-core/gl"
)

// bindings records whether go-gl's function pointers are loaded. They are globals, which must not be written while
// another context's thread reads them. Each of go-gl's packages has its own, so by using all-core this module leaves
// alone those of an application, which names a version such as v4.1-core. And all-core loads on any version.
var bindings struct {
	sync.Mutex
	loaded bool
}

var errNoContext = errors.New("no OpenGL context is current")

// loadBindings loads go-gl's function pointers from the current context, unless that is done already.
func loadBindings() error {
	bindings.Lock()
	defer bindings.Unlock()
	if bindings.loaded {
		return nil
	}
	if err := openLibrary(); err != nil {
		return err
	}
	if err := gl.Init(); err != nil {
		return fmt.Errorf("loading OpenGL: %w", err)
	}
	version := gl.GetString(gl.VERSION)
	if version == nil {
		return errNoContext
	}
	// Windows gives only the functions of the current driver, and its fallback driver has those of OpenGL 1.1.
	bindings.loaded = !strings.HasPrefix(gl.GoStr(version), "1.")
	return nil
}
