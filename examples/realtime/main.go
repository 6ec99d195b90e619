//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

// Realtime renders a moving scene at a quarter of its window's resolution, and enlarges each frame to fill the window.
//
//	go run ./examples/realtime [-method NAME] [-frames N]
//
// Start with demo.draw in main.go, which calls the library; scene.go is the ordinary OpenGL around it.
package main

import (
	"flag"
	"fmt"
	"log"
	"runtime"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// scale is the window's pixels, along each axis, for one of the scene's.
const scale = 4

func init() { runtime.LockOSThread() } //nolint:gochecknoinits // GLFW needs the main thread, which only init is sure to be on.

func main() {
	name := flag.String("method", "patch", "how to enlarge: patch, monotone, lanczos, nearest and so on")
	frames := flag.Int("frames", 0, "stop after this many frames; 0 runs until the window is closed")
	flag.Parse()
	log.SetFlags(0)
	method, err := gpuresize.ParseMethod(*name)
	if err == nil {
		err = run(&gpuresize.Options{Method: method}, func(_ *demo, frame int) bool { return *frames == 0 || frame <= *frames })
	}
	if err != nil {
		log.Fatal(err)
	}
}

// run draws frames, from number 1, until the window is closed or keepGoing, called before each is shown, returns false.
func run(opts *gpuresize.Options, keepGoing func(d *demo, frame int) bool) error {
	window, err := openWindow()
	if err != nil {
		return err
	}
	defer glfw.Terminate()

	d := &demo{window: window}
	if d.resizer, err = gpu.New(gpu.Config{}); err != nil {
		return err
	}
	defer d.resizer.Close()
	if d.scene, err = newScene(); err != nil {
		return err
	}
	for frame := 1; !window.ShouldClose(); glfw.PollEvents() {
		// On a high-density screen the framebuffer has more pixels than GetSize says.
		width, height := window.GetFramebufferSize()
		if width == 0 || height == 0 { // minimised
			glfw.WaitEvents()
			continue
		}
		if err := d.draw(width, height, opts); err != nil || !keepGoing(d, frame) {
			return err
		}
		window.SwapBuffers()
		frame++
	}
	return nil
}

type demo struct {
	window       *glfw.Window
	resizer      *gpu.Resizer
	scene        scene
	small, large target
}

func (d *demo) draw(width, height int, opts *gpuresize.Options) error {
	d.small.setSize(max(width/scale, 1), max(height/scale, 1))
	d.large.setSize(width, height)

	d.scene.draw(d.small, glfw.GetTime())
	if err := d.resizer.ResizeTexture(d.large.Texture, d.small.Texture, opts); err != nil {
		return err
	}

	w, h := int32(width), int32(height)
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, d.large.framebuffer)
	gl.BindFramebuffer(gl.DRAW_FRAMEBUFFER, 0)
	gl.BlitFramebuffer(0, 0, w, h, 0, 0, w, h, gl.COLOR_BUFFER_BIT, gl.NEAREST)
	return nil
}

func openWindow() (window *glfw.Window, err error) {
	// With no display, glfw.Init only logs the failure, and the next call panics.
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("cannot open a window: %v", v)
		}
	}()
	if err := glfw.Init(); err != nil {
		return nil, err
	}
	glfw.WindowHint(glfw.ContextVersionMajor, 4)
	glfw.WindowHint(glfw.ContextVersionMinor, 3)
	glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	if window, err = glfw.CreateWindow(960, 540, "gpuresize", nil, nil); err != nil {
		return nil, fmt.Errorf("cannot open a window with OpenGL 4.3: %w", err)
	}
	window.MakeContextCurrent()
	glfw.SwapInterval(1)
	return window, gl.Init()
}
