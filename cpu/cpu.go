// Package cpu resizes images with the processor's vector instructions, on every core. It needs no cgo.
//
// It chooses AVX-512, AVX2 or NEON when it runs, and plain Go elsewhere or with the build tag noasm.
// Its 8-bit results are the same bytes for any number of threads and, but for the method "adaptive", for each of these.
package cpu

import (
	"image"
	"runtime"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// Config sets up a [Resizer]. Each zero field is the default. Name the fields in a literal, since more may be added.
type Config struct {
	// Threads is the most goroutines that work on one call. Below 1, it means runtime.GOMAXPROCS.
	// Small images take fewer.
	Threads int

	_ struct{} // forces named fields
}

// A Resizer is a [gpuresize.Resizer] that keeps the weights of the sizes it met last, up to 32 MB of them.
// It is safe for concurrent use, and needs no closing. The zero Resizer has the default [Config].
//
// All Resizers together work on as many calls at once as there are cores. Further calls wait, and hold no scratch.
type Resizer struct {
	threads int
	// set is nil, for the best one, outside tests.
	set     *simd.Set
	filters filterCache
}

var _ gpuresize.Resizer = (*Resizer)(nil)

// New returns a Resizer.
func New(config Config) *Resizer { return &Resizer{threads: config.Threads} }

var shared Resizer

// Resize scales src to fill the bounds of dst, on every core. A nil opts means the defaults.
// It is safe for concurrent use.
func Resize(dst, src image.Image, opts *gpuresize.Options) error {
	return shared.Resize(dst, src, opts)
}

// A call holds the state of one Resize, so that a pool can spare its allocation.
type call struct {
	plan plan.Call
	task task
}

var calls = sync.Pool{New: func() any { return new(call) }}

// Resize scales src to fill the bounds of dst. A nil opts means the defaults.
func (r *Resizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	c := calls.Get().(*call)
	defer func() {
		c.plan.Release()
		c.task.release()
		calls.Put(c)
	}()
	if err := c.plan.Prepare(dst, src, opts); err != nil {
		return err
	}
	set, threads := r.set, r.threads
	if set == nil {
		set = simd.Best()
	}
	if threads < 1 {
		threads = runtime.GOMAXPROCS(0)
	}
	for i := range c.plan.Jobs {
		c.task.run(&c.plan.Jobs[i], set, &r.filters, threads)
	}
	return nil
}
