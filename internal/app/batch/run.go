package batch

import (
	"errors"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/gpuresize/gpuresize/internal/app/backend"
	"github.com/gpuresize/gpuresize/internal/app/convert"
)

// A Result is the end of one job: a report or an error.
type Result struct {
	Report *convert.Report
	Err    error
	// Fatal means that the jobs not yet started would fail in the same way.
	Fatal bool
}

// Run converts the files, and sends their results as they finish. It starts no job once stop is set, and sets it after a
// fatal result. Each worker takes a file through all its stages, so one file's decoding overlaps another's encoding.
func (b *Plan) Run(c *convert.Converter, cores int, stop *atomic.Bool) <-chan Result {
	jobs := b.Jobs
	results := make(chan Result)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(cores+1, len(jobs)) { // one more than the cores, since a worker may be waiting for the disk or the GPU
		workers.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(jobs)) && !stop.Load(); i = next.Add(1) - 1 {
				r, err := c.Convert(jobs[i])
				fatal := endsBatch(err)
				if fatal {
					stop.Store(true)
				}
				results <- Result{r, err, fatal}
			}
		})
	}
	go func() {
		workers.Wait()
		close(results)
	}()
	return results
}

func endsBatch(err error) bool {
	return errors.Is(err, backend.ErrNoGPU) || errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
