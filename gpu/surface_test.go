//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
)

// A scene is a surface, and what it was made from.
type scene struct {
	*gpu.Surface
	src  gpu.Texture
	opts gpuresize.Options
}

func (a *app) scene(r *gpu.Resizer, src gpu.Texture, opts gpuresize.Options) scene {
	surface, err := r.NewSurface(src, &opts)
	require.NoError(a, err)
	return scene{surface, src, opts}
}

// drawAndCheck calls Draw and checks the result.
func (a *app) drawAndCheck(s scene, dst gpu.Texture, crop gpuresize.Crop) {
	a.Helper()
	require.NoError(a, s.Draw(dst, crop))
	s.opts.Crop = crop
	a.assertResized(dst, s.src, &s.opts)
}

func TestManyViewsComeFromOneDerivativePass(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		for i, c := range []struct {
			format gpu.Format
			opts   gpuresize.Options
		}{
			{gpu.RGBA8, gpuresize.Options{}},
			{gpu.NRGBA8, gpuresize.Options{Method: gpuresize.Monotone(), Linear: true}},
			{gpu.RG8, gpuresize.Options{Method: gpuresize.Sobel(2), Edge: gpuresize.EdgeWrap}},
			{gpu.R32F, gpuresize.Options{Method: gpuresize.Spline(), Edge: gpuresize.EdgeExtrapolate}},
		} {
			if skipInShort(i) {
				continue
			}
			s, dst := a.scene(r, newTexture(c.format, 40, 30), c.opts), newTexture(c.format, 70, 30)
			if c.opts.Method == gpuresize.Spline() && !a.computes() {
				assert.Zero(a, s.Bytes(), "a fragment pass runs it as a kernel")
				a.drawAndCheck(s, dst, gpuresize.Crop{X: 7.3, Y: 4.1, Width: 25, Height: 22})
				continue
			}
			assert.Equal(a, 1, spy.take().derivations)
			a.drawAndCheck(s, dst, gpuresize.Crop{})
			for _, crop := range []gpuresize.Crop{
				{Width: 3, Height: 2}, {X: 36.5, Y: 27.25, Width: 3.5, Height: 2.75}, {X: 7.3, Y: 4.1, Width: 25, Height: 22},
			} {
				a.drawAndCheck(s, dst, crop)
			}
			w := spy.take()
			assert.Equal(a, work{programs: w.programs, tables: w.tables, passes: 4}, w)
		}
	})
}

func TestASurfaceKeepsItsFrameUntilUpdate(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		s, dst := a.scene(r, newTexture(gpu.RGBA8, 40, 30), gpuresize.Options{}), newTexture(gpu.RGBA8, 70, 50)
		a.drawAndCheck(s, dst, gpuresize.Crop{})
		old := read(dst)
		fill(s.src, 99)
		require.NoError(a, s.Draw(dst, gpuresize.Crop{}))
		assert.Equal(a, old, read(dst))
		require.NoError(a, s.Update())
		a.drawAndCheck(s, dst, gpuresize.Crop{})
	})
}

func TestViewsThatNeedNoNodesComeFromTheTexture(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		s, dst := a.scene(r, newTexture(gpu.R8, 60, 50), gpuresize.Options{}), newTexture(gpu.R8, 12, 10)
		a.drawAndCheck(s, dst, gpuresize.Crop{Width: 6, Height: 5})
		spy.take()
		fill(s.src, 99) // which leaves the nodes stale
		for _, crop := range []gpuresize.Crop{{}, {Width: 6, Height: 40}, {X: 3, Y: 4, Width: 12, Height: 10}} {
			a.drawAndCheck(s, dst, crop)
		}
		assert.Zero(a, spy.take().programs)

		kernel := a.scene(r, s.src, gpuresize.Options{Method: gpuresize.Bilinear()})
		assert.Zero(a, kernel.Bytes())
		a.drawAndCheck(kernel, dst, gpuresize.Crop{Width: 6, Height: 5})
	})
}

func TestADeeperViewDerivesOnceMore(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		s := a.scene(r, newTexture(gpu.R8, 40, 30), gpuresize.Options{Method: gpuresize.Spline()})
		shallow, deep, coarse := newTexture(gpu.R8, 70, 50), newTexture(gpu.R32F, 70, 50), s.Bytes()
		spy.take()
		for range 2 {
			a.drawAndCheck(s, deep, gpuresize.Crop{})
			a.drawAndCheck(s, shallow, gpuresize.Crop{})
		}
		assert.Equal(a, 1, spy.take().derivations)
		assert.Greater(a, s.Bytes(), coarse)

		require.NoError(a, s.Update())
		a.drawAndCheck(s, deep, gpuresize.Crop{})
		w := spy.take()
		assert.Equal(a, work{tables: w.tables, derivations: 1, passes: 1}, w)
	})
}

func TestSurfacesShareTheBudget(t *testing.T) {
	const budget = 8 << 20
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{MemoryBudget: budget})
		src, dst := newTexture(gpu.R32F, 400, 300), newTexture(gpu.R32F, 70, 50)
		crop := gpuresize.Crop{X: 370, Y: 280, Width: 30, Height: 20}
		first, second := a.scene(r, src, gpuresize.Options{}), a.scene(r, src, gpuresize.Options{})
		assert.Positive(a, first.Bytes())
		assert.Zero(a, second.Bytes())
		a.drawAndCheck(first, dst, crop)
		a.drawAndCheck(second, dst, crop)

		require.NoError(a, first.Close())
		assert.Zero(a, first.Bytes())
		require.NoError(a, second.Update())
		assert.Positive(a, second.Bytes())
		assert.LessOrEqual(a, spy.peak, int64(budget))

		require.NoError(a, r.Close())
		assert.Zero(a, spy.bytes)
	})
}

func TestNodesThatAreTooLargeAtDepthAreNotRemadeEachFrame(t *testing.T) {
	inContext(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{MemoryBudget: 8 << 20})
		s, deep := a.scene(r, newTexture(gpu.R8, 600, 400), gpuresize.Options{}), newTexture(gpu.R32F, 70, 50)
		require.Positive(a, s.Bytes())
		crop := gpuresize.Crop{Width: 30, Height: 20}
		a.drawAndCheck(s, deep, crop)
		require.Zero(a, s.Bytes())
		spy.take()
		require.NoError(a, s.Update())
		require.NoError(a, s.Draw(deep, crop))
		assert.Equal(a, work{derivations: 1, passes: 1}, spy.take())
	})
}

func TestAFailedSurfaceCostsNoBudget(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{MemoryBudget: 8 << 20})
		src := newTexture(gpu.R32F, 400, 300)
		spy.textureError = errors.New("out of memory")
		_, err := r.NewSurface(src, nil)
		require.ErrorIs(a, err, spy.textureError)
		spy.textureError = nil
		assert.Positive(a, a.scene(r, src, gpuresize.Options{}).Bytes())
	})
}
