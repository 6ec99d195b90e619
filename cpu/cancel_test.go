package cpu

import (
	"context"
	"image"
	"image/color"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/canceltest"
)

func gray(width, height int, level byte) *image.Gray {
	return &image.Gray{Pix: slices.Repeat([]byte{level}, width*height), Stride: width, Rect: image.Rect(0, 0, width, height)}
}

// What is written before the cancel is seen is the work of that many polls, whatever the machine's speed.
func TestACancelIsSeenAfterASmallPartOfTheWork(t *testing.T) {
	const polls = 20
	src := gray(2000, 1500, 200)
	for _, m := range method.Named() {
		for _, threads := range []int{1, 4} {
			dst := gray(3000, 2000, 0)
			opts := &gpuresize.Options{Method: gpuresize.Method(m)}
			err := New(Config{Threads: threads}).ResizeContext(canceltest.After(t, polls), dst, src, opts)
			require.ErrorIs(t, err, context.Canceled)
			written := canceltest.Written(dst)
			assert.Positive(t, written, "%v", m)
			assert.LessOrEqual(t, written, polls*batchRows*dst.Rect.Dx(), "%v", m)
			assertNoTokenIsHeld(t)
		}
	}
}

// A countingImage counts the pixels that are read.
type countingImage struct {
	image.Image
	reads *int
}

func (m countingImage) At(x, y int) color.Color {
	*m.reads++
	return m.Image.At(x, y)
}

func TestACancelIsSeenWithinOneRowOfAStrongShrink(t *testing.T) {
	const polls, width = 10, 100
	reads, dst := 0, gray(1, 1, 7)
	err := New(Config{}).ResizeContext(canceltest.After(t, polls), dst, countingImage{gray(width, 5000, 200), &reads}, nil)
	require.ErrorIs(t, err, context.Canceled)
	assert.Positive(t, reads)
	assert.LessOrEqual(t, reads, polls*shrinkRows*width)
	assert.Equal(t, gray(1, 1, 7), dst, "an unfinished sum is not stored")
}

func TestACancelIsSeenWhileTheNetworkFillsItsFirstRows(t *testing.T) {
	const width = 20_000
	reads, dst := 0, gray(width, 1, 7)
	opts := &gpuresize.Options{Method: gpuresize.Neural(1, 0), Edge: gpuresize.EdgeWrap} // which has no strips
	err := New(Config{}).ResizeContext(canceltest.After(t, 6), dst, countingImage{gray(width, 40, 200), &reads}, opts)
	require.ErrorIs(t, err, context.Canceled)
	assert.Positive(t, reads)
	assert.Less(t, reads, 40*width)
	assert.Equal(t, gray(width, 1, 7), dst)
}

// Wherever the cancel falls, a row is either as it was or finished, and never limited by a range that is not.
func TestACanceledAntiRingingStoresNoUnfinishedRow(t *testing.T) {
	r, src, opts := New(Config{Threads: 1}), gray(64, 200, 200), &gpuresize.Options{AntiRing: 1}
	for polls := int64(0); ; polls++ {
		require.NoError(t, r.Resize(gray(32, 10, 7), gray(64, 200, 50), opts)) // which leaves other ranges in the scratch
		dst := gray(32, 10, 7)
		err := r.ResizeContext(canceltest.After(t, polls), dst, src, opts)
		require.Subset(t, []uint8{7, 200}, dst.Pix)
		if err == nil {
			assert.Greater(t, polls, int64(10), "each output's rows take several polls")
			return
		}
	}
}

func TestBandsAreCanceledPartway(t *testing.T) {
	for _, to := range []image.Point{{3000, 9000}, {4, 2}} {
		bands := 0
		err := resizeBlankInBands(canceltest.After(t, 10), New(Config{}), to, image.Pt(4000, 8000), nil, func() { bands++ })
		require.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, 1, bands)
	}
}

func TestACanceledCallWritesNothingAndTheNextIsWhole(t *testing.T) {
	r, dst := New(Config{}), gray(9, 9, 0)
	require.ErrorIs(t, r.ResizeContext(canceltest.After(t, 0), dst, gray(4, 4, 200), nil), context.Canceled)
	assert.Equal(t, gray(9, 9, 0), dst)
	require.NoError(t, r.ResizeContext(t.Context(), dst, gray(4, 4, 200), nil))
	assert.Equal(t, gray(9, 9, 200), dst)
}

func TestASmallCallEndsBeforeAnyOfTheLargeOnesThatFillEveryCore(t *testing.T) {
	// The large calls stall in their kernel, each holding a token, until the small one has ended. Others wait behind them.
	cores, release := runtime.NumCPU(), make(chan struct{})
	var armed atomic.Bool
	var stalled, large sync.WaitGroup
	stalled.Add(cores)
	src, dst := image.NewRGBA(image.Rect(0, 0, 400, 300)), image.NewGray(image.Rect(0, 0, 8000, 7000))
	ctx, cancel := context.WithCancel(t.Context())
	options := make([]gpuresize.Options, cores)
	for i := range options {
		stall := sync.OnceFunc(func() {
			stalled.Done()
			<-release
		})
		options[i].Method = gpuresize.Kernel(1, func(distance float64) float64 {
			if armed.Load() {
				stall()
			}
			return 1 - distance
		})
	}
	armed.Store(true)
	for i := range options {
		large.Go(func() { assert.ErrorIs(t, shared.ResizeContext(ctx, dst, src, &options[i]), context.Canceled) })
	}
	stalled.Wait()

	small, stop := context.WithTimeout(t.Context(), 10*time.Second) // which only a failure reaches
	defer stop()
	adaptive := &gpuresize.Options{Method: gpuresize.Adaptive()}
	smallDst, smallSrc := image.NewRGBA(image.Rect(0, 0, 640, 480)), image.NewRGBA(image.Rect(0, 0, 320, 240))
	smallErr := shared.ResizeContext(small, smallDst, smallSrc, adaptive)
	furtherErr := shared.ResizeContext(canceltest.WhenWaiting(t), dst, src, nil)

	cancel()
	close(release)
	large.Wait()
	require.NoError(t, smallErr)
	require.ErrorIs(t, furtherErr, context.Canceled, "a further large call waits")
	assertNoTokenIsHeld(t)
}

// BenchmarkCancel reports how long after a cancel a call returns.
func BenchmarkCancel(b *testing.B) { canceltest.BenchmarkCancel(b, New(Config{})) }

// BenchmarkSmallCallAmongLarge reports how long a 320x240 call takes while two 48-megapixel calls run for each core.
func BenchmarkSmallCallAmongLarge(b *testing.B) {
	canceltest.BenchmarkSmallCall(b, New(Config{}), 2*runtime.NumCPU())
}
