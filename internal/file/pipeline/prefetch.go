package pipeline

import (
	"cmp"
	"errors"
	"image"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// prefetchDepth is the number of bands between two goroutines: one that is filled, one that is emptied, and the rest to
// bridge the time in which either stage is busy with a larger band of its own.
const prefetchDepth = 4

var errStopped = errors.New("the job has ended")

// A prefetcher reads a stream ahead of its consumer, on a goroutine of its own that starts with the first Read.
type prefetcher struct {
	source      *picture.Stream
	rows        int
	full, empty chan image.Image
	stop        chan struct{}
	running     panics.Group
	// err is why the source ended early. It is set before full is closed.
	err error

	started bool
	// current is the band that is being copied out, or nil.
	current image.Image
}

// prefetch returns a stream with the pixels of s, whose stages work at the same time as those that follow.
func (j *Job) prefetch(s *picture.Stream) *picture.Stream {
	if s.InMemory() || j.animation != nil || cmp.Or(j.options.Encoding.Threads, runtime.GOMAXPROCS(0)) == 1 {
		return s
	}
	p := &prefetcher{
		source: s, rows: rowsIn(s, partBytes), stop: make(chan struct{}),
		full: make(chan image.Image, prefetchDepth), empty: make(chan image.Image, prefetchDepth),
	}
	j.prefetchers = append(j.prefetchers, p)
	ahead := s.WithRead(p.read)
	ahead.Step = picture.ChromaFactor(s.Image).Y
	return ahead
}

// run reads the source to its end.
func (p *prefetcher) run() {
	defer close(p.full)
	// A band of a tiled file may be tall, and two of those are enough.
	size, buffers := p.source.Size, prefetchDepth
	if picture.Bytes(p.source.Image, image.Pt(size.X, p.rows)) > prefetchDepth*partBytes {
		buffers = 2
	}
	for top := 0; top < size.Y && p.err == nil; top += p.rows {
		var buffer image.Image
		if top/p.rows < buffers {
			buffer = p.source.NewBand(0, min(p.rows, size.Y-top))
		} else {
			select {
			case buffer = <-p.empty:
			case <-p.stop:
				p.err = errStopped
				return
			}
		}
		band := picture.MoveBand(buffer, top, min(top+p.rows, size.Y))
		if p.err = p.source.Read(band); p.err == nil {
			p.full <- band
		}
	}
}

func (p *prefetcher) read(band image.Image) error {
	if !p.started {
		p.started = true
		p.running.Go(p.run)
	}
	for top, bottom := band.Bounds().Min.Y, band.Bounds().Max.Y; top < bottom; {
		if p.current == nil {
			if p.current = <-p.full; p.current == nil {
				p.running.Wait() // which passes on a panic
				return p.err
			}
		}
		picture.Copy(band, p.current)
		if top = p.current.Bounds().Max.Y; top <= bottom {
			p.empty <- p.current
			p.current = nil
		}
	}
	return nil
}

// stop ends the job's goroutines, and waits for them. It waits for the last one first, since that may start the one before.
func (j *Job) stop() {
	running := j.prefetchers
	j.prefetchers = nil
	for _, p := range running {
		close(p.stop)
		defer p.running.Wait()
	}
}

// run calls a part of the job, and stops the goroutines if that fails or panics.
func (j *Job) run(part func() error) error {
	failed := true
	defer func() {
		if failed {
			j.stop()
		}
	}()
	err := part()
	failed = err != nil
	return err
}
