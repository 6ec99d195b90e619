//go:build cgo && !nogpu && !android

package main

import (
	"bytes"
	"image"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/windowtest"
)

func (s scene) pixels() *image.RGBA {
	return windowtest.Pixels(s.framebuffer, image.Pt(s.texture.Width, s.texture.Height))
}

func TestTheWindowMatchesTheCPUBackEnd(t *testing.T) {
	windowtest.OnEachVersion(t, func(t *testing.T, version string) {
		steps := []struct {
			window  image.Point
			picture image.Rectangle
		}{
			{image.Pt(960, 540), image.Rect(0, 0, 960, 540)},
			{image.Pt(501, 604), image.Rect(0, 161, 501, 443)},
			{image.Pt(900, 144), image.Rect(322, 0, 578, 144)},
		}
		var last []byte
		require.NoError(t, run(nil, func(s scene, frame int) bool {
			require.Equal(t, version, windowtest.Version())
			if !windowtest.Resized(steps[0].window) {
				return frame < 200
			}
			source := s.pixels()
			assert.False(t, bytes.Equal(last, source.Pix), "the scene moves")
			windowtest.CheckWindow(t, steps[0].picture, source, nil)
			glfw.SetTime(float64(frame))
			last, steps = source.Pix, steps[1:]
			return len(steps) > 0
		}))
		assert.Empty(t, steps)
	})
}

// Only a window library can make contexts that share their objects.
func TestAResizerWorksInASharedContext(t *testing.T) {
	windowtest.OnEachVersion(t, func(t *testing.T, _ string) {
		require.NoError(t, run(nil, func(small scene, _ int) bool {
			resizer, err := gpu.New(gpu.Config{})
			require.NoError(t, err)
			enlarge := func() []byte {
				large, err := newScene(image.Pt(500, 300))
				require.NoError(t, err)
				require.NoError(t, resizer.ResizeTexture(large.texture, small.texture, nil))
				return large.pixels().Pix
			}
			want, first := enlarge(), glfw.GetCurrentContext()
			second, err := glfw.CreateWindow(1, 1, "", nil, first)
			require.NoError(t, err)
			second.MakeContextCurrent()
			assert.True(t, bytes.Equal(want, enlarge()))
			require.NoError(t, resizer.Close())
			assert.Zero(t, gl.GetError())
			first.MakeContextCurrent()
			return false
		}))
	})
}

func TestNoDisplayIsAnError(t *testing.T) {
	t.Setenv("DISPLAY", "")
	require.ErrorContains(t, run(nil, nil), "cannot open a window")
}
