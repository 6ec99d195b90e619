package conformance

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"runtime"
	"runtime/pprof"
	"sync"
	"sync/atomic"

	"github.com/gpuresize/gpuresize"
)

// concurrentCalls starts all its calls at once, with several plans among them. They must queue in Go, rather than each
// taking a thread or scratch memory.
func concurrentCalls(s *suite) {
	callers := 2000
	if s.short {
		callers = 300
	}
	src, methods := Gray.Noise(box(20, 14), 27), namedMethods()
	want, got := make([]*image.Gray, len(methods)), make([]*image.Gray, callers)
	for i, m := range methods {
		want[i] = image.NewGray(box(9+3*i, 30-2*i))
		s.resize(want[i], src, gpuresize.Options{Method: m})
	}
	threadsBefore, heapBefore := usage()
	start, errs := make(chan struct{}), make([]error, callers)
	var group sync.WaitGroup
	for i := range got {
		got[i] = image.NewGray(want[i%len(want)].Rect)
		group.Go(func() {
			<-start
			errs[i] = s.resizer.Resize(got[i], src, &gpuresize.Options{Method: methods[i%len(methods)]})
		})
	}
	close(start)
	group.Wait()
	threads, heap := usage()

	s.call = "concurrent calls"
	for i, m := range got {
		if errs[i] != nil || !bytes.Equal(m.Pix, want[i%len(want)].Pix) {
			s.failf("call %d, with %s, differs from the same call made alone; its error is %v", i, methods[i%len(methods)], errs[i])
		}
	}
	cores := runtime.GOMAXPROCS(0)
	if threads-threadsBefore > 32+2*cores {
		s.failf("%d calls started %d threads", callers, threads-threadsBefore)
	}
	if heap-heapBefore > int64(128+4*cores)<<20 {
		s.failf("%d calls grew the heap by %d MB", callers, (heap-heapBefore)>>20)
	}
}

// usage returns the threads and the heap that the runtime has taken from the system, which it keeps after a peak.
func usage() (threads int, heap int64) {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return pprof.Lookup("threadcreate").Count(), int64(stats.HeapSys)
}

// A monitoredImage detects calls that overlap in time, and calls outside its bounds.
type monitoredImage struct {
	draw.Image
	busy               atomic.Int32
	overlapped, strays atomic.Bool
}

func (w *monitoredImage) visit(x, y int) {
	if w.busy.Add(1) > 1 {
		w.overlapped.Store(true)
	}
	if !image.Pt(x, y).In(w.Bounds()) {
		w.strays.Store(true)
	}
	if x == w.Bounds().Min.X {
		runtime.Gosched() // gives another worker its chance, even on one core
	}
	w.busy.Add(-1)
}

func (w *monitoredImage) At(x, y int) color.Color {
	w.visit(x, y)
	return w.Image.At(x, y)
}

func (w *monitoredImage) Set(x, y int, c color.Color) {
	w.visit(x, y)
	w.Image.Set(x, y, c)
}

// serialAtAndSet expects the user's At and Set to be called from one goroutine at a time. Its images are large enough
// to be worth splitting among workers.
func serialAtAndSet(s *suite) {
	r := image.Rect(-5, 7, 295, 207)
	m := &monitoredImage{Image: image.NewRGBA64(r)}
	s.resize(RGBA.New(box(310, 220)), m, gpuresize.Options{})
	s.resize(m, RGBA.New(box(310, 220)), gpuresize.Options{})
	if m.overlapped.Load() {
		s.failf("At or Set was called from two goroutines at once")
	}
	if m.strays.Load() {
		s.failf("At or Set was called outside the bounds")
	}
}
