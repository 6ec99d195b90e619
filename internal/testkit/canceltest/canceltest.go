// Package canceltest cancels calls at a chosen point of their work, for tests that must not depend on time, and measures
// the delays of cancellation and of sharing in benchmarks.
package canceltest

import (
	"bytes"
	"context"
	"image"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
)

// A hookedContext calls its hooks, either of which may cancel it, before it answers.
type hookedContext struct {
	context.Context //nolint:containedctx // it is a context
	onErr, onDone   func()
}

func (c hookedContext) Err() error {
	c.onErr()
	return c.Context.Err()
}

func (c hookedContext) Done() <-chan struct{} {
	c.onDone()
	return c.Context.Done()
}

// After returns a context that is canceled once its Err has returned nil so many times.
func After(t *testing.T, polls int64) context.Context {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	var count atomic.Int64
	return hookedContext{ctx, func() {
		if count.Add(1) > polls {
			cancel()
		}
	}, func() {}}
}

// WhenWaiting returns a context that is canceled once its Done is called.
func WhenWaiting(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	return hookedContext{ctx, func() {}, cancel}
}

// Written returns the number of pixels that are not black.
func Written(m *image.Gray) int { return len(m.Pix) - bytes.Count(m.Pix, []byte{0}) }

// A Resizer can be canceled.
type Resizer interface {
	ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error
}

func rgba(width, height int) *image.RGBA {
	return &image.RGBA{Pix: bytes.Repeat([]byte{0x80}, 4*width*height), Stride: 4 * width, Rect: image.Rect(0, 0, width, height)}
}

var adaptive = &gpuresize.Options{Method: gpuresize.Adaptive()}

func report(b *testing.B, times []time.Duration) {
	b.Helper()
	require.NotEmpty(b, times)
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "worst-ms")
}

// BenchmarkCancel measures the time from a cancel to the return of calls to or from 48 megapixels.
func BenchmarkCancel(b *testing.B, r Resizer) {
	b.Helper()
	large := rgba(8000, 6000)
	for _, c := range []struct {
		name     string
		dst, src image.Image
		opts     *gpuresize.Options
	}{
		{"adaptive", large, rgba(4000, 3000), adaptive},
		{"thumbnail", rgba(400, 300), large, &gpuresize.Options{Linear: true}},
		{"icon", rgba(16, 12), large, nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			cancelAfter := func(delay time.Duration) (time.Duration, error) {
				ctx, cancel := context.WithCancel(b.Context())
				canceled := make(chan time.Time, 1)
				time.AfterFunc(delay, func() {
					canceled <- time.Now()
					cancel()
				})
				err := r.ResizeContext(ctx, c.dst, c.src, c.opts)
				return time.Since(<-canceled), err
			}
			_, _ = cancelAfter(100 * time.Millisecond) // this compiles any shaders
			var times []time.Duration
			for i := 0; b.Loop(); i++ {
				if took, err := cancelAfter(time.Duration(2+i%13) * time.Millisecond); err != nil {
					times = append(times, took)
				}
			}
			report(b, times)
		})
	}
}

// BenchmarkSmallCall measures calls from 320x240 to 640x480 while so many calls to 48 megapixels run, all with "adaptive".
func BenchmarkSmallCall(b *testing.B, r Resizer, largeCalls int) {
	b.Helper()
	dst, src, largeSrc := rgba(640, 480), rgba(320, 240), rgba(4000, 3000)
	require.NoError(b, r.ResizeContext(b.Context(), dst, src, adaptive))
	ctx, cancel := context.WithCancel(b.Context())
	var group sync.WaitGroup
	defer group.Wait()
	defer cancel()
	for range largeCalls {
		group.Go(func() {
			for large := image.NewRGBA(image.Rect(0, 0, 8000, 6000)); ctx.Err() == nil; {
				_ = r.ResizeContext(ctx, large, largeSrc, adaptive) // it ends with the cancel
			}
		})
	}
	var times []time.Duration
	for b.Loop() {
		time.Sleep(20 * time.Millisecond)
		start := time.Now()
		require.NoError(b, r.ResizeContext(ctx, dst, src, adaptive))
		times = append(times, time.Since(start))
	}
	report(b, times)
}
