//go:build glfw && cgo && !nogpu && (linux || freebsd) && !android

package glcontext

import "testing"

// OnlyGLFW leaves out EGL until the test ends.
func OnlyGLFW(t *testing.T) {
	all := platforms
	platforms = glfwPlatform
	t.Cleanup(func() { platforms = all })
}
