package main

import (
	"bytes"
	"fmt"
	"image"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/tools/internal/photo"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

var (
	hd     = image.Pt(1280, 720)
	fullHD = image.Pt(1920, 1080)
	fourK  = image.Pt(3840, 2160)
)

// A job is a source and the destination that it is to fill.
type job struct {
	dst, src image.Image
	opts     gpuresize.Options
}

// A jobSpec is the types and sizes of a job.
type jobSpec struct {
	kind     conformance.Type
	from, to image.Point
}

func (s jobSpec) String() string {
	return fmt.Sprintf("%s, %dx%d to %dx%d", s.kind, s.from.X, s.from.Y, s.to.X, s.to.Y)
}

func (b *bench) job(s jobSpec) *job {
	j := &job{dst: s.kind.New(image.Rectangle{Max: s.to}), src: s.kind.New(image.Rectangle{Max: s.from})}
	timing.Check(cpu.Resize(j.src, photo.Tile(b.photo, s.from), nil))
	return j
}

// runner returns a function that runs the job on the given number of threads, with a Resizer of its own.
func (j *job) runner(threads int) func() {
	r := cpu.New(cpu.Config{Threads: threads})
	return func() { timing.Check(r.Resize(j.dst, j.src, &j.opts)) }
}

// bandwidthLimit returns a function that only reads the source and fills the destination. Its time is the limit that
// memory bandwidth sets for any resizer.
func (j *job) bandwidthLimit(threads int) func() {
	part := func(i int) {
		chunk := func(all []byte) []byte { return all[i*len(all)/threads : (i+1)*len(all)/threads] }
		for _, memory := range memoryOf(j.src) {
			bytes.Count(chunk(memory), []byte{0})
		}
		for _, memory := range memoryOf(j.dst) {
			clear(chunk(memory))
		}
	}
	return func() {
		var others sync.WaitGroup
		for i := 1; i < threads; i++ {
			others.Go(func() { part(i) })
		}
		part(0)
		others.Wait()
	}
}

func memoryOf(m image.Image) (blocks [][]byte) {
	for _, p := range planesOf(m) {
		blocks = append(blocks, p.Pix)
	}
	return blocks
}

// planesOf returns the memory of an image: three planes for YCbCr, and one for the other types.
func planesOf(m image.Image) []pixel.Plane {
	im := new(pixel.Image)
	timing.Check(im.Inspect(m, "image", gpuresize.SitingCenter))
	if im.IsYCbCr() {
		return []pixel.Plane{im.Component(0), im.Component(1), im.Component(2)}
	}
	return []pixel.Plane{im.Source()}
}
