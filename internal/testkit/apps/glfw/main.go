// Command glfw resizes through auto while it renders with its own go-gl and GLFW. It prints "ok".
package main

import (
	"errors"
	"fmt"
	"image/color"
	"runtime"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize/internal/testkit/apps/internal/check"
)

func init() { runtime.LockOSThread() } //nolint:gochecknoinits // only init can keep main on the main thread, as GLFW needs

func main() { check.Run(render) }

func render(more func() bool) error {
	if err := glfw.Init(); err != nil {
		return err
	}
	defer glfw.Terminate()
	window, err := glfw.CreateWindow(check.Side, check.Side, "application", nil, nil)
	if err != nil {
		return err
	}
	window.MakeContextCurrent()
	if err := gl.Init(); err != nil {
		return err
	}
	for frame := 1; ; frame++ {
		want := check.Color(frame)
		gl.ClearColor(float32(want.R)/255, float32(want.G)/255, float32(want.B)/255, 1)
		gl.Clear(gl.COLOR_BUFFER_BIT)
		var got color.RGBA
		gl.ReadPixels(4, 4, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(&got.R))
		if code := gl.GetError(); got != want || code != gl.NO_ERROR {
			return fmt.Errorf("frame %d is %v, not %v; OpenGL error %#x", frame, got, want, code)
		}
		if glfw.GetCurrentContext() != window {
			return errors.New("the window's context is no longer current")
		}
		window.SwapBuffers()
		glfw.WaitEventsTimeout(0.01)
		if !more() {
			return nil
		}
	}
}
