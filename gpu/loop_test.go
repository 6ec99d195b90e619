//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

func TestARepeatedCallOnlyDispatches(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, large, small := newTexture(gpu.RGBA8, 40, 30), newTexture(gpu.RGBA8, 90, 70), newTexture(gpu.RGBA8, 7, 5)
		crop := gpuresize.Crop{X: 1.5, Y: 2, Width: 20, Height: 10}
		surface, err := r.NewSurface(src, nil)
		require.NoError(a, err)
		for name, call := range map[string]func() error{
			"defaults":  func() error { return r.ResizeTexture(large, src, nil) },
			"a kernel":  func() error { return r.ResizeTexture(large, src, &gpuresize.Options{Method: gpuresize.Lanczos(3)}) },
			"shrinking": func() error { return r.ResizeTexture(small, src, nil) },
			"a crop":    func() error { return r.ResizeTexture(large, src, &gpuresize.Options{Crop: crop}) },
			"Draw":      func() error { return surface.Draw(large, crop) },
			"Update":    surface.Update,
		} {
			require.NoError(a, call(), name)
			before := countObjects()
			spy.take()
			assert.Zero(a, testing.AllocsPerRun(10, func() { err = call() }), name)
			require.NoError(a, err, name)
			w := spy.take()
			assert.Positive(a, w.derivations+w.passes, name)
			assert.Equal(a, work{derivations: w.derivations, passes: w.passes}, w, name)
			assert.Equal(a, before, countObjects(), name)
		}
	})
}

// Jobs of this size are cut into several dispatches, whose tables must all stay in the caches.
func TestARepeatedCallAtFullSizeOnlyDispatches(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		spy.dryRun = true
		for _, format := range []gpu.Format{gpu.RGBA8, gpu.RGBA16F} {
			small, large := blankTexture(format, 1920, 1080), blankTexture(format, 3840, 2160)
			for _, spec := range append(a.methods(), method.New(method.Lanczos, 8)) {
				for dst, src := range map[gpu.Texture]gpu.Texture{large: small, small: large} {
					opts := &gpuresize.Options{Method: gpuresize.Method(spec), Linear: true}
					err := r.ResizeTexture(dst, src, opts)
					require.NoError(a, err)
					spy.take()
					assert.Zero(a, testing.AllocsPerRun(3, func() { err = r.ResizeTexture(dst, src, opts) }), "%v to %+v", spec, dst)
					require.NoError(a, err)
					w := spy.take()
					assert.Equal(a, work{derivations: w.derivations, passes: w.passes}, w, "%v to %+v", spec, dst)
				}
			}
		}
	})
}

// cropSweep returns crops that enlarge, copy and shrink to dst, on each axis by itself, and that pan by whole and part texels.
func cropSweep(dst, src gpu.Texture, shift float64) (crops []gpuresize.Crop) {
	steps := []float64{0.1, 0.7, 1, 1.2, 1.9, 2.6, 5, math.Inf(1)}
	for _, x := range steps {
		for _, y := range steps {
			width, height := min(x*float64(dst.Width), float64(src.Width)), min(y*float64(dst.Height), float64(src.Height))
			crops = append(crops, gpuresize.Crop{
				X: min(shift, float64(src.Width)-width), Y: min(shift, float64(src.Height)-height), Width: width, Height: height,
			})
		}
	}
	return crops
}

func TestPanAndZoomCompileNothingAndLeakNothing(t *testing.T) {
	inBothPaths(t, func(a *app) {
		// The widest view takes a sum in pieces.
		src, dst := newTexture(gpu.R8, 900, 90), newTexture(gpu.R8, 12, 10)
		empty := countObjects()
		r, spy := a.resizer(gpu.Config{})
		opts := gpuresize.Options{Crop: gpuresize.Crop{Width: 6, Height: 5}}
		require.NoError(a, r.ResizeTexture(dst, src, &opts))
		programs := countObjects().programs
		spy.take()

		var rounds []objects
		for _, shift := range []float64{2, 0.3, 0.4, 0.6} {
			for i, crop := range cropSweep(dst, src, shift) {
				opts.Crop = crop
				require.NoError(a, r.ResizeTexture(dst, src, &opts))
				if shift == 2 && i%5 == 0 {
					a.assertResized(dst, src, &opts)
				}
			}
			rounds = append(rounds, countObjects())
		}
		w := spy.take()
		assert.Zero(a, w.programs+w.transfers)
		assert.Equal(a, programs, rounds[3].programs)
		assert.Equal(a, rounds[1], rounds[3])

		require.NoError(a, r.Close())
		assert.Equal(a, empty, countObjects())
	})
}

func TestNoCropNeedsAProgramThatTheFirstDidNot(t *testing.T) {
	inBothPaths(t, func(a *app) {
		random := rand.New(rand.NewPCG(1, 0))
		formats := slices.DeleteFunc(destinationFormats(), func(f gpu.Format) bool { return !a.has(f) })
		methods, coinFlip := append(a.methods(), method.New(method.Lanczos, 8)), func() bool { return random.IntN(2) == 0 }
		for i := range 4 * len(methods) {
			if skipInShort(i) {
				continue
			}
			opts := gpuresize.Options{
				Method: gpuresize.Method(methods[i%len(methods)]), Edge: gpuresize.Edge(random.IntN(5)),
				Grid: gpuresize.Grid(random.IntN(2)), NoAntialias: random.IntN(4) == 0, Linear: coinFlip(),
			}
			format := formats[random.IntN(len(formats))]
			src := newTexture(format, 1+random.IntN(1200), 1+random.IntN(60))
			dst := newTexture(format, 10+random.IntN(5), 10+random.IntN(5))
			r, spy := a.resizer(gpu.Config{})
			spy.dryRun = true
			view := func(crop gpuresize.Crop) error {
				opts.Crop = crop
				return r.ResizeTexture(dst, src, &opts)
			}
			if coinFlip() {
				s := a.scene(r, src, opts)
				view = func(crop gpuresize.Crop) error { return s.Draw(dst, crop) }
			}
			crops := cropSweep(dst, src, float64(random.IntN(4))/2)
			require.NoError(a, view(crops[random.IntN(len(crops))]))
			spy.take()
			for _, crop := range crops {
				require.NoError(a, view(crop))
				require.Zero(a, spy.take().programs, "%+v to %+v, %+v, %+v", src, dst, opts, crop)
			}
			require.NoError(a, r.Close())
		}
	})
}
