package imagefile_test

import (
	"bytes"
	"context"
	"image"
	"io"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/imagefile"
)

// A tripwire is a reader and a writer that cancels a context once so many bytes have passed, and counts the calls after that.
type tripwire struct {
	r      io.Reader
	left   atomic.Int64
	cancel context.CancelFunc
	late   atomic.Int64
}

func (w *tripwire) pass(n int) {
	if w.left.Load() <= 0 {
		w.late.Add(1)
	} else if w.left.Add(-int64(n)) <= 0 {
		w.cancel()
	}
}

func (w *tripwire) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	w.pass(n)
	return n, err
}

func (w *tripwire) Write(p []byte) (int, error) {
	w.pass(len(p))
	return len(p), nil
}

func requireGoroutinesEnd(t *testing.T, before int) {
	for deadline := time.Now().Add(time.Minute); runtime.NumGoroutine() > before; time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "goroutines are left")
	}
}

func TestCancellingStopsTheReadingAndTheWriting(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, format := range []string{"png", "jpeg", "tiff", "ppm"} {
		file := encode(t, noise(1200, 1000), format)
		for _, side := range []string{"reading", "writing"} {
			ctx, cancel := context.WithCancel(t.Context())
			wire := &tripwire{r: bytes.NewReader(file), cancel: cancel}
			wire.left.Store(100_000)
			r, w := io.Reader(wire), io.Discard
			if side == "writing" {
				r, w = bytes.NewReader(file), wire
			}
			_, err := imagefile.Resize(ctx, w, r, &imagefile.Options{Size: gpuresize.Size{Scale: 1.5}, Compression: 1})
			require.ErrorIs(t, err, context.Canceled, "%s %s", side, format)
			requireGoroutinesEnd(t, before)
			assert.Zero(t, wire.late.Load(), "%s %s", side, format)
		}
	}
}

func TestACallDoesNotWaitForWhatCannotBeInterrupted(t *testing.T) {
	before, file := runtime.NumGoroutine(), encode(t, noise(20, 20), "png")

	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	stalled, upload := io.Pipe()
	_, err := imagefile.Decode(ctx, stalled, nil)
	require.ErrorIs(t, err, context.DeadlineExceeded)
	require.NoError(t, upload.Close())

	ctx, cancel = context.WithCancel(t.Context())
	release := make(chan struct{})
	slow := spyResizer{new(cpu.Resizer), func(image.Image) { cancel(); <-release }}
	var out bytes.Buffer
	_, err = imagefile.Resize(ctx, &out, bytes.NewReader(file), &imagefile.Options{Resizer: slow})
	require.ErrorIs(t, err, context.Canceled)
	close(release)
	requireGoroutinesEnd(t, before)
	assert.Zero(t, out.Len(), "nothing is written after the call has returned")

	_, err = imagefile.Encode(ctx, &out, &imagefile.Picture{Image: noise(2, 2)}, nil)
	require.ErrorIs(t, err, context.Canceled)
}

// BenchmarkCancel cancels a 12-megapixel conversion at times spread over its first second, and reports the longest wait for
// the call to return, and for its work to end.
func BenchmarkCancel(b *testing.B) {
	source := noise(4000, 3000)
	for _, formats := range [][2]string{{"jpeg", "png"}, {"png", "jpeg"}, {"tiff", "tiff"}, {"bmp", "webp"}, {"ppm", "gif"}} {
		file := encode(b, source, formats[0])
		b.Run(formats[0]+"-"+formats[1], func(b *testing.B) {
			var returned, ended time.Duration
			before, delay := runtime.NumGoroutine(), time.Duration(0)
			for b.Loop() {
				delay = (2*delay + 5*time.Millisecond) % time.Second
				ctx, cancel := context.WithTimeout(b.Context(), delay)
				deadline, _ := ctx.Deadline()
				opts := &imagefile.Options{Format: formats[1], Size: gpuresize.Size{Scale: 0.9}}
				_, _ = imagefile.Resize(ctx, io.Discard, bytes.NewReader(file), opts)
				returned = max(returned, time.Since(deadline))
				for runtime.NumGoroutine() > before {
					time.Sleep(time.Millisecond)
				}
				ended = max(ended, time.Since(deadline))
				cancel()
			}
			b.ReportMetric(returned.Seconds()*1000, "ms-to-return")
			b.ReportMetric(ended.Seconds()*1000, "ms-to-end")
		})
	}
}
