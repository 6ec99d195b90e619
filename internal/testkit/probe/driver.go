//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package probe

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/go-gl/gl/all-core/gl"
)

// A Driver is the GL_RENDERER and GL_VERSION of a context, joined by "; ".
type Driver string

// CurrentDriver must run on the context's thread.
func CurrentDriver() Driver {
	return Driver(gl.GoStr(gl.GetString(gl.RENDERER)) + "; " + gl.GoStr(gl.GetString(gl.VERSION)))
}

// CheckRequested fails if GPURESIZE_TEST_DRIVER holds a pattern that d does not match. Mesa quietly falls back on
// another driver when one does not load, and the tests would pass on that.
func (d Driver) CheckRequested() error {
	pattern := os.Getenv("GPURESIZE_TEST_DRIVER")
	matched, err := regexp.MatchString(pattern, string(d))
	if err != nil {
		return fmt.Errorf("GPURESIZE_TEST_DRIVER: %w", err)
	}
	if !matched {
		return fmt.Errorf("the driver is %q, but GPURESIZE_TEST_DRIVER asks for %q", d, pattern)
	}
	return nil
}

// isMesaSoftware reports whether d is one of Mesa's rasterisers, alone or behind Zink. The tests know how those act
// where OpenGL leaves a driver free.
func (d Driver) isMesaSoftware() bool {
	return strings.Contains(string(d), "llvmpipe") || strings.Contains(string(d), "softpipe")
}

// MutePerformanceHints drops performance messages from the current context's debug output, unless d is a rasteriser of
// Mesa. Drivers of GPUs give them for correct calls, as NVIDIA's does for each blocking transfer.
func (d Driver) MutePerformanceHints() {
	if !d.isMesaSoftware() {
		gl.DebugMessageControl(gl.DONT_CARE, gl.DEBUG_TYPE_PERFORMANCE, gl.DONT_CARE, 0, nil, false)
	}
}
