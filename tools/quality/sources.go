package main

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/jpeg"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

// A sourceKind is a way in which a small picture comes about.
type sourceKind struct {
	name     string
	shrink   gpuresize.Options
	aliasing float64
	// quality is that of a JPEG, or 0.
	quality int
}

var sourceKinds = []sourceKind{
	{name: "clean"},
	{name: "box", shrink: gpuresize.Options{Method: gpuresize.Area()}, aliasing: 0.5},
	{name: "aliased", shrink: gpuresize.Options{NoAntialias: true}, aliasing: 1},
	{name: "JPEG 90", quality: 90},
	{name: "JPEG 75", quality: 75},
	{name: "JPEG 50", quality: 50},
}

// source returns the small picture, and the method "neural" with the parameters that suit it.
func (k sourceKind) source(truth *image.Gray, scale int) (image.Image, gpuresize.Method, error) {
	small := image.NewGray(image.Rectangle{Max: truth.Rect.Size().Div(scale)})
	if err := cpu.Resize(small, truth, &k.shrink); err != nil || k.quality == 0 {
		return small, gpuresize.Neural(0, k.aliasing), err
	}
	var file bytes.Buffer
	encodeErr := jpeg.Encode(&file, small, &jpeg.Options{Quality: k.quality})
	decoded, err := jpeg.Decode(&file)
	return decoded, gpuresize.Neural(neural.DenoiseFor(float64(k.quality)), k.aliasing), cmp.Or(encodeErr, err)
}

func levels(m *image.Gray, border int) plane {
	r := m.Rect.Inset(border)
	p := plane{width: r.Dx()}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for _, v := range m.Pix[m.PixOffset(r.Min.X, y):][:r.Dx()] {
			p.samples = append(p.samples, float64(v))
		}
	}
	return p
}

// gains returns the mean gains of "adaptive" and "neural" over "patch", on the photos in grey.
func (k sourceKind) gains(photos []*image.RGBA, scale int) (gains [2]float64, err error) {
	for _, m := range photos {
		r := image.Rectangle{Max: m.Rect.Size().Div(scale).Mul(scale)}
		truth, restored := image.NewGray(r), image.NewGray(r)
		if err := cpu.Resize(truth, m.SubImage(r), nil); err != nil {
			return gains, err
		}
		small, suited, err := k.source(truth, scale)
		if err != nil {
			return gains, err
		}
		var scores [3]float64
		for i, method := range []gpuresize.Method{gpuresize.Adaptive(), suited, gpuresize.Patch(1)} {
			if err := cpu.Resize(restored, small, &gpuresize.Options{Method: method}); err != nil {
				return gains, err
			}
			scores[i] = psnr(levels(truth, scale), levels(restored, scale))
		}
		for i := range gains {
			gains[i] += (scores[i] - scores[2]) / float64(len(photos))
		}
	}
	return gains, nil
}

// printSources prints the gains for each scale and kind of source.
func printSources(photos []*image.RGBA) error {
	columns := []string{"Scale"}
	for _, k := range sourceKinds {
		columns = append(columns, k.name)
	}
	row := timing.Table("Gain in dB over patch of neural, and in brackets of adaptive.", columns...)
	for _, scale := range scales {
		cells := []string{fmt.Sprintf("%dx", scale)}
		for _, k := range sourceKinds {
			gains, err := k.gains(photos, scale)
			if err != nil {
				return err
			}
			cells = append(cells, fmt.Sprintf("%+.2f (%+.2f)", gains[1], gains[0]))
		}
		row(cells...)
	}
	return nil
}
