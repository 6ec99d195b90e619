//go:build glfw && cgo && !nogpu && (linux || freebsd) && !android

package glcontext_test

import (
	"runtime"
	"testing"

	"github.com/go-gl/glfw/v3.3/glfw"
	"github.com/stretchr/testify/require"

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
