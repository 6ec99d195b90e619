//go:build cgo && (linux || windows || freebsd || darwin) && !android && !ios

package window

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"log"
	"strings"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize/internal/app/viewer"
)

// Run shows the window until it is closed or ctx ends. It must be called on the main thread.
func Run(ctx context.Context, config Config) error {
	window, err := open(config.Backend)
	if err != nil {
		return err
	}
	defer glfw.Terminate()
	screen, err := newDisplay()
	if err != nil {
		return err
	}
	backends, err := chooseBackends(config.Backend)
	if err != nil {
		return err
	}
	defer backends.close()

	config.Viewer.Resizer, config.Viewer.Wake = backends.saver, glfw.PostEmptyEvent
	v := viewer.New(config.Viewer)
	defer v.Close(ctx)
	if config.Path != "" {
		v.Open(config.Path)
	}
	interrupted := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		glfw.PostEmptyEvent()
		close(interrupted)
	})
	defer func() {
		if !stop() {
			<-interrupted // GLFW must outlast that call
		}
	}()

	setCallbacks(window, v)
	s := &renderer{window: window, viewer: v, display: screen, resampler: newResampler(backends.preview)}
	window.SetRefreshCallback(func(*glfw.Window) { s.update(true) }) // some systems stay in WaitEvents all through a resize
	window.Show()
	for !window.ShouldClose() && !v.Done() && ctx.Err() == nil {
		s.update(false)
		glfw.WaitEvents()
	}
	window.Hide() // saves may take a while yet
	return nil
}

type renderer struct {
	window    *glfw.Window
	viewer    *viewer.Viewer
	display   *display
	resampler *resampler
	title     string
}

// update draws a frame if anything has changed, or the window's content was lost.
func (s *renderer) update(damaged bool) {
	size := image.Pt(s.window.GetFramebufferSize())
	scale, _ := s.window.GetContentScale()
	s.viewer.SetScreen(viewer.Screen{Pixels: size, Window: image.Pt(s.window.GetSize()), Scale: cmp.Or(float64(scale), 1)})
	if changed := s.viewer.Poll(); !changed && !damaged || size.X == 0 || size.Y == 0 {
		return
	}
	scene := s.viewer.Scene()
	if err := s.resampler.resample(scene); err != nil {
		s.viewer.ShowError(err)
		scene.Sides = nil
	}
	s.display.begin(size)
	s.display.bars(scene)
	for i, side := range scene.Sides {
		s.display.picture(s.resampler.sides[i].texture, scene, side.Shown)
	}
	for _, layer := range s.viewer.Layers(s.resampler.status) {
		s.display.layer(layer)
	}
	s.window.SwapBuffers()
	if title := s.viewer.Title(); title != s.title {
		s.title = title
		s.window.SetTitle(title)
	}
}

func open(backend Backend) (window *glfw.Window, err error) {
	// With no display, glfw.Init only logs the reason, and the next call panics.
	var logged strings.Builder
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)
	defer func() {
		if failure := recover(); failure != nil {
			_, reason, _ := strings.Cut(strings.TrimSpace(logged.String()), "PlatformError: ")
			err = fmt.Errorf("there is no display to open a window on (%s); gpuresize works without one",
				cmp.Or(reason, fmt.Sprint(failure)))
		}
	}()
	if err := glfw.Init(); err != nil {
		return nil, fmt.Errorf("cannot open a window: %w", err)
	}
	glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
	glfw.WindowHint(glfw.OpenGLForwardCompatible, glfw.True) // macOS has no other core profile
	glfw.WindowHint(glfw.ScaleToMonitor, glfw.True)
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.WindowHint(glfw.ContextVersionMinor, 3)
	majors := []int{4, 3}
	if backend == CPU {
		majors = majors[1:]
	}
	for _, major := range majors {
		glfw.WindowHint(glfw.ContextVersionMajor, major)
		if window, err = glfw.CreateWindow(1200, 720, "gpuresize-view", nil, nil); window != nil {
			window.SetSizeLimits(480, 360, glfw.DontCare, glfw.DontCare)
			window.MakeContextCurrent()
			glfw.SwapInterval(1)
			return window, gl.Init()
		}
	}
	glfw.Terminate()
	if err == nil {
		return nil, fmt.Errorf("cannot open a window: %s", strings.TrimSpace(logged.String()))
	}
	return nil, fmt.Errorf("cannot open a window with OpenGL 3.3: %w", err)
}
