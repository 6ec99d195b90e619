//go:build glfw && cgo && !nogpu && (linux || freebsd) && !android

package glcontext_test

import (
	"image"
	"runtime"
	"testing"
	"time"

	"github.com/go-gl/glfw/v3.3/glfw"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestConformanceInAWindowAfterAnotherIsClosed(t *testing.T) {
	glcontext.OnlyGLFW(t)
	other, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	gputest.Need(t, err)
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	require.NoError(t, err)
	defer r.Close()
	require.NoError(t, other.Close())
	conformance.Run(t, r)
}

func TestTheApplicationsWindowOutlivesAResizer(t *testing.T) {
	glcontext.OnlyGLFW(t)
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	gputest.Need(t, err)
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	require.NoError(t, glfw.Init())
	window, err := glfw.CreateWindow(40, 30, "application", nil, nil)
	require.NoError(t, err)
	defer window.Destroy()
	window.MakeContextCurrent()
	require.NoError(t, r.Close())
	require.Same(t, window, glfw.GetCurrentContext())
	window.SwapBuffers()
}

// startApplication starts GLFW as an application would, and hides EGL. It leaves GLFW running, with the default hints.
func startApplication(t *testing.T) {
	glcontext.OnlyGLFW(t)
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	gputest.Need(t, err)
	require.NoError(t, r.Close())
	runtime.LockOSThread()
	require.NoError(t, glfw.Init())
	t.Cleanup(func() {
		defer runtime.UnlockOSThread()
		restartGLFW(t)
		glfw.DefaultWindowHints()
	})
}

// restartGLFW waits for the display, since an X server resets itself when its last client leaves.
func restartGLFW(t *testing.T) {
	require.Eventually(t, func() bool {
		if glfw.Init() != nil {
			return false
		}
		r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
		return err == nil && r.Close() == nil
	}, time.Minute, 10*time.Millisecond)
}

func newResizer(t *testing.T) *offscreen.Resizer {
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	require.NoError(t, err)
	return r
}

func square(side int) image.Image { return image.NewRGBA(image.Rect(0, 0, side, side)) }

// requireWindow makes a window with the current hints, and checks some of its attributes.
func requireWindow(t *testing.T, want map[glfw.Hint]int) {
	window, err := glfw.CreateWindow(40, 30, "application", nil, nil)
	require.NoError(t, err)
	defer window.Destroy()
	for attribute, value := range want {
		require.Equal(t, value, window.GetAttrib(attribute), "attribute %#x", attribute)
	}
}

func TestTheApplicationsHintsSurvive(t *testing.T) {
	startApplication(t)
	glfw.WindowHint(glfw.Resizable, glfw.True)
	glfw.WindowHint(glfw.Resizable, glfw.False)
	glfw.WindowHint(glfw.ClientAPI, glfw.NoAPI) // would leave our window without a context
	glfw.WindowHintString(glfw.X11ClassName, "application")
	require.NoError(t, newResizer(t).Close())
	requireWindow(t, map[glfw.Hint]int{glfw.Resizable: glfw.False, glfw.ClientAPI: glfw.NoAPI, glfw.Visible: glfw.True})

	glfw.DefaultWindowHints()
	require.NoError(t, newResizer(t).Close())
	requireWindow(t, map[glfw.Hint]int{glfw.Resizable: glfw.True, glfw.ClientAPI: glfw.OpenGLAPI})
}

// As with auto.New, our window is made in the background while the application makes its own.
func TestTheApplicationMakesWindowsWhileResizersStart(t *testing.T) {
	startApplication(t)
	result := make(chan error, 1)
	go func() {
		var err error
		for i := 0; i < 5 && err == nil; i++ {
			_, err = offscreen.Devices()
		}
		result <- err
	}()
	for len(result) == 0 {
		glfw.DefaultWindowHints()
		glfw.WindowHint(glfw.Resizable, glfw.False)
		requireWindow(t, map[glfw.Hint]int{glfw.Resizable: glfw.False, glfw.Visible: glfw.True})
	}
	require.NoError(t, <-result)
}

func requireTerminated(t *testing.T, err error) {
	t.Helper()
	require.ErrorIs(t, err, gpu.ErrUnavailable)
	require.ErrorContains(t, err, "glfw.Terminate")
}

func TestUseAfterTerminateIsAnError(t *testing.T) {
	startApplication(t)
	used, streaming, idle := newResizer(t), newResizer(t), newResizer(t)
	stream := streaming.NewStream(3)
	for range 2 {
		_, err := stream.Push(square(16), square(8), nil)
		require.NoError(t, err)
	}
	glfw.Terminate()

	requireTerminated(t, used.Resize(square(16), square(8), nil))
	_, err := stream.Pop()
	requireTerminated(t, err)
	require.NoError(t, stream.Close())
	_, err = offscreen.New(offscreen.Config{AllowSoftware: true})
	requireTerminated(t, err)
	requireTerminated(t, used.Close())
	requireTerminated(t, streaming.Close())

	restartGLFW(t)
	fresh := newResizer(t)
	requireTerminated(t, idle.Resize(square(16), square(8), nil))
	requireTerminated(t, idle.Close())
	require.NoError(t, fresh.Resize(square(16), square(8), nil))
	require.NoError(t, fresh.Close())
}

func TestTerminateWhileAnotherGoroutineResizes(t *testing.T) {
	startApplication(t)
	r := newResizer(t)
	defer r.Close()
	running, result := make(chan struct{}), make(chan error)
	go func() {
		err := r.Resize(square(256), square(128), nil)
		close(running)
		for err == nil {
			err = r.Resize(square(256), square(128), nil)
		}
		result <- err
	}()
	<-running
	glfw.Terminate()
	requireTerminated(t, <-result)
}
