//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package offscreen_test

import (
	"context"
	"image"
	"image/color"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu/offscreen"
	"github.com/gpuresize/gpuresize/internal/testkit/canceltest"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/probe"
)

func white(r image.Rectangle) *image.Gray {
	m := image.NewGray(r)
	for i := range m.Pix {
		m.Pix[i] = 0xff
	}
	return m
}

func TestACancelIsSeenAfterASmallPartOfTheWork(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	dst := image.NewGray(box(8000, 6000))
	require.ErrorIs(t, r.ResizeContext(canceltest.After(t, 40), dst, white(box(400, 300)), nil), context.Canceled)
	assert.Positive(t, canceltest.Written(dst))
	assert.LessOrEqual(t, canceltest.Written(dst), len(dst.Pix)/2)
}

func TestACancelIsSeenWithinThePartOfAStrongShrink(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.SetCancelableFetches(5000)
	dst, src := image.NewGray(box(2, 2)), white(box(400, 300))
	require.ErrorIs(t, r.ResizeContext(canceltest.After(t, 20), dst, src, nil), context.Canceled)
	before := r.Dispatches
	require.NoError(t, r.ResizeContext(t.Context(), dst, src, nil))
	assert.Positive(t, before)
	assert.Less(t, 4*before, r.Dispatches-before)
	assert.Equal(t, white(dst.Rect), dst)
}

func TestACallInPartsGivesTheSameBytes(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.SetCancelableFetches(5000)
	src, want, got := conformance.RGBA.Noise(box(90, 70), 1), image.NewRGBA(box(201, 133)), image.NewRGBA(box(201, 133))
	require.NoError(t, r.Resize(want, src, nil))
	whole := r.Dispatches
	require.NoError(t, r.ResizeContext(t.Context(), got, src, nil))
	assert.Greater(t, r.Dispatches, 10*whole)
	assert.Equal(t, want, got)
}

// A gatedImage calls enter whenever it is read.
type gatedImage struct {
	image.Image
	enter func()
}

func (m gatedImage) At(x, y int) color.Color {
	m.enter()
	return m.Image.At(x, y)
}

func TestAWaitingCallCanGiveUpOrGoBetweenTheParts(t *testing.T) {
	r := newRig(t, new(probe.Probe), 0)
	r.SetCancelableFetches(5000)
	entered, open := make(chan struct{}), make(chan struct{})
	gated := gatedImage{white(box(400, 300)), sync.OnceFunc(func() {
		close(entered)
		<-open
	})}
	large, cancel := context.WithCancel(t.Context())
	result := make(chan error, 1)
	go func() { result <- r.ResizeContext(large, image.NewGray(box(8000, 6000)), gated, nil) }()
	<-entered
	small := image.NewGray(box(9, 9))
	err := r.ResizeContext(canceltest.WhenWaiting(t), small, white(box(4, 4)), nil)
	close(open)
	require.ErrorIs(t, err, context.Canceled)
	assert.Zero(t, canceltest.Written(small))
	require.NoError(t, r.Resize(small, white(box(4, 4)), nil))
	cancel()
	assert.ErrorIs(t, <-result, context.Canceled, "the large call had not ended")
}

func benchmarked(b *testing.B) *offscreen.Resizer {
	r, err := offscreen.New(offscreen.Config{AllowSoftware: true})
	require.NoError(b, err)
	b.Cleanup(func() { assert.NoError(b, r.Close()) })
	return r
}

func BenchmarkCancel(b *testing.B) { canceltest.BenchmarkCancel(b, benchmarked(b)) }

func BenchmarkSmallCallAmongLarge(b *testing.B) { canceltest.BenchmarkSmallCall(b, benchmarked(b), 2) }
