package main

import (
	"image"
	"runtime"
	"sync"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A variation changes one thing about the plain job.
type variation struct {
	name string
	vary func(b *bench, s jobSpec, j *job) func()
}

func withOptions(opts gpuresize.Options) func(*bench, jobSpec, *job) func() {
	return func(_ *bench, _ jobSpec, j *job) func() { return (&job{j.dst, j.src, opts}).runner(1) }
}

func withMethod(m gpuresize.Method) variation {
	return variation{"`" + m.String() + "`", withOptions(gpuresize.Options{Method: m})}
}

var variations = []variation{
	{"NRGBA, opaque", func(b *bench, s jobSpec, _ *job) func() {
		return b.job(jobSpec{conformance.NRGBA, s.from, s.to}).runner(1)
	}},
	{"NRGBA, translucent", func(b *bench, s jobSpec, _ *job) func() {
		j := b.job(jobSpec{conformance.NRGBA, s.from, s.to})
		pix := memoryOf(j.src)[0]
		for i := 0; i < len(pix); i += 4 {
			pix[i+3] = pix[i]
		}
		return j.runner(1)
	}},
	{"YCbCr420 to RGBA", func(b *bench, s jobSpec, j *job) func() {
		return (&job{dst: j.dst, src: b.job(jobSpec{conformance.YCbCr420, s.from, s.to}).src}).runner(1)
	}},
	{"linear light", withOptions(gpuresize.Options{Linear: true})},
	withMethod(gpuresize.Lanczos(3)),
	withMethod(gpuresize.Spline()),
	withMethod(gpuresize.Monotone()),
	withMethod(gpuresize.Sobel(1)),
	withMethod(gpuresize.Adaptive()),
	withMethod(gpuresize.Neural(gpuresize.AutoDenoise, 0)),
	withMethod(gpuresize.Neural(0.5, 0)),
	{"first call at a size", func(_ *bench, _ jobSpec, j *job) func() { return func() { j.runner(1)() } }},
}

// costsTable times each variation beside the plain job, at an exact ratio and at an awkward one.
func (b *bench) costsTable() {
	specs := []jobSpec{{conformance.RGBA, fullHD, fourK}, {conformance.RGBA, image.Pt(2203, 1237), image.Pt(3833, 2161)}}
	row := timing.Table("One thread, as a multiple of the time of `patch` on RGBA.",
		"Variation", specs[0].String(), specs[1].String())
	for _, v := range variations {
		if !b.rows.MatchString(v.name) {
			continue
		}
		cells := []string{v.name}
		for _, s := range specs {
			j := b.job(s)
			times := timing.Medians(b.rounds, v.vary(b, s, j), j.runner(1))
			cells = append(cells, timing.Ratio(times[0], times[1]))
		}
		row(cells...)
	}
}

// antiRingTable times anti-ringing beside the same call without it.
func (b *bench) antiRingTable() {
	row := timing.Table("One thread, anti-ringing at 1 and at 0.5, as a multiple of the plain call.",
		"Job", "`patch`, 1", "`patch`, 0.5", "`lanczos`, 1", "`lanczos`, 0.5")
	for _, s := range []jobSpec{
		{conformance.RGBA, fullHD, fourK},
		{conformance.RGBA, image.Pt(2203, 1237), image.Pt(3833, 2161)},
		{conformance.RGBA, hd, fullHD},
		{conformance.RGBA, fullHD, hd},
		{conformance.RGBA, fourK, hd},
		{conformance.Float1, hd, fullHD},
	} {
		if !b.rows.MatchString("Anti-ringing: " + s.String()) {
			continue
		}
		j, cells := b.job(s), []string{s.String()}
		for _, m := range []gpuresize.Method{{}, gpuresize.Lanczos(3)} {
			at := func(strength float64) func() {
				return (&job{j.dst, j.src, gpuresize.Options{Method: m, AntiRing: strength}}).runner(1)
			}
			times := timing.Medians(b.rounds, at(0), at(1), at(0.5))
			cells = append(cells, timing.Ratio(times[1], times[0]), timing.Ratio(times[2], times[0]))
		}
		row(cells...)
	}
}

var threadSpecs = []jobSpec{
	{conformance.RGBA, image.Pt(64, 64), image.Pt(128, 128)},
	{conformance.RGBA, hd, fullHD},
	{conformance.RGBA, fullHD, fourK},
	{conformance.RGBA, image.Pt(6072, 3415), image.Pt(12144, 6830)},
	{conformance.RGBA, fourK, hd},
	{conformance.YCbCr420, hd, fullHD},
}

// threadsTable times jobs on one thread and on all. It also shows how time grows with size: one job has ten times the
// pixels of the one before. The last column is the speed-up of jobs that share nothing, one on each thread. It is what
// the machine can give, which is little more than 1 while two virtual CPUs are hyperthreads of one core.
func (b *bench) threadsTable() {
	row := timing.Table("One thread and all, in ms, each beside its memory-bandwidth limit.",
		"Job", "one", "its limit", "all", "its limit", "speed-up", "of separate jobs")
	timeJob := func(s jobSpec, suffix string, m gpuresize.Method) {
		if name := s.String() + suffix; b.rows.MatchString("Threads: " + name) {
			j, all := b.job(s), runtime.GOMAXPROCS(0)
			j.opts.Method = m
			runs := []func(){j.runner(1), j.bandwidthLimit(1), j.runner(all), j.bandwidthLimit(all)}
			if len(memoryOf(j.dst)[0])*all <= maxSeparateBytes && suffix == "" {
				runs = append(runs, b.separateJobs(s, all))
			}
			times, separate := timing.Medians(b.rounds, runs...), ""
			if len(times) > 4 {
				separate = timing.Ratio(times[0]*time.Duration(all*separateRepeats), times[4])
			}
			cells := []string{name}
			for _, t := range times[:4] {
				cells = append(cells, timing.Milliseconds(t))
			}
			row(append(cells, timing.Ratio(times[0], times[2]), separate)...)
		}
	}
	for _, s := range threadSpecs {
		timeJob(s, "", gpuresize.Method{})
	}
	timeJob(jobSpec{conformance.RGBA, fullHD, fourK}, ", `neural`", gpuresize.Neural(0, 0))
}

const (
	// maxSeparateBytes leaves out the separate jobs whose destinations together would take too much memory.
	maxSeparateBytes = 512 << 20
	// separateRepeats is how often each separate job runs in one timing, so that starting its thread counts for less.
	separateRepeats = 4
)

// separateJobs returns a function that runs n copies of a job at once, each with its own images and thread.
func (b *bench) separateJobs(s jobSpec, n int) func() {
	runs := make([]func(), n)
	for i := range runs {
		runs[i] = b.job(s).runner(1)
	}
	return func() {
		var group sync.WaitGroup
		for _, run := range runs {
			group.Go(func() {
				for range separateRepeats {
					run()
				}
			})
		}
		group.Wait()
	}
}
