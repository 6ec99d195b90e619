package cpu

import (
	"image"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// grayJob returns the job that resizes a black image.
func grayJob(t *testing.T, to, from image.Point, opts *gpuresize.Options) *plan.Job {
	var call plan.Call
	require.NoError(t, call.Prepare(image.NewGray(image.Rectangle{Max: to}), image.NewGray(image.Rectangle{Max: from}), opts))
	return &call.Jobs[0]
}

func assertNoTokenIsHeld(t *testing.T) {
	for _, s := range semaphores {
		assert.Empty(t, s)
	}
}

func TestBandsCoverEachRowOnceAndGetShorter(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		height, threads := 1+random.IntN(5000), 1+random.IntN(40)
		task := task{ctx: t.Context(), job: grayJob(t, image.Pt(1, height), image.Pt(1, 1+random.IntN(5000)), nil)}
		task.endRow.Store(int64(height))
		task.planBands(threads)
		next, most := 0, (height+threads-1)/threads
		for y0, y1, ok := task.takeBand(); ok; y0, y1, ok = task.takeBand() {
			require.Equal(t, next, y0)
			require.Greater(t, y1, y0)
			require.LessOrEqual(t, y1-y0, most, "%d rows on %d threads", height, threads)
			if threads == 1 {
				require.Equal(t, height, y1, "one thread has one band")
			}
			next, most = y1, y1-y0
		}
		require.Equal(t, height, next)
	}
}

func TestASmallPictureTakesASecondThreadOnlyWithASlowMethod(t *testing.T) {
	for m, wanted := range map[*gpuresize.Options]bool{nil: false, {Method: gpuresize.Adaptive()}: true} {
		var task task
		job := grayJob(t, image.Pt(300, 300), image.Pt(150, 150), m)
		require.NoError(t, task.run(t.Context(), job, simd.Best(), new(filterCache), 1))
		assert.Equal(t, wanted, task.cost() >= 2*costPerThread, "%+v", m)
	}
}

// With one processor, helpers start only when the caller is preempted, so most are cancelled or join a later job.
func TestLateHelpersChangeNoBytesAndKeepNoToken(t *testing.T) {
	kind := conformance.YCbCr420
	c := testCase{src: kind.Noise(image.Rect(0, 0, 900, 700), 1), kind: kind, size: image.Pt(1400, 900)}
	want := c.run(t, New(Config{Threads: 1}))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, processors := range []int{1, 4} {
		runtime.GOMAXPROCS(processors)
		for callers := 1; callers <= 2; callers++ {
			var group sync.WaitGroup
			for range callers {
				group.Go(func() {
					for range 4 {
						got := kind.New(want.Bounds())
						if assert.NoError(t, New(Config{Threads: 8}).Resize(got, c.src, nil)) {
							assert.True(t, assert.ObjectsAreEqual(want, got))
						}
					}
				})
			}
			group.Wait()
			assertNoTokenIsHeld(t)
		}
	}
}

func TestAPanicInAnyBandReachesTheCallerAndKeepsNoToken(t *testing.T) {
	const height = 1000
	var task task
	for _, rows := range []int{0, height / 2, height - 1} {
		job := grayJob(t, image.Pt(2000, height), image.Pt(1000, 500), nil)
		job.Dst.Pix = job.Dst.Pix[: rows*2000 : rows*2000]
		assert.Panics(t, func() { _ = task.run(t.Context(), job, simd.Best(), new(filterCache), 4) })
		assertNoTokenIsHeld(t)
	}
	job := grayJob(t, image.Pt(2000, height), image.Pt(9, 9), nil)
	assert.NotPanics(t, func() { _ = task.run(t.Context(), job, simd.Best(), new(filterCache), 4) })
}
