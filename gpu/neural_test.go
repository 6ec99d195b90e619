//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
)

func neural(denoise, aliasing float64) *gpuresize.Options {
	return &gpuresize.Options{Method: gpuresize.Neural(denoise, aliasing)}
}

// shadersOf returns the file of each dispatch that f makes.
func (s *spy) shadersOf(f func()) (files []string) {
	s.dispatched = func(d *engine.Dispatch) { files = append(files, d.Shader) }
	f()
	s.dispatched = nil
	return files
}

func TestANeuralSurfacePansInOnePassAndZoomsWithoutTheNetwork(t *testing.T) {
	pan, zoom := []string{"patch.comp"}, []string{"extend.comp", "neural.comp", "patch.comp"}
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		s, dst := a.scene(r, newTexture(gpu.RGBA8, 30, 24), *neural(0.5, 0.2)), newTexture(gpu.RGBA8, 20, 16)
		assert.EqualValues(a, 20*34*28+64*32*26, s.Bytes())
		for _, c := range []struct {
			x, width float64
			want     []string
		}{
			{0, 10, zoom},
			{0.3, 10, pan},
			{20, 10, pan},
			{2, 19, zoom},
			{2, 20, zoom},
			{2.5, 20, pan},
			{0, 30, []string{"extend.comp", "denoise.comp", "kernel.comp"}},
			{4, 20, pan},
		} {
			crop := gpuresize.Crop{X: c.x, Width: c.width, Height: 0.8 * c.width}
			assert.Equal(a, c.want, spy.shadersOf(func() { a.drawAndCheck(s, dst, crop) }), "%+v", crop)
		}
		fill(s.src, 99)
		require.NoError(a, s.Update())
		a.drawAndCheck(s, dst, gpuresize.Crop{X: 4, Width: 20, Height: 16})

		require.NoError(a, r.Close())
		assert.Zero(a, spy.bytes)
	})
}

func TestANeuralSurfaceZoomsThroughAScaleOf1WithNoJump(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.R8, 30, 24), newTexture(gpu.R8, 20, 16)
		for _, denoise := range []float64{0, 1} {
			s := a.scene(r, src, *neural(denoise, 0))
			view := func(step float64) []float64 {
				crop := gpuresize.Crop{X: 4.25, Y: 3.5, Width: 20 * step, Height: 16 * step}
				assert.NotContains(a, spy.shadersOf(func() { require.NoError(a, s.Draw(dst, crop)) }), "stage.comp")
				return texels(dst)[0].Pix
			}
			// On either side the passes are others, and the picture has moved by too little to change by a level.
			want := view(1)
			assert.InDeltaSlice(a, want, view(1-1e-5), 1)
			assert.InDeltaSlice(a, want, view(1+1e-5), 1)
		}
	})
}

func TestANeuralSurfaceKeepsWhatFits(t *testing.T) {
	const budget, outputs = 5 << 20, 20 * 104 * 84
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{MemoryBudget: budget})
		src, dst := newTexture(gpu.RGBA8, 100, 80), newTexture(gpu.RGBA8, 30, 20)
		crop, opts := gpuresize.Crop{X: 80, Y: 70, Width: 20, Height: 10}, neural(0.5, 0)
		opts.Crop = crop
		require.NoError(a, r.ResizeTexture(dst, src, opts))
		want := read(dst)
		for _, bytes := range []int64{outputs, outputs, 0} {
			s := a.scene(r, src, *neural(0.5, 0))
			require.Equal(a, bytes, s.Bytes())
			fill(dst, 1)
			files := spy.shadersOf(func() { require.NoError(a, s.Draw(dst, crop)) })
			assert.Equal(a, bytes == 0, slices.Contains(files, "stage.comp"))
			assert.Equal(a, want, read(dst))
		}
		assert.LessOrEqual(a, spy.peak, int64(budget))
	})
}

func TestANeuralRenderLoopCompilesAndAllocatesNothing(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		spy.dryRun = true
		src, dst := blankTexture(gpu.RGBA8, 1920, 1080), blankTexture(gpu.RGBA8, 1280, 720)
		crops := []gpuresize.Crop{{Width: 640, Height: 360}, {X: 7, Width: 1280, Height: 720}, {Width: 1920, Height: 1080}}
		opts := neural(0, 0)
		opts.Crop = crops[0]
		require.NoError(a, r.ResizeTexture(dst, src, opts))
		spy.take()
		for i := range 9 {
			opts.Method, opts.Crop = neural(float64(i)/8, float64(i%4)/3).Method, crops[i%3]
			require.NoError(a, r.ResizeTexture(dst, src, opts))
		}
		assert.Zero(a, spy.take().programs)

		repeats := func(name string, call func() error) {
			err := call()
			require.NoError(a, err, name)
			spy.take()
			assert.Zero(a, testing.AllocsPerRun(3, func() { err = call() }), name)
			require.NoError(a, err, name)
			w := spy.take()
			assert.Equal(a, work{derivations: w.derivations, passes: w.passes}, w, name)
		}
		frame := gpu.Frame{Y: blankTexture(gpu.R8, 1920, 1080), CbCr: blankTexture(gpu.RG8, 960, 540)}
		large, whole := blankTexture(gpu.RGBA8, 3840, 2160), neural(0.5, 0)
		repeats("a frame", func() error { return r.ResizeFrame(large, frame, whole) })
		s := a.scene(r, src, *whole)
		repeats("a surface", func() error {
			return errors.Join(s.Update(), s.Draw(dst, crops[0]), s.Draw(dst, crops[1]), s.Draw(dst, crops[2]))
		})
	})
}

func TestWithoutComputeShadersNeuralIsAnErrorThatNamesAdaptive(t *testing.T) {
	inFragmentContexts(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, dst, opts := newTexture(gpu.RGBA8, 8, 6), newTexture(gpu.RGBA8, 20, 15), neural(0, 0)
		frame, viewport := gpu.Frame{Y: newTexture(gpu.R8, 8, 6), CbCr: newTexture(gpu.RG8, 4, 3)}, image.Rect(0, 0, 20, 15)
		_, err := r.NewSurface(src, opts)
		for i, err := range []error{
			err, r.ResizeTexture(dst, src, opts), r.ResizeTexture(src, dst, opts), r.Draw(viewport, src, opts),
			r.DrawFrame(viewport, frame, opts), r.ResizeFrame(dst, frame, opts),
		} {
			require.ErrorIs(a, err, errors.ErrUnsupported, "call %d", i)
			require.ErrorContains(a, err, "use adaptive", "call %d", i)
		}
		assert.Zero(a, spy.take())
	})
}
