// Package cpu resizes images with the processor's vector instructions, on every core. It needs no cgo.
//
// It chooses AVX-512, AVX2 or NEON at run time, and plain Go elsewhere or with the build tag noasm. Its 8-bit results
// are the same bytes for any number of threads and, except with the methods "adaptive" and "neural", for each instruction set.
//
// Eight-bit pictures are filtered in 16-bit fixed point wherever a worst-case bound shows that this meets the tolerance.
// These take float32, which has half as many samples to a vector:
//
//   - deeper types, linear light, kernels with large weights, and "neural" wherever its network runs
//   - straight alpha, from the first row that depends on a translucent pixel
//   - "sobel", "monotone" and "adaptive" where an axis shrinks, or with EdgeExtrapolate
//   - "sobel" with a large gain, and "adaptive" from limited-range YCbCr to RGB
//   - anti-ringing with EdgeExtrapolate, or with "adaptive" on colour
//   - a shrink so strong that one output row depends on over 12 MB of source rows
//
// Float and 16-bit destinations of 24 MB or more are written with non-temporal stores, which bypass the cache.
//
// To read the source, start with cpu.go and then task.go:
//
//	cpu.go, scaler.go              the API, and its adapter for golang.org/x/image/draw
//	task.go, parallel.go           how a job is run, and how its rows are shared among threads
//	semaphore.go, opaque.go        how jobs share the cores; the check that lets a job skip alpha
//	bands.go, accumulator.go       resizing a picture that is never held whole, for files
//	worker.go, tiling.go           the scratch memory of one thread, and the tiles that it fills
//	fixedfilter.go, fixedrows.go   the 16-bit fixed-point path for 8-bit images: its weights, and its row loop
//	pairs.go                       its weights for a vertical pass that reads bytes
//	floatfilter.go, floatrows.go   the float32 path for everything else, likewise
//	loader.go, shrink.go           the float path's first stages: conversion, and vertical downscaling
//	horizontal.go, ring.go         the horizontal pass, and the ring buffers between stages
//	cellfilter.go, cellrows.go     the fixed-point path of "sobel", "monotone" and "adaptive"
//	network.go                     the network of "adaptive", laid out for either path
//	neural.go                      the network of "neural", in floats, for the derivative pass or the loader
//	nodewindow.go                  the columns that a row of nodes reads, on either path
//	derivatives.go                 the derivative pass in floats, for sobel.go, monotone.go and adaptive.go
//	antiring.go, extremes.go       anti-ringing on either path, and the source rows that its ranges come from
//	cache.go                       the cache of filters
//	internal/simd                  the inner loops, in Go and assembly
package cpu

import (
	"context"
	"image"
	"runtime"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// Config sets up a [Resizer]. Each zero field is the default. Name the fields in a literal, since more may be added.
type Config struct {
	// Threads is the most goroutines that work on one call. Below 1, it means runtime.GOMAXPROCS.
	// Small images take fewer.
	Threads int

	_ struct{} // forces named fields
}

// A Resizer is a [gpuresize.Resizer] that caches the weights of the most recently used sizes, up to 32 MB of them. It
// is safe for concurrent use, and needs no closing. The zero Resizer has the default [Config].
//
// Calls are small, medium or large, by the time that they take. All Resizers together run as many of each class at once
// as there are cores. Further calls wait, and hold no scratch memory. So a small call never waits for a large one.
type Resizer struct {
	threads int
	// set is the instruction set to use. Only tests set it; nil means simd.Best.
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

// Resized returns src at the given size, in a new image. It is [gpuresize.Resized] on every core.
func Resized(src image.Image, size gpuresize.Size, opts *gpuresize.Options) (image.Image, error) {
	return gpuresize.Resized(&shared, src, size, opts)
}

// A call holds the state of one Resize. Calls are pooled, so that Resize does not allocate.
type call struct {
	plan plan.Call
	task task
}

var calls = sync.Pool{New: func() any { return new(call) }}

// Resize scales src to fill the bounds of dst. A nil opts means the defaults.
func (r *Resizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	return r.ResizeContext(context.Background(), dst, src, opts)
}

// ResizeContext is Resize, but stops within a few milliseconds once ctx is done, and returns ctx.Err(). By then it has
// stopped using both images, and dst may be partly written.
func (r *Resizer) ResizeContext(ctx context.Context, dst, src image.Image, opts *gpuresize.Options) error {
	c := calls.Get().(*call)
	defer func() {
		c.plan.Release()
		c.task.release()
		calls.Put(c)
	}()
	if err := c.plan.Prepare(dst, src, opts); err != nil {
		return err
	}
	for i := range c.plan.Jobs {
		c.task.inFallback = false
		if err := c.task.run(ctx, &c.plan.Jobs[i], r.instructionSet(), &r.filters, r.threadLimit()); err != nil {
			return err
		}
	}
	return nodata.Apply(ctx, &c.plan, r.threads)
}

func (r *Resizer) instructionSet() *simd.Set {
	if r.set == nil {
		return simd.Best()
	}
	return r.set
}

func (r *Resizer) threadLimit() int {
	if r.threads < 1 {
		return runtime.GOMAXPROCS(0)
	}
	return r.threads
}
