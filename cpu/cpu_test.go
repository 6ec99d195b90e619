package cpu

import (
	"fmt"
	"image"
	"image/color"
	"math/rand/v2"
	"runtime"
	"runtime/pprof"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// TestConformance tests the best instruction set. TestSameBytesOnAnySetAndThreadCount compares the others with it.
func TestConformance(t *testing.T) { conformance.Run(t, New(Config{})) }

// A testCase holds the arguments of one call.
type testCase struct {
	src      image.Image
	kind     conformance.Type
	size     image.Point
	opts     gpuresize.Options
	describe string
}

func (c *testCase) run(t *testing.T, r *Resizer) image.Image {
	dst := c.kind.New(image.Rectangle{Max: c.size})
	require.NoError(t, r.Resize(dst, c.src, &c.opts), c.describe)
	return dst
}

func (c *testCase) isNeural() bool { return method.Spec(c.opts.Method).Kind() == method.Neural }

func pick[T conformance.Type | method.Spec | image.Point](random *rand.Rand, from ...T) T {
	return from[random.IntN(len(from))]
}

func randomCase(random *rand.Rand, limit image.Point) *testCase {
	size := func() image.Point { return image.Pt(1+random.IntN(limit.X), 1+random.IntN(limit.Y)) }
	c := &testCase{size: size(), opts: gpuresize.Options{
		Method: gpuresize.Method(pick(random, method.Named()...)), Edge: gpuresize.Edge(random.IntN(5)),
		Grid: gpuresize.Grid(random.IntN(2)), NoAntialias: random.IntN(5) == 0, Linear: random.IntN(5) == 0,
		Matrix: gpuresize.Matrix(random.IntN(3)), LimitedRange: random.IntN(2) == 0,
		AntiRing: max(float64(random.IntN(5)-2)/2, 0),
	}}
	if c.isNeural() {
		// The network is slow, so its pictures are only as large as takes several strips and bands.
		limit = image.Pt(min(limit.X, 1200), min(limit.Y, 100))
		c.opts.Method = gpuresize.Neural(float64(random.IntN(3))/2, random.Float64())
	}
	from := pick(random, conformance.Gray, conformance.RGBA, conformance.NRGBA, conformance.YCbCr420, conformance.Gray16,
		conformance.RGBA64, conformance.Float1, conformance.Float4, conformance.NV12, conformance.P010)
	c.src, c.kind = from.Noise(image.Rectangle{Max: size()}, random.Uint64()), pick(random, from, from, conformance.RGBA)
	c.describe = fmt.Sprintf("%v %v to %v %v, %+v", from, c.src.Bounds().Size(), c.kind, c.size, c.opts)
	return c
}

func TestSameBytesOnAnySetAndThreadCount(t *testing.T) {
	random, cases := rand.New(rand.NewPCG(3, 4)), 240
	if testing.Short() {
		cases = 48
	}
	for i := range cases {
		limit := image.Pt(400, 40)
		if i%24 == 0 {
			limit = image.Pt(3000, 400) // enough for several strips and bands
		}
		c := randomCase(random, limit)
		want := c.run(t, New(Config{Threads: 1}))
		for _, set := range simd.Available() {
			if c.isNeural() && set.Name == "go" && set != simd.Best() {
				continue // which rounds differently; package simd compares it within a tolerance
			}
			require.True(t, assert.ObjectsAreEqual(want, c.run(t, &Resizer{set: set, threads: 32})), "%s: %s", set.Name, c.describe)
		}
	}
}

// Small pictures never get several bands or strips from Resize, so this forces them, down to a row at a time.
func TestSameBytesForAnyBandsAndStrips(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		c := randomCase(random, pick(random, image.Pt(300, 20), image.Pt(20, 300)))
		got := c.kind.New(image.Rectangle{Max: c.size})
		var call plan.Call
		require.NoError(t, call.Prepare(got, c.src, &c.opts))
		for i := range call.Jobs {
			task, job := new(task), &call.Jobs[i]
			filters := new(filterCache)
			task.start(t.Context(), job, simd.Best())
			for top := 0; top < job.Dst.Height; top, task.inFallback = int(task.endRow.Load()), true {
				task.plan(filters)
				task.checkWrappedOpaque()
				if task.strip = job.Dst.Width; task.canUseStrips() {
					task.strip = simd.Alignment
				}
				bands := 1 + random.IntN(job.Dst.Height)
				task.shares, task.minBand = bands, job.Dst.Height/bands
				task.nextRow.Store(int64(top))
				getWorker(task).work()
			}
		}
		require.True(t, assert.ObjectsAreEqual(c.run(t, New(Config{Threads: 1})), got), c.describe)
	}
}

func TestThirtyTwoThreadsOnASmallPicture(t *testing.T) {
	c := testCase{src: conformance.RGBA.Noise(image.Rect(0, 0, 200, 20), 1), kind: conformance.RGBA, size: image.Pt(100, 10)}
	assert.Equal(t, c.run(t, New(Config{Threads: 1})), c.run(t, New(Config{Threads: 32})))
}

func TestOneTranslucentPixelIsFoundAnywhere(t *testing.T) {
	for _, size := range []image.Point{{700, 300}, {90, 41}} {
		for _, at := range []image.Point{{0, 0}, {298, 0}, {299, 0}, {150, 61}, {0, 119}, {298, 119}, {299, 119}} {
			src := image.NewNRGBA(image.Rect(0, 0, 300, 120))
			for i := range src.Pix {
				src.Pix[i] = 255
			}
			src.SetNRGBA(at.X, at.Y, color.NRGBA{G: 255})
			dst := image.NewNRGBA(image.Rectangle{Max: size})
			require.NoError(t, Resize(dst, src, &gpuresize.Options{Linear: at.X == 299}))
			for i := 0; i < len(dst.Pix); i += 4 {
				if dst.Pix[i] != 255 && dst.Pix[i+3] > 0 {
					require.Fail(t, "transparent green shows", "%v at %v", size, at)
				}
			}
		}
	}
}

// A reentrantImage is an image whose At calls Resize.
type reentrantImage struct{ image.Image }

func (r reentrantImage) At(x, y int) color.Color {
	one := image.NewGray(image.Rect(0, 0, 1, 1))
	crop := gpuresize.Crop{X: float64(x), Y: float64(y), Width: 1, Height: 1}
	if err := Resize(one, r.Image, &gpuresize.Options{Crop: crop}); err != nil {
		return color.Black
	}
	return one.At(0, 0)
}

func TestResizeCanBeCalledFromAt(t *testing.T) {
	src := conformance.Gray.Noise(image.Rect(0, 0, 9, 9), 1)
	var group sync.WaitGroup
	for range 4 * runtime.NumCPU() {
		group.Go(func() {
			dst := image.NewGray(src.Bounds())
			if assert.NoError(t, Resize(dst, reentrantImage{src}, nil)) {
				assert.Equal(t, src, dst)
			}
		})
	}
	group.Wait()
}

func TestThousandsOfCallsWaitWithoutTakingThreads(t *testing.T) {
	const calls = 3000
	threadsBefore := pprof.Lookup("threadcreate").Count()
	var working, most atomic.Int64
	// The kernel counts the calls that are running. It yields, which would let every call in if the semaphore did not
	// limit them.
	triangle := gpuresize.Kernel(1, func(distance float64) float64 {
		now := working.Add(1)
		for seen := most.Load(); now > seen && !most.CompareAndSwap(seen, now); {
			seen = most.Load()
		}
		runtime.Gosched()
		working.Add(-1)
		return 1 - distance
	})
	src, r := conformance.RGBA.Noise(image.Rect(0, 0, 3, 3), 1), New(Config{})
	var group sync.WaitGroup
	for i := range calls {
		group.Go(func() {
			opts := &gpuresize.Options{Method: triangle, Crop: gpuresize.Crop{X: float64(i) / calls, Width: 2, Height: 2}}
			assert.NoError(t, r.Resize(image.NewRGBA(image.Rect(0, 0, 5, 5)), src, opts))
		})
	}
	group.Wait()
	assert.LessOrEqual(t, most.Load(), int64(runtime.NumCPU()))
	assert.LessOrEqual(t, pprof.Lookup("threadcreate").Count()-threadsBefore, runtime.NumCPU()+4)
	assert.Len(t, r.filters.entries, maxCachedFilters)
}

func TestCacheStaysWithinItsByteLimit(t *testing.T) {
	var c filterCache
	key := func(i int) *filterKey { return &filterKey{channels: i} }
	for i := range 3 {
		c.add(&cachedFilter{key: *key(i), bytes: maxCachedBytes / 3})
	}
	require.NotNil(t, c.find(key(0)))
	c.add(&cachedFilter{key: *key(3), bytes: maxCachedBytes / 3})
	c.add(&cachedFilter{key: *key(4), bytes: maxCachedBytes + 1})
	for i, kept := range []bool{true, false, true, true, false} {
		assert.Equal(t, kept, c.find(key(i)) != nil, i)
	}
}
