//go:build cgo && !nogpu && !android

package gpu_test

import (
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gltrace"
)

// The package's documentation gives these counts.
func TestARepeatedCallAsksTheDriverLittleAndFlushesOnce(t *testing.T) {
	inContext(t, func(a *app) {
		r, _ := a.resizer(gpu.Config{})
		src, dst := newTexture(gpu.RGBA8, 40, 30), newTexture(gpu.RGBA8, 90, 70)
		count := func(method gpuresize.Method) (queries int) {
			call := func() { require.NoError(a, r.ResizeTexture(dst, src, &gpuresize.Options{Method: method})) }
			call()
			byName := map[string]int{}
			for _, c := range gltrace.Record(call) {
				if byName[c.Name]++; c.ReturnsValue() {
					queries++
				}
			}
			assert.Equal(a, 1, byName["glFlush"])
			assert.Zero(a, byName["glFinish"])
			return queries
		}
		assert.Equal(a, 27, count(gpuresize.Patch(1)))
		assert.Equal(a, 25, count(gpuresize.Keys(-0.5)))
		a.dirtyState(src, dst)
		assert.Equal(a, 37, count(gpuresize.Patch(1)), "with every binding in use")
	})
}

// slowCall matches the calls that wait for the GPU, move pixels, compile, or make an object or its storage.
var slowCall = regexp.MustCompile(`^gl(Finish|ClientWait|Map|ReadPixels|GetTexImage|GetBufferSubData|GetQueryObject|` +
	`Tex(Sub)?Image|TexStorage|RenderbufferStorage|CompileShader|LinkProgram|Create|Gen[A-Z])`)

func TestARepeatedCallNeitherWaitsNorAllocatesInAnyContext(t *testing.T) {
	inProfiles(t, everyProfile, func(a *app) {
		r, spy := a.resizer(gpu.Config{})
		src, large, small := newTexture(gpu.RGBA8, 31, 23), newTexture(gpu.RGBA8, 90, 70), newTexture(gpu.RGBA8, 7, 5)
		nv12, i420 := newVideo(conformance.YCbCr420, 31, 23, true).Frame, newVideo(conformance.YCbCr420, 31, 23, false).Frame
		surface := a.scene(r, src, gpuresize.Options{})
		sprite := &gpuresize.Options{Crop: gpuresize.Crop{X: 2, Y: 3, Width: 9, Height: 8}, IsolateCrop: true}
		hd := &gpuresize.Options{Matrix: gpuresize.MatrixBT709, LimitedRange: true, Siting: gpuresize.SitingLeft}
		for name, call := range map[string]func() error{
			"ResizeTexture":    func() error { return r.ResizeTexture(large, src, nil) },
			"shrinking":        func() error { return r.ResizeTexture(small, src, nil) },
			"a surface":        func() error { return surface.Draw(large, sprite.Crop) },
			"Update":           surface.Update,
			"Draw":             func() error { return r.Draw(inset, src, nil) },
			"with nodes":       func() error { return r.Draw(inset, src, withNodes) },
			"a sprite":         func() error { return r.Draw(inset, src, sprite) },
			"DrawFrame":        func() error { return r.DrawFrame(inset, nv12, hd) },
			"in linear light":  func() error { return r.DrawFrame(inset, nv12, &gpuresize.Options{Linear: true}) },
			"ResizeFrame":      func() error { return r.ResizeFrame(large, i420, hd) },
			"shrinking frames": func() error { return r.ResizeFrame(small, i420, hd) },
		} {
			err := call()
			require.NoError(a, err, name)
			spy.take()
			assert.Zero(a, testing.AllocsPerRun(3, func() { err = call() }), name)
			require.NoError(a, err, name)
			calls := gltrace.Record(func() { err = call() })
			require.NoError(a, err, name)
			require.NotEmpty(a, calls, name)
			slow := slices.DeleteFunc(calls, func(c gltrace.Call) bool { return !slowCall.MatchString(c.Name) })
			assert.Empty(a, slow, name)
			w := spy.take()
			assert.Positive(a, w.derivations+w.passes, name)
			assert.Equal(a, work{derivations: w.derivations, passes: w.passes}, w, name)
		}
	})
}
