//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

// Realtime renders a moving scene at 320x180, and enlarges each frame straight into the window, between black bars.
//
//	go run ./examples/realtime [-method NAME] [-frames N]
//
// Start with run in main.go, which calls the library; scene.go is the ordinary OpenGL around it.
package main

import (
	"flag"
	"image"
	"log"

	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/examples/internal/window"
	"github.com/gpuresize/gpuresize/gpu"
)

func main() {
	var opts gpuresize.Options
	flag.TextVar(&opts.Method, "method", opts.Method, "how to enlarge: patch, monotone, lanczos, nearest and so on")
	frames := flag.Int("frames", 0, "stop after this many frames; 0 runs until the window is closed")
	flag.Parse()
	log.SetFlags(0)
	if err := run(&opts, func(_ scene, frame int) bool { return *frames == 0 || frame <= *frames }); err != nil {
		log.Fatal(err)
	}
}

// run draws frames, from number 1, until the window is closed or keepGoing, called before each is shown, returns false.
func run(opts *gpuresize.Options, keepGoing func(s scene, frame int) bool) error {
	win, err := window.Open()
	if err != nil {
		return err
	}
	defer glfw.Terminate()
	resizer, err := gpu.New(gpu.Config{})
	if err != nil {
		return err
	}
	defer resizer.Close()
	size := image.Pt(320, 180)
	s, err := newScene(size)
	if err != nil {
		return err
	}
	for frame := 1; !win.ShouldClose(); frame++ {
		s.render(glfw.GetTime())
		viewport := gpuresize.Letterbox(window.Clear(win), size)
		if err := resizer.Draw(viewport, s.texture, opts); err != nil || !keepGoing(s, frame) {
			return err
		}
		win.SwapBuffers()
		glfw.PollEvents()
	}
	return nil
}
