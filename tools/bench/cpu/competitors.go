package main

import (
	"fmt"
	"image"
	"runtime"

	"github.com/disintegration/imaging"
	"golang.org/x/image/draw"

	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A competitor is another library's resizer, ready to do one job, with its plans made and its memory allocated where it
// allows that.
type competitor struct {
	run    func()
	result func() []channel
}

// planar returns a competitor that resizes each channel separately. Splitting the channels and joining them is not
// counted in its time.
func planar(j *job, prepare func(dst, src channel) func()) competitor {
	dst, src := split(j.dst), split(j.src)
	runs := make([]func(), len(dst))
	for i := range runs {
		clear(dst[i].pix)
		runs[i] = prepare(dst[i], src[i])
	}
	return competitor{func() {
		for _, run := range runs {
			run()
		}
	}, func() []channel { return dst }}
}

func xDraw(j *job) competitor {
	dst, from := image.NewRGBA(j.dst.Bounds()), j.src.Bounds()
	scaler := draw.CatmullRom.NewScaler(dst.Rect.Dx(), dst.Rect.Dy(), from.Dx(), from.Dy())
	return competitor{func() { scaler.Scale(dst, dst.Rect, j.src, from, draw.Src, nil) }, func() []channel { return split(dst) }}
}

func disintegration(j *job) competitor {
	var dst image.Image
	size := j.dst.Bounds().Size()
	return competitor{
		func() { dst = imaging.Resize(j.src, size.X, size.Y, imaging.CatmullRom) },
		func() []channel { return split(dst) },
	}
}

var competitorSpecs = []jobSpec{
	{conformance.RGBA, fullHD, fourK},
	{conformance.RGBA, hd, fullHD},
	{conformance.RGBA, image.Pt(1277, 719), image.Pt(2999, 1693)},
	{conformance.RGBA, fourK, hd},
	{conformance.RGBA, image.Pt(4000, 3000), image.Pt(400, 300)},
	{conformance.RGBA, image.Pt(3001, 2003), image.Pt(1999, 1331)},
	{conformance.Gray, fullHD, fourK},
	{conformance.Gray, image.Pt(1277, 719), image.Pt(2999, 1693)},
	{conformance.Gray, fourK, hd},
	{conformance.YCbCr420, fullHD, fourK},
	{conformance.YCbCr420, image.Pt(4000, 3000), image.Pt(800, 600)},
	{conformance.Gray16, fullHD, fourK},
	{conformance.RGBA64, fullHD, fourK},
	{conformance.RGBA64, image.Pt(1277, 719), image.Pt(2999, 1693)},
	{conformance.Gray16, fourK, hd},
	{conformance.RGBA64, image.Pt(3001, 2003), image.Pt(1999, 1331)},
	{conformance.RGBA64, image.Pt(4000, 3000), image.Pt(400, 300)},
	{conformance.Float1, fullHD, fourK},
	{conformance.Float4, fullHD, fourK},
	{conformance.Float4, image.Pt(1277, 719), image.Pt(2999, 1693)},
	{conformance.Float1, image.Pt(3001, 2003), image.Pt(1999, 1331)},
	{conformance.Float4, fourK, hd},
}

func (b *bench) competitorsTable(zimgOnly bool) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // imaging takes as many threads as there are
	columns := []string{"Job", "gpuresize", "bandwidth limit", "zimg", "swscale", "x/image/draw", "imaging"}
	if zimgOnly {
		columns = columns[:4]
	}
	row := timing.Table("One thread, Catmull-Rom, in ms. In brackets, how many times as fast gpuresize is.", columns...)
	for _, s := range competitorSpecs {
		if !b.rows.MatchString(s.String()) {
			continue
		}
		competitors := []func(*job) competitor{zimgLimited, zimgFull, swscale, xDraw, disintegration}
		switch {
		case zimgOnly:
			competitors = competitors[:2]
		case s.kind != conformance.RGBA:
			competitors = competitors[:3]
		}
		j := b.job(s)
		runs := []func(){j.runner(1), j.bandwidthLimit(1)}
		runs[0]()
		want := split(j.dst)
		for i, prepare := range competitors {
			e := prepare(j)
			e.run()
			if err := samePicture(e.result(), want); err != nil {
				timing.Check(fmt.Errorf("%s: competitor %d makes a different picture: %w", s, i+1, err))
			}
			runs = append(runs, e.run)
		}
		times := timing.Medians(b.rounds, runs...)
		times[3] = min(times[2], times[3]) // zimg's faster range
		cells := []string{s.String(), timing.Milliseconds(times[0]), timing.Milliseconds(times[1]), "", "", "", ""}
		for i, t := range times[3:] {
			cells[3+i] = fmt.Sprintf("%s (%s)", timing.Milliseconds(t), timing.Ratio(t, times[0]))
		}
		row(cells[:len(columns)]...)
	}
}
