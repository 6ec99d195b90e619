//go:build linux

package main

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"time"

	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

var fullHD = image.Pt(1920, 1080)

func (b *bench) speedTable() {
	row := timing.Table("The whole command, beside vips resize --kernel cubic; JPEG at quality 90",
		"Job", "gpuresize, ms", "vips, ms", "Times vips's speed", "File, kB", "vips's, kB", "Times image/png's")
	for _, job := range []struct {
		name, extension, vipsOptions string
		picture                      image.Image
		scale                        float64
	}{
		{"1920x1080 photo, PNG, 2x", ".png", "", b.mosaic(fullHD, 0), 2},
		{"1920x1080 drawing, PNG, 2x", ".png", "", drawing(fullHD), 2},
		{"1920x1080 screenshot, PNG, 2x", ".png", "", b.screenshot(fullHD), 2},
		// From quality 90 on, vips would keep full chroma, which is more work than we do.
		{"4000x3000 photo, JPEG, to 800 wide", ".jpg", "[Q=90,subsample-mode=on]", b.mosaic(image.Pt(4000, 3000), 0), 0.2},
	} {
		in, ours, theirs := "in"+job.extension, "ours"+job.extension, "vips"+job.extension
		save(in, job.picture)
		times := timing.Medians(b.rounds,
			runner(b.binary, fmt.Sprint(in, " ", ours, " --scale ", job.scale)),
			runner("vips", fmt.Sprint("resize ", in, " ", theirs, job.vipsOptions, " ", job.scale, " --kernel cubic")))
		size, ratio := timing.Must(os.Stat(ours)).Size(), ""
		if job.extension == ".png" {
			var standard bytes.Buffer
			timing.Check(png.Encode(&standard, load(ours)))
			ratio = fmt.Sprintf("%.2f", float64(size)/float64(standard.Len()))
		}
		row(job.name, timing.Milliseconds(times[0]), timing.Milliseconds(times[1]), timing.Ratio(times[1], times[0]),
			fmt.Sprint(size/1000), fmt.Sprint(timing.Must(os.Stat(theirs)).Size()/1000), ratio)
	}
}

func (b *bench) batchTable() {
	row := timing.Table("200 photos of 600x400 as one batch", "Job", "ms", "Cores busy", "Peak, MB")
	for _, job := range []struct{ name, format, flags string }{
		{"JPEG, to 200 wide", "jpg", "--width 200"},
		{"PNG, to 200 wide", "png", "--width 200"},
	} {
		timing.Check(os.Mkdir(job.format, 0o700))
		for i := range 200 {
			save(filepath.Join(job.format, fmt.Sprint(i, ".", job.format)), b.mosaic(image.Pt(600, 400), i))
		}
		wall, cpu, peak := b.repeat(0, job.format+" -o out "+job.flags)
		row(job.name, timing.Milliseconds(wall), timing.Ratio(cpu, wall), megabytes(peak))
	}
}

// repeat returns the command's median times, and its highest peak.
func (b *bench) repeat(status int, line string) (wall, cpu time.Duration, peak int64) {
	var walls, cpus []time.Duration
	for range max(b.rounds, 1) {
		u := measure(status, b.binary, line)
		walls, cpus, peak = append(walls, u.Wall), append(cpus, u.CPU), max(peak, u.Peak)
	}
	return timing.Median(walls), timing.Median(cpus), peak
}
