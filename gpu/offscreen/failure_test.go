//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

func TestTheDriversWarningsAreHeard(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.OnThread(func() { gl.DispatchCompute(1<<31, 1, 1) })
	assert.NotEmpty(t, r.warnings())
	require.ErrorContains(t, enlarge(r, noise(1)), "GL_INVALID_", "errors are checked for each job")
	require.NoError(t, enlarge(r, noise(2)))
}

func TestOnlyPerformanceHintsAreMutedAndOnlyOnAGPU(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	heard := func(driver probe.Driver) []string {
		r.OnThread(func() {
			gl.DebugMessageControl(gl.DONT_CARE, gl.DEBUG_TYPE_PERFORMANCE, gl.DEBUG_SEVERITY_MEDIUM, 0, nil, true)
			driver.MutePerformanceHints()
			for kind, text := range map[uint32]string{gl.DEBUG_TYPE_PERFORMANCE: "slow", gl.DEBUG_TYPE_UNDEFINED_BEHAVIOR: "wrong"} {
				gl.DebugMessageInsert(gl.DEBUG_SOURCE_APPLICATION, kind, 1, gl.DEBUG_SEVERITY_MEDIUM, -1, gl.Str(text+"\x00"))
			}
		})
		return r.warnings()
	}
	assert.ElementsMatch(t, []string{"slow", "wrong"}, heard("llvmpipe (LLVM 15.0.6, 256 bits); 4.5 Mesa 22.3.6"))
	assert.ElementsMatch(t, []string{"wrong"}, heard("NVIDIA GeForce RTX 3060/PCIe/SSE2; 4.6.0 NVIDIA 550.120"))
}

func TestAnotherDriverThanTheRequestedOneIsAnError(t *testing.T) {
	t.Setenv("GPURESIZE_TEST_DRIVER", `^zink.* Mesa 25\.`)
	require.NoError(t, probe.Driver("zink Vulkan 1.4(llvmpipe); 4.3 Mesa 25.0.7").CheckRequested())
	require.Error(t, probe.Driver("zink (llvmpipe); 4.3 Mesa 22.3.6").CheckRequested())
	require.Error(t, probe.Driver("llvmpipe; 4.3 Mesa 25.0.7").CheckRequested())
}

func TestRunningOutOfMemoryFailsOneCall(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.FailAt = 1
	err := enlarge(r, noise(1))
	require.ErrorContains(t, err, "out of memory")
	require.NotErrorIs(t, err, gpu.ErrUnavailable)
	r.warnings()
	require.NoError(t, enlarge(r, noise(2)))
}

func TestRunningOutOfMemoryAtAnyStepFailsOneFrame(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	for step := 1; ; step++ {
		// Sizes that grow need new textures and tables each time.
		r.FailAt = step
		s := r.NewStream(0)
		outcomes := play(t, s, jobs(4, conformance.RGBA, box(60+50*step, 9), box(30+25*step, 5)))
		require.NoError(t, s.Close())
		require.Zero(t, r.objectCounts().Fences)
		failures := slices.DeleteFunc(outcomes, func(err error) bool { return err == nil })
		if r.FailAt > 0 {
			require.Empty(t, failures)
			require.Greater(t, step, 10)
			return
		}
		require.Len(t, failures, 1, "step %d", step)
		require.ErrorContains(t, failures[0], "out of memory")
		r.warnings()
	}
}

func TestALostContextFailsEveryCallAndIsLeftAlone(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.LoseAt = 1
	err := enlarge(r, noise(1))
	require.ErrorIs(t, err, gpu.ErrUnavailable)
	require.ErrorContains(t, err, "context was lost")
	before := r.Counts
	assert.Equal(t, err, enlarge(r, noise(2)))
	assert.Equal(t, []error{err}, play(t, r.NewStream(0), jobs(1, conformance.RGBA, box(9, 9), box(5, 5))))
	assert.Equal(t, before, r.Counts)
}

func TestAContextLostAtAnyStepFailsTheFramesInFlightAndAfter(t *testing.T) {
	// A frame checks twice as it starts and once as it ends, so this covers each, before and after a frame is back.
	for step := 1; step <= 10; step++ {
		t.Run("", func(t *testing.T) {
			r := newRig(t, new(probe.Probe), 0)
			r.LoseAt = step
			s := r.NewStream(0)
			outcomes := play(t, s, jobs(5, conformance.RGBA, box(71, 53), box(40, 30)))
			first := slices.IndexFunc(outcomes, func(err error) bool { return err != nil })
			require.GreaterOrEqual(t, first, 0)
			for _, err := range outcomes[first:] {
				require.ErrorIs(t, err, gpu.ErrUnavailable)
			}
			assert.Zero(t, r.objectCounts().Fences)
		})
	}
}

func TestAFenceThatIsNeverSignalledIsGivenUp(t *testing.T) {
	r := newRig(t, &probe.Probe{Stuck: true}, 0)
	err := errors.Join(play(t, r.NewStream(0), jobs(3, conformance.RGBA, box(9, 9), box(5, 5)))...)
	require.ErrorIs(t, err, gpu.ErrUnavailable)
	require.ErrorContains(t, err, "did not finish a frame")
	assert.Equal(t, 600, r.Waits, "a minute for the first frame, and nothing for the others")
}
