package pipeline

import (
	"cmp"
	"errors"
	"image"
	"runtime"

	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Between two goroutines, one band is filled while another is emptied. Smaller bands get up to maxPrefetched buffers
// within prefetchBytes, which bridge the time in which either stage is busy with a larger band of its own.
const (
	prefetchBytes = 4 << 20
	maxPrefetched = 4
)

var errStopped = errors.New("the job has ended")

// A prefetcher reads a stream in bands of one height, and gives it out in bands of any other. It reads ahead on a goroutine
// of its own, which starts with the first Read, unless the job has only one thread.
type prefetcher struct {
	source     *picture.Stream
	rows       int
	concurrent bool
	// top is the first row that has not been read from the source. unallocated counts the buffers that may yet be made.
	top, unallocated int
	full, empty      chan image.Image
	stop             chan struct{}
	running          panics.Group
	// err is why the source ended early. It is set before full is closed.
	err error

	started bool
	// current is the band that is being copied out, or nil.
	current image.Image
}

func (j *Job) concurrent() bool { return cmp.Or(j.options.Encoding.Threads, runtime.GOMAXPROCS(0)) > 1 }

// prefetch returns a stream with the pixels of s, which is read so many rows at a time, while the later stages work.
func (j *Job) prefetch(s *picture.Stream, rows int) *picture.Stream {
	p := &prefetcher{
		source: s, rows: rows, concurrent: j.concurrent(), unallocated: 1, stop: make(chan struct{}),
		full: make(chan image.Image, maxPrefetched), empty: make(chan image.Image, maxPrefetched),
	}
	if p.concurrent {
		p.unallocated = int(min(max(prefetchBytes/picture.Bytes(s.Image, image.Pt(s.Size.X, rows)), 2), maxPrefetched))
	}
	j.prefetchers = append(j.prefetchers, p)
	ahead := s.WithRead(p.read)
	ahead.Step = picture.ChromaFactor(s.Image).Y
	return ahead
}

// fill reads the next band into a free buffer.
func (p *prefetcher) fill() (image.Image, error) {
	top, bottom := p.top, min(p.top+p.rows, p.source.Size.Y)
	var buffer image.Image
	if len(p.empty) == 0 && p.unallocated > 0 {
		buffer = p.source.NewBand(top, bottom) // no later band is taller
		p.unallocated--
	} else {
		select {
		case buffer = <-p.empty:
		case <-p.stop:
			return nil, errStopped
		}
	}
	band := picture.MoveBand(buffer, top, bottom)
	p.top = bottom
	return band, p.source.Read(band)
}

// run reads the source to its end.
func (p *prefetcher) run() {
	defer close(p.full)
	for p.top < p.source.Size.Y {
		var band image.Image
		if band, p.err = p.fill(); p.err != nil {
			return
		}
		p.full <- band
	}
}

// next returns the next band.
func (p *prefetcher) next() (image.Image, error) {
	if !p.concurrent {
		return p.fill()
	}
	if !p.started {
		p.started = true
		p.running.Go(p.run)
	}
	if band, ok := <-p.full; ok {
		return band, nil
	}
	p.running.Wait() // which passes on a panic
	return nil, cmp.Or(p.err, errStopped)
}

func (p *prefetcher) read(band image.Image) (err error) {
	for top, bottom := band.Bounds().Min.Y, band.Bounds().Max.Y; top < bottom; {
		if p.current == nil {
			if p.current, err = p.next(); err != nil {
				return err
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
