package main

import (
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// framesTable times each layout of video beside I420, which is image.YCbCr at 4:2:0.
func (b *bench) framesTable() {
	row := timing.Table("One thread, BT.709 in limited range, in ms. In brackets, as a multiple of the time of I420.",
		"Job", "I420", "NV12", "P010")
	for _, c := range []struct {
		toRGBA   bool
		from, to image.Point
	}{{true, hd, fullHD}, {true, fourK, hd}, {false, hd, fullHD}} {
		target := map[bool]string{true: "RGBA", false: "its own layout"}[c.toRGBA]
		name := fmt.Sprintf("Frames: %dx%d to %s at %dx%d", c.from.X, c.from.Y, target, c.to.X, c.to.Y)
		if !b.rows.MatchString(name) {
			continue
		}
		var runs []func()
		for _, kind := range []conformance.Type{conformance.YCbCr420, conformance.NV12, conformance.P010} {
			j := b.job(jobSpec{kind, c.from, c.to})
			if j.opts = (gpuresize.Options{Matrix: gpuresize.MatrixBT709, LimitedRange: true}); c.toRGBA {
				j.dst = image.NewRGBA(j.dst.Bounds())
			}
			runs = append(runs, j.runner(1))
		}
		times := timing.Medians(b.rounds, runs...)
		cells := []string{name, timing.Milliseconds(times[0])}
		for _, t := range times[1:] {
			cells = append(cells, fmt.Sprintf("%s (%s)", timing.Milliseconds(t), timing.Ratio(t, times[0])))
		}
		row(cells...)
	}
}
