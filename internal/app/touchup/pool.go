package touchup

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// A crew shares out work. Once ctx is done it leaves the rest undone, and the canvas is fit only to be thrown away.
type crew struct {
	ctx     context.Context
	threads int
}

// share does pieces 0 to n-1. Each goroutine calls hire once, for a worker with scratch of its own.
func (c crew) share(n int, hire func() func(piece int)) {
	threads := runtime.GOMAXPROCS(0)
	if c.threads > 0 {
		threads = c.threads
	}
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(threads, n) {
		group.Go(func() {
			work := hire()
			for piece := int(next.Add(1)) - 1; piece < n && c.ctx.Err() == nil; piece = int(next.Add(1)) - 1 {
				work(piece)
			}
		})
	}
	group.Wait()
}

// runLength pixels make a piece that fits the cache, and takes well under a millisecond.
const runLength = 1 << 14

// runs covers pixels 0 to n-1, for work that needs no neighbours.
func (c crew) runs(n int, hire func() func(from, to int)) {
	c.share(pieces(n, runLength), func() func(int) {
		work := hire()
		return func(piece int) { work(piece*runLength, min((piece+1)*runLength, n)) }
	})
}

func pieces(n, size int) int { return (n + size - 1) / size }
