package main

import (
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// printFigures writes a Markdown table with a row for each method.
func printFigures(w io.Writer, coffee, camera image.Image) error {
	rows := []string{"| Method | `coffee.png`, dB | `camera.png`, dB | Halo |", "|---|---:|---:|---:|"}
	for _, m := range methods {
		row := fmt.Sprintf("| `%s` |", m)
		for _, photo := range []image.Image{coffee, camera} {
			decibels, err := roundTripPSNR(photo, m)
			if err != nil {
				return err
			}
			row += fmt.Sprintf(" %.2f |", decibels)
		}
		excess, err := overshoot(m)
		if err != nil {
			return err
		}
		rows = append(rows, fmt.Sprintf("%s %.1f%% |", row, 100*excess))
	}
	_, err := fmt.Fprintln(w, strings.Join(rows, "\n"))
	return err
}

// roundTripPSNR halves the photo with Keys, enlarges that again with m, and returns the peak signal-to-noise ratio of the
// result over its 8-bit colour channels.
func roundTripPSNR(photo image.Image, m gpuresize.Method) (float64, error) {
	half, err := halve(photo)
	if err != nil {
		return 0, err
	}
	doubled := image.NewRGBA(photo.Bounds())
	if err := cpu.Resize(doubled, half, &gpuresize.Options{Method: m}); err != nil {
		return 0, err
	}
	return psnr(photo, doubled), nil
}

func halve(photo image.Image) (image.Image, error) {
	half := image.NewRGBA(image.Rectangle{Max: photo.Bounds().Size().Div(2)})
	return half, cpu.Resize(half, photo, &gpuresize.Options{Method: gpuresize.Keys(-0.5)})
}

func psnr(want, got image.Image) float64 {
	squared := func(a, b uint32) float64 {
		difference := (float64(a) - float64(b)) / math.MaxUint16
		return difference * difference
	}
	r, sum := want.Bounds(), 0.0
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			r0, g0, b0, _ := want.At(x, y).RGBA()
			r1, g1, b1, _ := got.At(x, y).RGBA()
			sum += squared(r0, r1) + squared(g0, g1) + squared(b0, b1)
		}
	}
	return -10 * math.Log10(sum/float64(3*r.Dx()*r.Dy()))
}

// overshoot returns how far m overshoots a step from 0 to 1. Both axes grow, since adaptive is otherwise patch.
func overshoot(m gpuresize.Method) (float64, error) {
	const side, zoom = 16, 64
	samples := slices.Concat(make([]float32, side), slices.Repeat([]float32{1}, side))
	step := &gpuresize.FloatImage{Pix: samples, Stride: len(samples), Rect: box(0, 0, len(samples), 1), Channels: 1}
	enlarged, err := gpuresize.NewFloatImage(box(0, 0, zoom*len(samples), zoom), 1)
	if err != nil {
		return 0, err
	}
	if err := cpu.Resize(enlarged, step, &gpuresize.Options{Method: m}); err != nil {
		return 0, err
	}
	return max(float64(slices.Max(enlarged.Pix))-1, 0), nil
}
