package gpu_test

import (
	"image"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// uses returns the error of each call that does work.
func uses(r *gpu.Resizer, s *gpu.Surface, dst, src gpu.Texture) []error {
	_, err := r.NewSurface(src, nil)
	viewport, frame := image.Rect(0, 0, 4, 4), gpu.Frame{Y: src, CbCr: src}
	return []error{
		err, r.ResizeTexture(dst, src, nil), s.Update(), s.Draw(dst, gpuresize.Crop{}),
		r.Draw(viewport, src, nil), r.DrawFrame(viewport, frame, nil), r.ResizeFrame(dst, frame, nil),
	}
}

func TestNilAndZeroValuesAreClosed(t *testing.T) {
	for r, s := range map[*gpu.Resizer]*gpu.Surface{nil: nil, new(gpu.Resizer): new(gpu.Surface)} {
		for _, err := range uses(r, s, gpu.Texture{}, gpu.Texture{}) {
			require.ErrorIs(t, err, gpu.ErrClosed)
		}
		assert.Empty(t, r.Device())
		assert.Zero(t, s.Bytes())
		require.NoError(t, s.Close())
		require.NoError(t, r.Close())
	}
}

// An application that falls back on ErrUnavailable must not hide its own mistake.
func TestABadBudgetIsNotAMissingGPU(t *testing.T) {
	for _, budget := range []int64{-1, 4<<20 - 1} {
		_, err := gpu.New(gpu.Config{MemoryBudget: budget})
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
		assert.NotErrorIs(t, err, gpu.ErrUnavailable)
	}
}

func TestItBringsNoWindowLibrary(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-tags", "glfw", ".").CombinedOutput()
	require.NoError(t, err, string(out))
	require.Contains(t, string(out), "internal/gpu/opengl")
	assert.NotRegexp(t, "glfw|glcontext", string(out))
}
