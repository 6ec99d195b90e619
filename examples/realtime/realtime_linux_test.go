//go:build cgo && !nogpu && !android

package main

import (
	"bufio"
	"bytes"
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

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// startDisplay points DISPLAY at an X server of the test's own.
func startDisplay(t *testing.T) {
	// The server picks a free display, and prints its number once it is ready.
	server := exec.CommandContext(t.Context(), "Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24")
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) } // so that it removes its socket
	out, err := server.StdoutPipe()
	require.NoError(t, err)
	gputest.Need(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() })
	number, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	t.Setenv("DISPLAY", ":"+strings.TrimSpace(number))
}

func pixels(framebuffer uint32, width, height int) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	gl.BindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer)
	gl.ReadPixels(0, 0, int32(width), int32(height), gl.RGBA, gl.UNSIGNED_BYTE, gl.Ptr(m.Pix))
	return m
}

func TestTheWindowMatchesTheCPUBackEnd(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	startDisplay(t)

	var scenes, windows []*image.RGBA
	require.NoError(t, run(nil, func(d *demo, frame int) bool {
		width, height := d.window.GetFramebufferSize()
		if frame > 2 && (width != 501 || d.large.Width != width) {
			return frame < 200 // the server has yet to resize the window
		}
		scenes = append(scenes, pixels(d.small.framebuffer, d.small.Width, d.small.Height))
		windows = append(windows, pixels(0, width, height))
		if frame == 2 {
			d.window.SetSize(501, 603)
		}
		glfw.SetTime(float64(frame))
		assert.Zero(t, gl.GetError())
		return len(windows) < 4
	}))

	require.Len(t, windows, 4)
	assert.Equal(t, image.Pt(240, 135), scenes[0].Rect.Size())
	assert.Equal(t, image.Pt(125, 150), scenes[3].Rect.Size())
	assert.Equal(t, image.Pt(501, 603), windows[3].Rect.Size())
	assert.NotEqual(t, scenes[0].Pix, scenes[1].Pix, "the scene moves")
	for i, got := range windows {
		want := image.NewRGBA(got.Rect)
		require.NoError(t, cpu.Resize(want, scenes[i], nil))
		largest := 0
		for j, v := range got.Pix {
			largest = max(largest, int(v)-int(want.Pix[j]), int(want.Pix[j])-int(v))
		}
		assert.LessOrEqual(t, largest, 2, "frame %d: each back end is within 1 level of the reference", i)
	}
}

// Only a window library can make contexts that share their objects.
func TestAResizerWorksInASharedContext(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	startDisplay(t)

	require.NoError(t, run(nil, func(d *demo, _ int) bool {
		want := pixels(d.large.framebuffer, d.large.Width, d.large.Height)
		second, err := glfw.CreateWindow(1, 1, "", nil, d.window)
		require.NoError(t, err)
		second.MakeContextCurrent()
		var large target
		large.setSize(d.large.Width, d.large.Height)
		require.NoError(t, d.resizer.ResizeTexture(large.Texture, d.small.Texture, nil))
		assert.True(t, bytes.Equal(want.Pix, pixels(large.framebuffer, large.Width, large.Height).Pix))
		require.NoError(t, d.resizer.Close())
		return false
	}))
}

func TestNoDisplayIsAnError(t *testing.T) {
	t.Setenv("DISPLAY", "")
	require.ErrorContains(t, run(nil, nil), "cannot open a window")
}
