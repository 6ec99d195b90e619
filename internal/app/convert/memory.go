package convert

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/semaphore"
)

const (
	// pixelsPerCore lets each core work on a camera's photo, and maxPixels holds a large machine to about 1 GB.
	pixelsPerCore = 32_000_000
	maxPixels     = 256_000_000
	// From largePixels on, a collection costs little beside the job, and garbage may be as large as the picture.
	largePixels = 16_000_000
	// headroom is the garbage, in bytes, that may pile up beside small pictures.
	headroom = 32 << 20
)

// A Budget bounds the pixels that files hold at once, and the garbage beside them.
type Budget struct {
	limit int64
	// free is a first-in, first-out semaphore, so that small files cannot starve a large one.
	free *semaphore.Weighted
	// tunesGC is false where the command must leave the garbage collector alone.
	tunesGC bool

	mu      sync.Mutex
	held    int64
	percent int
}

// PixelLimit returns the limit of a Budget for so many cores.
func PixelLimit(cores int) int64 { return min(int64(cores)*pixelsPerCore, maxPixels) }

// NewBudget returns a budget of limit pixels. It tunes the garbage collector if ownsRuntime is set and GOGC is not.
func NewBudget(limit int64, ownsRuntime bool) *Budget {
	return &Budget{limit: limit, free: semaphore.NewWeighted(limit), tunesGC: ownsRuntime && os.Getenv("GOGC") == ""}
}

// acquire reserves pixels, and waits until they are free. A file that is larger than the whole budget waits until it is alone.
func (b *Budget) acquire(pixels int64) (release func()) { return b.acquireFor(pixels, 0) }

// acquireFor is acquire for a file that passes so many pixels through the memory that it holds. Each band leaves a little
// garbage, so for a large file the collector is tuned as if it were held, and the peak then does not grow with its height.
func (b *Budget) acquireFor(pixels, passing int64) (release func()) {
	share := min(pixels, b.limit)
	_ = b.free.Acquire(context.Background(), share) // only a cancelled context fails
	weight := pixels
	if passing >= largePixels {
		weight = max(pixels, passing)
	}
	b.tuneGC(weight)
	return func() {
		b.mu.Lock()
		b.held -= weight
		b.mu.Unlock()
		if pixels >= largePixels {
			runtime.GC() // or the next file's pictures would be made beside this one's
		}
		b.free.Release(share)
	}
}

// tuneGC adds pixels to those held, and sets the collector's percentage to suit them. The default lets the heap double,
// which is too much beside large pictures, and beside small ones means a collection for every file. Pixels hold no
// pointers, so collecting a large heap often is cheap.
func (b *Budget) tuneGC(pixels int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.held += pixels
	// Each change stops the world, so the steps are coarse.
	percent := 800
	for percent > 12 && 4*b.held/100*int64(percent) > headroom {
		percent /= 2
	}
	if b.tunesGC && percent != b.percent {
		debug.SetGCPercent(percent)
	}
	b.percent = percent
}

// freeGarbage returns a decoder's garbage to the system, before the output is allocated.
func (b *Budget) freeGarbage(pixels int64) {
	if b.tunesGC && pixels >= largePixels {
		debug.FreeOSMemory()
	}
}

// collectFrame returns a decoder's buffers for one large frame to the system, before those for the next are made. The collector
// alone starts only after that.
func (b *Budget) collectFrame(pixels int64) {
	if b.tunesGC && 4*pixels >= headroom/2 {
		debug.FreeOSMemory()
	}
}
