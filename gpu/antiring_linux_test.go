//go:build cgo && !nogpu && !android

package gpu_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func TestAntiRingingOfDrawingsAndFrames(t *testing.T) {
	inProfiles(t, distinctProfiles, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, limited := newTexture(gpu.RGBA8, 31, 23), &gpuresize.Options{AntiRing: 1}
		src.TopDown = true
		a.drawTexture(r, window, inset, src, limited)
		a.drawTexture(r, window, image.Rect(20, 9, 31, 60), src, &gpuresize.Options{Method: gpuresize.Lanczos(3), AntiRing: 0.5})
		a.resizeAndCheck(r, newTexture(gpu.RG8, 50, 40), newTexture(gpu.RG8, 31, 23), limited)
		v := newVideo(conformance.YCbCr420, 31, 23, true)
		a.checkVideo(r, v, inset, gpu.RGBA8, limited)
		if !testing.Short() {
			a.checkVideo(r, v, inset, gpu.RGBA8, &gpuresize.Options{Linear: true, AntiRing: 1})
		}
	})
}

func TestAntiRingingOfASurface(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 40, 30), newTexture(gpu.RGBA8, 70, 30)
		for _, m := range []gpuresize.Method{{}, gpuresize.Neural(0.5, 0)} {
			if !a.runs(m) {
				continue
			}
			s := a.scene(r, src, gpuresize.Options{Method: m, AntiRing: 1})
			a.drawAndCheck(s, dst, gpuresize.Crop{X: 7.3, Y: 4.1, Width: 25, Height: 22})
			spy.take()
			a.drawAndCheck(s, dst, gpuresize.Crop{X: 1, Y: 2, Width: 25, Height: 22})
			assert.Equal(a, 2, spy.take().passes, "the patch and the limit")
		}
	})
}

func TestZoomingWithAntiRingingCompilesNothing(t *testing.T) {
	inBothPaths(t, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		spy.dryRun = true
		src, dst := blankTexture(gpu.RGBA8, 900, 90), blankTexture(gpu.RGBA8, 12, 10)
		for i, crop := range cropSweep(dst, src, 0.5) {
			require.NoError(a, r.ResizeTexture(dst, src, &gpuresize.Options{Crop: crop, AntiRing: 1 / float64(2+i)}))
			if programs := spy.take().programs; i > 0 {
				assert.Zero(a, programs, "%+v", crop)
			}
		}
	})
}
