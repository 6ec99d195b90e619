//go:build !race

// The race detector makes pools drop what they are given, and allocates for itself.

package cpu

import (
	"image"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// allocated returns the bytes that f allocates.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// eachPath calls f with types and options that together cover every code path of the package.
func eachPath(f func(to, from conformance.Type, opts *gpuresize.Options)) {
	for _, kind := range []conformance.Type{
		conformance.Gray, conformance.RGBA, conformance.NRGBA, conformance.YCbCr420, conformance.RGBA64, conformance.Float4,
	} {
		f(kind, kind, nil)
	}
	f(conformance.RGBA, conformance.YCbCr420, nil)
	f(conformance.RGBA64, conformance.YCbCr420, nil)
	for _, frame := range []conformance.Type{conformance.NV12, conformance.P010} {
		f(conformance.RGBA, frame, &gpuresize.Options{Matrix: gpuresize.MatrixBT709, LimitedRange: true})
		f(frame, frame, nil)
	}
	f(conformance.Gray, conformance.RGBA, nil)
	f(conformance.RGBA, conformance.RGBA, &gpuresize.Options{Linear: true})
	f(conformance.RGBA, conformance.RGBA, &gpuresize.Options{AntiRing: 1})
	f(conformance.RGBA, conformance.YCbCr420, &gpuresize.Options{AntiRing: 0.5, Edge: gpuresize.EdgeExtrapolate})
	for _, m := range method.Named() {
		f(conformance.RGBA, conformance.RGBA, &gpuresize.Options{Method: gpuresize.Method(m)})
	}
	f(conformance.RGBA, conformance.RGBA, &gpuresize.Options{Method: gpuresize.Neural(0.5, 0)})
}

func TestARepeatedCallAllocatesNothing(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection empties the pools
	eachPath(func(to, from conformance.Type, opts *gpuresize.Options) {
		for _, size := range []image.Point{{701, 533}, {77, 51}, {401, 51}} {
			dst, src := to.New(image.Rectangle{Max: size}), from.Noise(image.Rect(0, 0, 300, 200), 1)
			r := New(Config{Threads: 1})
			var err error
			count := testing.AllocsPerRun(2, func() { err = r.Resize(dst, src, opts) })
			require.NoError(t, err)
			assert.Zero(t, count, "%v to %v %v, %+v", from, to, size, opts)
		}
	})
}

func TestARepeatedCallOnSeveralThreadsAllocatesUnderAKilobyte(t *testing.T) {
	const calls = 100
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	dst, src := image.NewRGBA(image.Rect(0, 0, 1200, 800)), image.NewRGBA(image.Rect(0, 0, 700, 500))
	r := New(Config{Threads: 8})
	// The pools have a slot for each core, and take some calls to fill them all.
	least := uint64(1 << 62)
	for range 5 {
		least = min(least, allocated(func() {
			for range calls {
				assert.NoError(t, r.Resize(dst, src, nil))
			}
		}))
	}
	assert.Less(t, least/calls, uint64(1024))
}

// scratchFor returns the bytes that a call allocates once its filters are cached and the pools are empty.
func scratchFor(t *testing.T, dst, src image.Image, opts *gpuresize.Options) uint64 {
	r := New(Config{Threads: 1})
	require.NoError(t, r.Resize(dst, src, opts))
	runtime.GC()
	runtime.GC() // a pool keeps its contents through one collection
	return allocated(func() { assert.NoError(t, r.Resize(dst, src, opts)) })
}

func TestScratchIsAFewMegabytesAt4K(t *testing.T) {
	eachPath(func(to, from conformance.Type, opts *gpuresize.Options) {
		for _, widths := range [][2]int{{1920, 3840}, {3840, 1280}, {3840, 3839}} {
			scratch := func(rows int) uint64 {
				src := from.New(image.Rect(0, 0, widths[0], rows))
				return scratchFor(t, to.New(image.Rect(0, 0, widths[1], rows*widths[1]/widths[0])), src, opts)
			}
			short, limit := scratch(48), uint64(2_000_000)
			isNeural := opts != nil && method.Spec(opts.Method).Kind() == method.Neural
			if isNeural {
				limit = 4_000_000
			}
			assert.Less(t, short, limit, "%v to %v, %v, %+v", from, to, widths, opts)
			assert.Greater(t, short, uint64(10_000), "the pools must have been empty")
			if (opts == nil || isNeural && widths[0] == 1920) && !testing.Short() {
				assert.InEpsilon(t, short, scratch(384), 0.05, "%v to %v, %v, eight times as tall", from, to, widths)
			}
		}
	})
}
