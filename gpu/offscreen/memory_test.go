//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"errors"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

const leastBudget = 4 << 20

func TestTooSmallABudgetIsRefused(t *testing.T) {
	for _, budget := range []int64{-1, 1, leastBudget - 1} {
		_, err := offscreen.New(offscreen.Config{AllowSoftware: true, MemoryBudget: budget})
		require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
		require.ErrorContains(t, err, "under the least, 4194304")
	}
}

func TestTheDriverHoldsNoMoreThanTheBudget(t *testing.T) {
	const budget = 6 << 20
	r, peak := newRig(t, new(probe.Probe), budget), 0
	r.Allocated = func() { peak = max(peak, r.CountObjects().Bytes) }

	// Two small frames fit in the ring. The large one is over the whole budget, and comes while they hold it.
	small := jobs(5, conformance.Float4, box(240, 200), box(120, 100))
	large := job{conformance.Float4.New(box(60, 50)), conformance.Float4.New(box(800, 600)), nil}
	copy(large.src.(*gpuresize.FloatImage).Pix[300*800*4:], small[0].src.(*gpuresize.FloatImage).Pix)
	require.NoError(t, errors.Join(play(t, r.NewStream(4), append(small[:3:3], large, small[3], small[4]))...))

	assert.Positive(t, r.Streamed)
	assert.Positive(t, r.Blocking)
	assert.LessOrEqual(t, peak, budget)
	assert.Greater(t, peak, budget/2, "the frames did not press on the budget")
	assert.Zero(t, r.objectCounts().Mipmapped, "a strict driver drops stores to a texture that lacks the mipmaps it asks for")
}

func TestImagesPastTheRealLimitOnTexturesAreTiled(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	side := r.Limits().TextureSide
	require.GreaterOrEqual(t, side, 16384)
	list := append(jobs(1, conformance.RGBA, box(side*5/4, 5), box(side+100, 3)),
		jobs(1, conformance.Gray, box(5, side*5/4), box(3, side+100))...)
	require.NoError(t, errors.Join(play(t, r.NewStream(0), list)...))
	assert.Zero(t, r.Blocking)
	for _, j := range list {
		dst, err := gpuresize.NewLike(j.src, j.dst.Bounds().Dx(), j.dst.Bounds().Dy())
		require.NoError(t, err)
		require.NoError(t, r.Resize(dst, j.src, nil))
		assert.True(t, assert.ObjectsAreEqual(j.dst, dst), "the call and the stream differ")
	}
}

func TestTenThousandCallsAtChangingSizesLeaveTheObjectsFlat(t *testing.T) {
	calls := 10_000
	if testing.Short() {
		calls = 1500
	}
	r, random := newRig(t, new(probe.Probe), 0), rand.New(rand.NewPCG(1, 0))
	s := r.NewStream(0)
	gray := func() image.Image { return image.NewGray(box(1+random.IntN(60), 1+random.IntN(30))) }
	run := func(calls int) probe.ObjectCounts {
		for i := range calls {
			var err error
			if i%2 == 0 {
				err = r.Resize(gray(), gray(), nil)
			} else {
				_, err = s.Push(gray(), gray(), nil)
			}
			require.NoError(t, err)
		}
		return r.objectCounts()
	}
	warm := run(1000)
	require.Positive(t, min(warm.Textures, warm.Buffers, warm.Programs, warm.Fences, warm.Framebuffers))
	before := r.Allocations
	end := run(calls)
	require.Greater(t, r.Allocations-before, calls, "the sizes did not change enough to leak")
	t.Logf("%+v, then %+v", warm, end)
	// A size that has not come before may still add a scratch texture, or a shader for its length of kernel.
	assert.InDelta(t, warm.Textures, end.Textures, 3)
	assert.InDelta(t, warm.Programs, end.Programs, 3)
	warm.Textures, warm.Programs, warm.Bytes = end.Textures, end.Programs, end.Bytes
	assert.Equal(t, warm, end)
}
