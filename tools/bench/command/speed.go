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
	row := timing.Table("The whole command, beside vips resize --kernel cubic",
		"Job", "gpuresize, ms", "vips, ms", "Times vips's speed", "File, kB", "vips's, kB", "Times image/png's")
	for _, job := range []struct {
		name    string
		picture image.Image
	}{
		{"1920x1080 photo, PNG, 2x", b.mosaic(fullHD, 0)},
		{"1920x1080 drawing, PNG, 2x", drawing(fullHD)},
		{"1920x1080 screenshot, PNG, 2x", b.screenshot(fullHD)},
	} {
		save("in.png", job.picture)
		times := timing.Medians(b.rounds,
			runner(b.binary, "in.png ours.png --scale 2"), runner("vips", "resize in.png vips.png 2 --kernel cubic"))
		var standard bytes.Buffer
		timing.Check(png.Encode(&standard, load("ours.png")))
		row(job.name, timing.Milliseconds(times[0]), timing.Milliseconds(times[1]), timing.Ratio(times[1], times[0]),
			kilobytes("ours.png"), kilobytes("vips.png"), fmt.Sprintf("%.2f", float64(fileSize("ours.png"))/float64(standard.Len())))
	}
}

func (b *bench) thumbnailTable() {
	row := timing.Table("JPEG thumbnails at quality 90, beside vipsthumbnail",
		"Job", "gpuresize, ms", "vips, ms", "Times vips's speed", "File, kB", "vips's, kB", "dB from a full decode")
	// From quality 90 on, vips would keep full chroma, which is more work than we do.
	const vipsOptions = "Q=90,subsample-mode=on"
	save("plain.jpg", b.mosaic(image.Pt(4000, 3000), 0))
	save("turned.jpg", b.mosaic(image.Pt(4032, 3024), 0))
	turn("turned.jpg")
	runner("vips", "copy plain.jpg progressive.jpg[interlace,strip,"+vipsOptions+"]")()
	for _, job := range []struct {
		name, file string
		side       int
	}{
		{"4000x3000, to fit 800", "plain.jpg", 800},
		{"4032x3024 with orientation 6, to fit 500", "turned.jpg", 500},
		{"4000x3000, progressive, to fit 400", "progressive.jpg", 400},
	} {
		ours := func(rest string) func() {
			return runner(b.binary, fmt.Sprintf("%s --size %dx%[2]d --fit contain %s", job.file, job.side, rest))
		}
		times := timing.Medians(b.rounds,
			ours("ours.jpg"), runner("vipsthumbnail", fmt.Sprintf("%s --size %d -o vips.jpg[%s]", job.file, job.side, vipsOptions)))
		ours("reduced.png")()
		ours("full.png --full-decode")()
		row(job.name, timing.Milliseconds(times[0]), timing.Milliseconds(times[1]), timing.Ratio(times[1], times[0]),
			kilobytes("ours.jpg"), kilobytes("vips.jpg"), fmt.Sprintf("%.1f", psnr(load("reduced.png"), load("full.png"))))
	}
}

func fileSize(path string) int64 { return timing.Must(os.Stat(path)).Size() }

func kilobytes(path string) string { return fmt.Sprint(fileSize(path) / 1000) }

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
