package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/semaphore"
)

const (
	// pixelsPerCore lets each core work on a camera's photo, and mostPixels holds a large machine to about 1 GB.
	pixelsPerCore = 32_000_000
	mostPixels    = 256_000_000
	// From largePixels on, a collection costs little beside the job, and garbage may be as large as the picture.
	largePixels = 16_000_000
	// headroom is the garbage, in bytes, that may pile up beside small pictures.
	headroom = 32 << 20
)

// A budget bounds the pixels that files hold at once, and the garbage beside them.
type budget struct {
	limit int64
	// free serves in order, so that small files cannot starve a large one.
	free *semaphore.Weighted
	// paces is false where the collector is not the command's to tune.
	paces bool

	mu      sync.Mutex
	held    int64
	percent int
}

func newBudget(limit int64, ownsRuntime bool) *budget {
	return &budget{limit: limit, free: semaphore.NewWeighted(limit), paces: ownsRuntime && os.Getenv("GOGC") == ""}
}

// take waits for room. A file that is larger than the whole budget waits until it is alone.
func (b *budget) take(pixels int64) (giveBack func()) {
	share := min(pixels, b.limit)
	_ = b.free.Acquire(context.Background(), share) // only a cancelled context fails
	b.pace(pixels)
	return func() {
		b.mu.Lock()
		b.held -= pixels
		b.mu.Unlock()
		if pixels >= largePixels {
			runtime.GC() // or the next file's pictures would be made beside this one's
		}
		b.free.Release(share)
	}
}

// pace replaces the collector's default, which lets the heap double: too much beside large pictures, and beside small
// ones a collection for every file. Pixels hold no pointers, so collecting a large heap often is cheap.
func (b *budget) pace(pixels int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.held += pixels
	// Each change stops the world, so the steps are coarse.
	percent := 800
	for percent > 12 && 4*b.held/100*int64(percent) > headroom {
		percent /= 2
	}
	if b.paces && percent != b.percent {
		debug.SetGCPercent(percent)
	}
	b.percent = percent
}

// sweep gives back what a decoder left behind, before the output is made beside it.
func (b *budget) sweep(pixels int64) {
	if b.paces && pixels >= largePixels {
		debug.FreeOSMemory()
	}
}
