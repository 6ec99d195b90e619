package main

import (
	"cmp"
	"image"
	"time"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// methods lists what is compared, the baseline for gains first. It leaves out keys, which makes the same picture as
// patch, and area, which makes that of nearest at whole ratios.
var methods = []gpuresize.Method{
	gpuresize.Patch(1),
	gpuresize.Neural(gpuresize.AutoDenoise, 0),
	gpuresize.Adaptive(),
	gpuresize.Lanczos(3),
	gpuresize.Spline(),
	gpuresize.Monotone(),
	gpuresize.Sobel(1),
	gpuresize.Mitchell(1.0/3, 1.0/3),
	gpuresize.Bilinear(),
	gpuresize.Nearest(),
}

var scales = []int{2, 3, 4}

const (
	// minSide is the shortest side that a photo may have. It leaves room for SSIM's window inside the border, at every scale.
	minSide = 24
	rounds  = 5
)

// A score holds a method's means over the photos.
type score struct {
	method           gpuresize.Method
	psnr, gain, ssim float64
	time             time.Duration
}

// A trial is a photo cropped to a multiple of the scale, its shrunk copy, and a buffer to enlarge that again.
type trial struct {
	truth           plane
	small, restored *image.RGBA
}

func newTrial(m *image.RGBA, scale int) (trial, error) {
	size := m.Rect.Size().Div(scale)
	cropped := &image.RGBA{Pix: m.Pix, Stride: m.Stride, Rect: image.Rectangle{Max: size.Mul(scale)}}
	t := trial{luma(cropped, scale), image.NewRGBA(image.Rectangle{Max: size}), image.NewRGBA(cropped.Rect)}
	return t, cpu.Resize(t.small, cropped, &gpuresize.Options{Method: gpuresize.Keys(-0.5)})
}

// measure returns a score for each of the methods.
func measure(photos []*image.RGBA, scale int) (scores []score, err error) {
	trials := make([]trial, len(photos))
	for i, m := range photos {
		if trials[i], err = newTrial(m, scale); err != nil {
			return nil, err
		}
	}
	resizer, runs := cpu.New(cpu.Config{Threads: 1}), make([]func(), len(methods))
	for i, m := range methods {
		opts := &gpuresize.Options{Method: m}
		runs[i] = func() {
			for _, t := range trials {
				err = cmp.Or(err, resizer.Resize(t.restored, t.small, opts))
			}
		}
		runs[i]()
		s := score{method: m}
		for _, t := range trials {
			got := luma(t.restored, scale)
			s.psnr += psnr(t.truth, got) / float64(len(trials))
			s.ssim += ssim(t.truth, got) / float64(len(trials))
		}
		scores = append(scores, s)
	}
	for i, median := range timing.Medians(rounds, runs...) {
		scores[i].gain, scores[i].time = scores[i].psnr-scores[0].psnr, median/time.Duration(len(trials))
	}
	return scores, err
}
