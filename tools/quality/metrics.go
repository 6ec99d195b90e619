package main

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const peak = 255

type plane struct {
	samples []float64
	width   int
}

// luma returns BT.601 luma in whole levels from 16 to 235, without a border, as papers on super-resolution measure it.
func luma(m *image.RGBA, border int) plane {
	r := m.Rect.Inset(border)
	p := plane{make([]float64, 0, r.Dx()*r.Dy()), r.Dx()}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			c := m.RGBAAt(x, y)
			p.samples = append(p.samples, math.Round(16+(65.481*float64(c.R)+128.553*float64(c.G)+24.966*float64(c.B))/peak))
		}
	}
	return p
}

func isFlat(p plane) bool { return slices.Min(p.samples) == slices.Max(p.samples) }

// psnr returns the peak signal-to-noise ratio in decibels. Equal planes count as off by one level in one sample, so that
// means and gains stay finite.
func psnr(a, b plane) float64 {
	return 20 * math.Log10(peak*math.Sqrt(float64(len(a.samples)))/max(floats.Distance(a.samples, b.samples, 2), 1))
}

// ssim returns the mean structural similarity, over every whole 11x11 Gaussian window of deviation 1.5.
func ssim(a, b plane) float64 {
	const c1, c2 = 0.01 * peak * 0.01 * peak, 0.03 * peak * 0.03 * peak
	meanA, meanB := windowMeans(a), windowMeans(b)
	aa, bb, ab := windowMeans(product(a, a)), windowMeans(product(b, b)), windowMeans(product(a, b))
	sum := 0.0
	for i := range meanA {
		cross, squares := meanA[i]*meanB[i], meanA[i]*meanA[i]+meanB[i]*meanB[i]
		sum += (2*cross + c1) * (2*(ab[i]-cross) + c2) / ((squares + c1) * (aa[i] + bb[i] - squares + c2))
	}
	return sum / float64(len(meanA))
}

func product(a, b plane) plane {
	return plane{floats.MulTo(make([]float64, len(a.samples)), a.samples, b.samples), a.width}
}

func windowMeans(p plane) []float64 {
	const radius, sigma = 5, 1.5
	var weights [2*radius + 1]float64
	for i := range weights {
		weights[i] = math.Exp(-float64((i-radius)*(i-radius)) / (2 * sigma * sigma))
	}
	floats.Scale(1/floats.Sum(weights[:]), weights[:])

	width, height := p.width-2*radius, len(p.samples)/p.width-2*radius
	means, down := make([]float64, width*height), make([]float64, p.width)
	for y := range height {
		clear(down)
		for i, weight := range weights {
			floats.AddScaled(down, weight, p.samples[(y+i)*p.width:][:p.width])
		}
		for i, weight := range weights {
			floats.AddScaled(means[y*width:][:width], weight, down[i:][:width])
		}
	}
	return means
}
