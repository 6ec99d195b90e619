//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"image"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

// TestMain caps Mesa to the least that the back end asks for. Other packages' tests run on all that it has.
//
// A test that lacks OpenGL, a display or glslangValidator is skipped, and fails if CI=true. -short runs a sample of the
// conformance suite, and "xvfb-run go test -tags glfw" also tests the hidden window. These are checked as follows:
//
//   - The suite fails on any KHR_debug message above a notification, except a GPU's performance hints.
//   - Tiles run under lowered limits, and across and down past the driver's real 16384 texels. Each job of several tiles goes
//     through Resize and through a stream, and is compared with the CPU back end.
//   - The budget is compared with the sizes that the driver reports for its textures and buffers, after each allocation.
//   - For leaks, the driver's objects are counted before and after 10,000 calls and frames at random sizes.
//   - To run out of memory, the driver is asked for a real 8 TiB texture in place of each of a stream's allocations in turn.
//     On a GPU, the error is imitated.
//   - A lost context and a stuck fence are imitated between the engine and the driver. No real reset has been seen.
//   - Push makes no blocking transfer, and waits for no fence but the oldest frame's. The gain on a GPU is not measured.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"MESA_GL_VERSION_OVERRIDE": "4.3", "MESA_GLSL_VERSION_OVERRIDE": "430"} {
		if err := os.Setenv(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// A rig is a resizer with a probe beneath it. The driver must have no warning left when the test ends.
type rig struct {
	*offscreen.Resizer
	*probe.Probe
}

func newRig(t *testing.T, p *probe.Probe, budget int64) rig {
	p.Install(t)
	resizer, err := offscreen.New(offscreen.Config{AllowSoftware: true, MemoryBudget: budget})
	gputest.Need(t, err)
	r := rig{resizer, p}
	t.Cleanup(func() {
		assert.Empty(t, r.warnings())
		assert.NoError(t, r.Close())
	})
	p.Counts = probe.Counts{}
	return r
}

func (r rig) objectCounts() (c probe.ObjectCounts) {
	r.OnThread(func() { c = r.CountObjects() })
	return c
}

func (r rig) warnings() (messages []string) {
	r.OnThread(func() { messages = r.Warnings() })
	return messages
}

func box(width, height int) image.Rectangle { return image.Rect(0, 0, width, height) }

type job struct {
	dst, src image.Image
	opts     *gpuresize.Options
}

// jobs returns frames that differ in nothing but their pixels.
func jobs(count int, kind conformance.Type, to, from image.Rectangle) []job {
	list := make([]job, count)
	for i := range list {
		list[i] = job{dst: kind.New(to), src: kind.Noise(from, uint64(i))}
	}
	return list
}

// play puts the jobs through a stream, and returns the outcome of each. They must come back in order and on time,
// and each that has no error must be right by then.
func play(t require.TestingT, s *offscreen.Stream, list []job) (outcomes []error) {
	take := func(done image.Image, err error) {
		j := list[len(outcomes)]
		require.Same(t, j.dst, done, "%v", err)
		if err == nil {
			require.NoError(t, conformance.Compare(j.dst, j.src, j.opts), "frame %d", len(outcomes))
		}
		outcomes = append(outcomes, err)
	}
	for i, j := range list {
		if done, err := s.Push(j.dst, j.src, j.opts); i+1 >= s.Depth() {
			take(done, err)
		} else {
			require.NoError(t, err)
			require.Nil(t, done)
		}
	}
	for len(outcomes) < len(list) {
		take(s.Pop())
	}
	done, err := s.Pop()
	require.NoError(t, err)
	require.Nil(t, done)
	return outcomes
}
