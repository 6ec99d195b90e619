//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"fmt"
	"image"
	"runtime"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"
)

func init() { runtime.LockOSThread() } //nolint:gochecknoinits // GLFW needs the main thread, which only init is sure to be on.

// Open shows a window, and makes its context current: OpenGL 3.3 core or later. End with glfw.Terminate.
func Open() (window *glfw.Window, err error) {
	// With no display, glfw.Init only logs the failure, and the next call panics.
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("cannot open a window: %v", v)
		}
	}()
	if err := glfw.Init(); err != nil {
		return nil, err
	}
	glfw.WindowHint(glfw.ContextVersionMajor, 3)
	glfw.WindowHint(glfw.ContextVersionMinor, 3)
	glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
	glfw.WindowHint(glfw.OpenGLForwardCompatible, glfw.True) // macOS has no other core profile
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	if window, err = glfw.CreateWindow(960, 540, "gpuresize", nil, nil); err != nil {
		return nil, fmt.Errorf("cannot open a window with OpenGL 3.3: %w", err)
	}
	window.MakeContextCurrent()
	glfw.SwapInterval(1)
	return window, gl.Init()
}

// Clear binds the window's framebuffer, makes it black, and returns its bounds. While the window is minimised it waits.
func Clear(window *glfw.Window) image.Rectangle {
	// On a high-density screen the framebuffer has more pixels than GetSize says.
	width, height := window.GetFramebufferSize()
	for min(width, height) == 0 && !window.ShouldClose() {
		glfw.WaitEvents()
		width, height = window.GetFramebufferSize()
	}
	gl.BindFramebuffer(gl.FRAMEBUFFER, 0)
	gl.Clear(gl.COLOR_BUFFER_BIT)
	return image.Rect(0, 0, max(width, 1), max(height, 1))
}
