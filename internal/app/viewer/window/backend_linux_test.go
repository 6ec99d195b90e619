//go:build cgo && !nogpu && !android

package window

import (
	"image"
	"testing"

	"github.com/go-gl/glfw/v3.3/glfw"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/windowtest"
)

func choose(t *testing.T, name Backend, version string) backends {
	_, err := open(name)
	require.NoError(t, err)
	require.Equal(t, version, windowtest.Version())
	b, err := chooseBackends(name)
	require.NoError(t, err)
	return b
}

func TestTheGPUPreviewsWithOrWithoutComputeShaders(t *testing.T) {
	windowtest.OnEachVersion(t, func(t *testing.T, version string) {
		b := choose(t, GPU, version)
		defer glfw.Terminate()
		defer b.close()
		assert.IsType(t, map[string]any{"3.3": &cpu.Resizer{}, "4.3": &offscreen.Resizer{}}[version], b.saver)
		r := newResampler(b.preview)
		r.load(image.NewNRGBA64(image.Rect(0, 0, 9, 7)))
		neural := gpuresize.Neural(0.5, 0)
		for _, method := range []gpuresize.Method{{}, neural, gpuresize.Lanczos(3)} {
			require.NoError(t, r.draw(&r.sides[0], image.Pt(30, 20), gpuresize.Options{Method: method}))
			want := "GPU, " + b.preview.Device()
			if method == neural && version == "3.3" {
				want = "CPU (this method needs OpenGL 4.3)"
			}
			assert.Equal(t, want, r.status.Backend)
		}
	})
}

func TestAutoPreviewsOnHardwareThatCannotSave(t *testing.T) {
	t.Setenv("force_gl_renderer", "Apple M1") // Mesa then gives this name
	windowtest.OnEachVersion(t, func(t *testing.T, version string) {
		b := choose(t, Auto, version)
		defer glfw.Terminate()
		defer b.close()
		saves := b.saver.(*auto.Resizer).Choice().GPU
		assert.False(t, saves && version == "3.3")
		assert.Equal(t, saves || version == "3.3", b.preview != nil)
	})
}

func TestAutoDoesNotPreviewOnASoftwareRasteriser(t *testing.T) {
	windowtest.OnEachVersion(t, func(t *testing.T, version string) {
		b := choose(t, Auto, version)
		defer glfw.Terminate()
		defer b.close()
		assert.Nil(t, b.preview)
	})
}
