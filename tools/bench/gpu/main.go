// Gpu times the shaders from texture to texture, beside a plain bicubic shader and a copy, and prints the tables of
// docs/performance.md. Run it from the tools folder. It needs no display, and takes a hardware GPU if there is one.
// Start with main.go; device.go holds the OpenGL calls, and fragment.go the steps without compute shaders.
//
// That page's fetches and bytes are calculated for doubling RGBA8. An invocation that writes a strip of 32 rows with a kernel of
// n taps filters 16 + n source rows. Each takes n fetches for one column, or up to four taps n + 1 for two. The patch pass
// reads 18 rows of three nodes for two columns, which is 3.4 fetches for each output. A node is the source's texel and three of
// derivatives. Those are RGBA8, or RGBA16 for spline and adaptive, which has a fourth for its corrections. The bytes are the
// source once, the derivatives out and back, and the output. Of neural's, 256 are the state between its stages. That is 17 MB
// for a tile, so a GPU with a larger cache need not move it all.
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"image"
	"log"
	"regexp"
	"slices"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
	"github.com/gpuresize/gpuresize/tools/internal/photo"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

var (
	//go:embed plain.comp
	plainShader string
	//go:embed plain.glsl
	plainFilter string
	//go:embed copy.comp
	copyShader string
)

// A step is one row of the table.
type step struct {
	name string
	run  func()
	// cpuOptions, unless nil, make the CPU back end produce the picture that the step must produce.
	cpuOptions *gpuresize.Options
}

func main() {
	log.SetFlags(0)
	rounds, rows := flag.Int("rounds", 15, "timed rounds for each step"), regexp.MustCompile("")
	flag.TextVar(rows, "rows", rows, "a `pattern` for the steps to run beside the plain shader")
	flag.Parse()
	src := photo.Tile(timing.Must(photo.Load(photo.Sample)), image.Pt(1920, 1080))
	var device engine.Device
	thread := timing.Must(glcontext.Start(true, func(d engine.Device) error {
		device = d
		return nil
	}))
	defer thread.Close()
	fmt.Printf("\n%s; %s\n", thread.Renderer(), timing.Machine())
	thread.Do(func() {
		from, to := newPicture(src), newPicture(image.NewRGBA(image.Rect(0, 0, 3840, 2160)))
		from.upload()
		r := timing.Must(gpu.New(gpu.Config{}))
		run := func(title string, all []step) {
			chosen := slices.Concat(all[:1], slices.DeleteFunc(all[1:], func(s step) bool { return !rows.MatchString(s.name) }))
			for _, s := range chosen {
				timing.Check(s.verify(to, from))
			}
			printTable(title, chosen, *rounds)
		}
		run("Compute shaders", steps(r, to, from))
		run("Fragment shaders", fragmentSteps(device, r, to, from))
	})
}

// steps returns the table's rows. The first is the baseline that the others are measured against.
func steps(r *gpu.Resizer, dst, src *picture) []step {
	surface := timing.Must(r.NewSurface(src.Texture, nil))
	all := []step{
		{"plain shader, 16 fetches", baseline(plainShader+plainFilter, dst, src), &gpuresize.Options{Edge: gpuresize.EdgeClamp}},
		{"copy shader, 1 fetch", baseline(copyShader, dst, src), &gpuresize.Options{Method: gpuresize.Nearest()}},
		{"upload", src.upload, nil},
		{"`patch`, derivative pass", func() { timing.Check(surface.Update()) }, nil},
		{"`patch`, patch pass", func() { timing.Check(surface.Draw(dst.Texture, gpuresize.Crop{})) }, &gpuresize.Options{}},
		{"readback", dst.download, nil},
	}
	for _, spec := range method.Named() {
		opts := &gpuresize.Options{Method: gpuresize.Method(spec)}
		run := func() { timing.Check(r.ResizeTexture(dst.Texture, src.Texture, opts)) }
		all = append(all, step{"`" + opts.Method.String() + "`", run, opts})
	}
	return all
}

// verify compares a step's output with the CPU's, so that a step cannot be fast by being wrong.
func (s step) verify(dst, src *picture) error {
	if s.cpuOptions == nil {
		return nil
	}
	clear(dst.memory.Pix)
	dst.upload()
	s.run()
	dst.download()
	want := image.NewRGBA(dst.memory.Rect)
	if err := cpu.Resize(want, src.memory, s.cpuOptions); err != nil {
		return err
	}
	// Each back end may be a level from the reference, and with a network two.
	const tolerance = 4
	for i, got := range dst.memory.Pix {
		if off := int(got) - int(want.Pix[i]); max(off, -off) > tolerance {
			return fmt.Errorf("%s: byte %d is %d, and %d on the CPU", s.name, i, got, want.Pix[i])
		}
	}
	return nil
}

func printTable(title string, steps []step, rounds int) {
	timers, runs := make([][]time.Duration, len(steps)), make([]func(), len(steps))
	for i, s := range steps {
		runs[i] = func() { timers[i] = append(timers[i], deviceTime(s.run)) }
	}
	clocks := timing.Medians(rounds, runs...)
	row := timing.Table(title+", RGBA8, 1920x1080 to 3840x2160, in ms.",
		"Step", "timer query", "wall clock", "times the plain shader")
	plain := timing.Median(timers[0])
	for i, s := range steps {
		timer := timing.Median(timers[i])
		row(s.name, timing.Milliseconds(timer), timing.Milliseconds(clocks[i]), timing.Ratio(timer, plain))
	}
}
