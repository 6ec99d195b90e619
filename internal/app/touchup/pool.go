package touchup

import (
	"context"
	"runtime"
	"sync/atomic"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// A workerPool runs tasks on several goroutines. Once ctx is done it skips the remaining tasks, and the canvas must be
// discarded.
type workerPool struct {
	ctx     context.Context
	threads int
}

// forEach runs tasks 0 to n-1. Each goroutine calls newWorker once, so that it has scratch memory of its own.
func (c workerPool) forEach(n int, newWorker func() func(task int)) {
	threads := runtime.GOMAXPROCS(0)
	if c.threads > 0 {
		threads = c.threads
	}
	var next atomic.Int64
	var group panics.Group
	for range min(threads, n) {
		group.Go(func() {
			work := newWorker()
			for task := int(next.Add(1)) - 1; task < n && c.ctx.Err() == nil; task = int(next.Add(1)) - 1 {
				work(task)
			}
		})
	}
	group.Wait()
}

// runLength is the number of pixels in one task of forEachRun. Such a task fits the cache, and takes well under a
// millisecond.
const runLength = 1 << 14

// forEachRun splits pixels 0 to n-1 into runs and processes them in parallel. It is for work that needs no neighbours.
func (c workerPool) forEachRun(n int, newWorker func() func(from, to int)) {
	c.forEach(ceilDiv(n, runLength), func() func(int) {
		work := newWorker()
		return func(task int) { work(task*runLength, min((task+1)*runLength, n)) }
	})
}

func ceilDiv(n, size int) int { return (n + size - 1) / size }
