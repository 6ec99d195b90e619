//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"fmt"
	"image"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// roundingAt imitates a driver whose stores round up from the given fraction of a level.
func roundingAt(threshold float64) func(string) string {
	macro := fmt.Sprintf("#if MAX_CODE\n#define STORE(i, p, v) imageStore(i, p, floor((v) * MAX_CODE + %f) / MAX_CODE)\n"+
		"#else\n#define STORE imageStore\n#endif\nlayout(local_size_x", 1-threshold)
	return func(source string) string {
		return strings.Replace(strings.ReplaceAll(source, "imageStore(", "STORE("), "layout(local_size_x", macro, 1)
	}
}

func TestTheDriversRoundingChangesNoPixel(t *testing.T) {
	render := func(rewrite func(string) string) (results []image.Image) {
		s := newSpy(t)
		s.rewrite = rewrite
		require.NoError(t, s.start(engine.Config{}))
		for _, kind := range []conformance.Type{conformance.RGBA, conformance.Gray16} {
			for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Keys(-0.5)} {
				dst := kind.New(image.Rect(0, 0, 71, 53))
				s.requireRight(t, dst, kind.Noise(image.Rect(0, 0, 40, 30), 1), &gpuresize.Options{Method: m})
				results = append(results, dst)
			}
		}
		return results
	}
	want := render(nil)
	for _, threshold := range []float64{0.4, 0.56, 1} {
		assert.True(t, assert.ObjectsAreEqual(want, render(roundingAt(threshold))), "rounding up from %g", threshold)
	}
}

func TestARefusedShaderIsCompiledOnce(t *testing.T) {
	s, attempts := started(t, engine.Config{}), 0
	s.rewrite = func(source string) string {
		attempts++
		return source + "not GLSL"
	}
	for range 3 {
		err := s.resize(blank(9, 9), noise(5, 5, 1), &gpuresize.Options{Method: gpuresize.Bilinear()})
		require.ErrorContains(t, err, "kernel.comp: the driver refused the shader")
	}
	assert.Equal(t, 1, attempts)
	s.requireRight(t, blank(9, 9), noise(5, 5, 1), nil)
}

func TestTheStartUpTestIsTheDefaultCallInTiles(t *testing.T) {
	s := started(t, engine.Config{})
	require.Equal(t, []string{"central.comp", "patch.comp", "central.comp", "patch.comp"}, s.files())
	assert.Equal(t, s.dispatches[0].sources, s.dispatches[2].sources, "the second tile goes to the first one's texture")
	programs := len(s.programs)
	s.requireRight(t, blank(80, 60), noise(40, 30, 1), nil)
	assert.Len(t, s.programs, programs)
}

// earlyUploads is a driver on which an upload overtakes the dispatches before it.
type earlyUploads struct {
	engine.Device
	queued []engine.Dispatch
}

func (d *earlyUploads) Dispatch(job *engine.Dispatch) {
	d.queued = append(d.queued, *job)
	d.queued[len(d.queued)-1].Sources = append([]engine.Texture(nil), job.Sources...)
}

func (d *earlyUploads) Download(t engine.Texture, r image.Rectangle, pix []byte, stride int) {
	for i := range d.queued {
		d.Device.Dispatch(&d.queued[i])
	}
	d.queued = nil
	d.Device.Download(t, r, pix, stride)
}

func TestADriverWhoseUploadsOvertakeIsRefused(t *testing.T) {
	s := newSpy(t)
	s.Device = &earlyUploads{Device: s.Device}
	require.ErrorIs(t, s.start(engine.Config{}), engine.ErrWrongPixels)
}

// BenchmarkStartUp times the known-answer test on a driver that has met its shaders before.
// It took 3.7 ms on llvmpipe and two Zen 3 cores.
func BenchmarkStartUp(b *testing.B) {
	var device engine.Device
	thread, err := glcontext.Start(true, func(d engine.Device) error {
		device = d
		return nil
	})
	gputest.Need(b, err)
	defer thread.Close()
	start := func() {
		var e *engine.Engine
		if e, err = engine.New(device, engine.Config{}); err == nil {
			e.Close()
		}
	}
	thread.Do(start)
	for b.Loop() {
		thread.Do(start)
		require.NoError(b, err)
	}
}
