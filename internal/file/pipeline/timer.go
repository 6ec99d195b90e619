package pipeline

import (
	"image"
	"sync/atomic"
	"time"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A timer sums the time of one stage.
type timer struct{ sum atomic.Int64 }

func (t *timer) total() time.Duration { return time.Duration(t.sum.Load()) }

// start counts the time until stop is called.
func (t *timer) start() (stop func()) {
	began := time.Now()
	return func() { t.sum.Add(int64(time.Since(began))) }
}

// pause takes the time until resume is called out of a count that is running.
func (t *timer) pause() (resume func()) {
	began := time.Now()
	return func() { t.sum.Add(-int64(time.Since(began))) }
}

// measure returns a stream that counts the time that s takes to read.
func (t *timer) measure(s *picture.Stream) *picture.Stream {
	return s.WithRead(func(band image.Image) error {
		defer t.start()()
		return s.Read(band)
	})
}
