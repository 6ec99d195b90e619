//go:build cgo && !nogpu && !android

package windowtest

import (
	"bufio"
	"fmt"
	"image"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// inChild in the environment means that OnEachVersion started this process.
const inChild = "GPURESIZE_TEST_IN_WINDOW"

// OnEachVersion runs test on a locked thread with Mesa capped to OpenGL 3.3, which has no compute shaders, and to 4.3.
// Each run is a new process, because Mesa reads the cap only once.
func OnEachVersion(t *testing.T, test func(t *testing.T, version string)) {
	for _, version := range []string{"3.3", "4.3"} {
		t.Run(version, func(t *testing.T) {
			if os.Getenv(inChild) != "" {
				runtime.LockOSThread()
				defer runtime.UnlockOSThread()
				test(t, version)
				return
			}
			self, err := os.Executable()
			require.NoError(t, err)
			child := exec.CommandContext(t.Context(), self, "-test.v", "-test.run", "^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
			child.Env = append(os.Environ(), inChild+"=1", "DISPLAY="+startDisplay(t), "MESA_GL_VERSION_OVERRIDE="+version)
			out, err := child.CombinedOutput()
			require.NoError(t, err, string(out))
			require.Contains(t, string(out), "--- PASS: "+t.Name())
		})
	}
}

// startDisplay returns the name of an X server of the test's own.
func startDisplay(t *testing.T) string {
	// The server picks a free display, prints its number once it is ready, and does not restart between clients.
	server := exec.CommandContext(t.Context(), "Xvfb",
		"-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x720x24")
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) } // so that it removes its socket
	out, err := server.StdoutPipe()
	require.NoError(t, err)
	gputest.Need(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	number, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	return ":" + strings.TrimSpace(number)
}

// Version returns the OpenGL version of the current context.
func Version() string {
	var major, minor int32
	gl.GetIntegerv(gl.MAJOR_VERSION, &major)
	gl.GetIntegerv(gl.MINOR_VERSION, &minor)
	return fmt.Sprintf("%d.%d", major, minor)
}

func windowSize() image.Point { return image.Pt(glfw.GetCurrentContext().GetFramebufferSize()) }

// Resized reports whether the current window has that size. If not it asks for the size, which a later frame will have.
func Resized(size image.Point) bool {
	if windowSize() == size {
		return true
	}
	glfw.GetCurrentContext().SetSize(size.X, size.Y)
	return false
}

// Pixels returns a framebuffer's picture with its top row first.
func Pixels(framebuffer uint32, size image.Point) *image.RGBA {
	m := image.NewRGBA(image.Rectangle{Max: size})
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer)
	for y := range size.Y {
		gl.ReadPixels(0, int32(size.Y-1-y), int32(size.X), 1, gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(m.Pix[y*m.Stride:]))
	}
	return m
}

// CheckWindow checks that the frame about to be shown in the current window has the CPU's resize of source in the
// rectangle picture, and is black elsewhere.
func CheckWindow(t *testing.T, picture image.Rectangle, source image.Image, opts *gpuresize.Options) {
	t.Helper()
	got := Pixels(0, windowSize())
	require.Zero(t, gl.GetError())
	want := image.NewRGBA(got.Rect)
	require.NoError(t, cpu.Resize(want.SubImage(picture), source, opts))
	largest := 0
	for i, v := range got.Pix {
		largest = max(largest, int(v)-int(want.Pix[i]), int(want.Pix[i])-int(v))
	}
	assert.LessOrEqual(t, largest, 2, "in %v: each back end is within 1 level of the reference", picture)
}
