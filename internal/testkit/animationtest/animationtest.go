// Package animationtest generates images and animations for the tests of codecs, and compares them. All of it is in
// animationtest.go.
package animationtest

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"io"
	"math"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// Section returns a reader of data, in the form that the codecs open.
func Section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// Clone returns a copy of m.
func Clone(m *image.NRGBA) *image.NRGBA {
	return &image.NRGBA{Pix: slices.Clone(m.Pix), Stride: m.Stride, Rect: m.Rect}
}

// Play returns an iterator over a list of frames.
func Play(list []animation.Frame) animation.Frames {
	return func(yield func(animation.Frame, error) bool) {
		for _, frame := range list {
			if !yield(frame, nil) {
				return
			}
		}
	}
}

// Collect returns copies of all frames.
func Collect(t require.TestingT, frames animation.Frames) (list []animation.Frame) {
	for frame, err := range frames {
		require.NoError(t, err)
		list = append(list, animation.Frame{Image: Clone(frame.Image), Delay: frame.Delay})
	}
	return list
}

// Draw generates random frames that each paint a few rectangles, in the given colours, over the one before.
func Draw(t *rapid.T, colors []color.NRGBA) (list []animation.Frame) {
	m := image.NewNRGBA(image.Rect(0, 0, rapid.IntRange(1, 12).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height")))
	paint := func(r image.Rectangle) { Fill(m, r, rapid.SampledFrom(colors).Draw(t, "colour")) }
	place := func() int { return rapid.IntRange(0, 12).Draw(t, "place") }
	paint(m.Rect)
	for range rapid.IntRange(2, 6).Draw(t, "frames") {
		for range rapid.IntRange(0, 3).Draw(t, "rectangles") {
			paint(image.Rect(place(), place(), place(), place()))
		}
		delay := time.Duration(rapid.IntRange(0, 300).Draw(t, "delay")) * 10 * time.Millisecond
		list = append(list, animation.Frame{Image: Clone(m), Delay: delay})
	}
	return list
}

// Fill paints the part of r that lies in m.
func Fill(m *image.NRGBA, r image.Rectangle, c color.NRGBA) {
	draw.Draw(m, r, image.NewUniform(c), image.Point{}, draw.Src)
}

// Scene returns an opaque picture of many colours, with gradients, and with ripples and edges in all directions.
func Scene(width, height int) *image.NRGBA {
	m := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			ripple := 30 * math.Sin(math.Hypot(float64(x%96-48), float64(y%96-48))*0.7)
			if (x/23+y/17)%3 == 0 {
				ripple = math.Copysign(40, ripple)
			}
			level := func(slope float64) uint8 { return uint8(50 + 150*slope + ripple) }
			across, down := float64(x)/float64(max(width, 64)), float64(y)/float64(max(height, 64))
			m.SetNRGBA(x, y, color.NRGBA{R: level(across), G: level(down), B: level(1 - across*down), A: 255})
		}
	}
	return m
}

// PSNR compares the colours of two images of one size, in decibels.
func PSNR(a, b *image.NRGBA) float64 {
	sum := 0.0
	for i := range a.Pix {
		if d := float64(a.Pix[i]) - float64(b.Pix[i]); i%4 != 3 {
			sum += d * d
		}
	}
	return 10 * math.Log10(255*255*float64(len(a.Pix)/4*3)/sum)
}
