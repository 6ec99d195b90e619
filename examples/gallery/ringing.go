package main

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// The heights of a made-up plateau above a plain, in metres.
const plain, plateau = 100, 200

// terrain returns the plateau, with a hole across its cliff.
func terrain() *gpuresize.FloatImage {
	const width, height = 24, 16
	m := &gpuresize.FloatImage{Pix: make([]float32, width*height), Stride: width, Rect: box(0, 0, width, height), Channels: 1}
	for i := range m.Pix {
		x, y := float64(i%width), float64(i/width)
		switch {
		case math.Hypot(x-17, y-3.5) < 2.3:
			m.Pix[i] = float32(math.NaN())
		case math.Hypot((x-11.5)/1.4, y-7.5) < 5:
			m.Pix[i] = plateau
		default:
			m.Pix[i] = plain
		}
	}
	return m
}

// ringing enlarges the terrain with anti-ringing off and on. Under each map is its profile along the middle row.
func ringing() *sheet {
	const zoom, profileHeight = 12, 120
	src := terrain()
	size := src.Rect.Size().Mul(zoom)
	s := newSheet(3*(size.X+margin)+margin, 2*labelHeight+size.Y+profileHeight+margin)
	for i, c := range []struct {
		name string
		opts gpuresize.Options
	}{
		{"the grid", gpuresize.Options{Method: gpuresize.Nearest()}},
		{"lanczos", gpuresize.Options{Method: gpuresize.Lanczos(3)}},
		{"lanczos, --anti-ring 1", gpuresize.Options{Method: gpuresize.Lanczos(3), AntiRing: 1}},
	} {
		heights := &gpuresize.FloatImage{Pix: make([]float32, size.X*size.Y), Stride: size.X, Channels: 1}
		heights.Rect.Max = size
		c.opts.NoData = gpuresize.NoDataValue(math.NaN())
		s.err = cmp.Or(s.err, cpu.Resize(heights, src, &c.opts))
		area := box(margin+i*(size.X+margin), labelHeight, size.X, size.Y)
		profile := box(area.Min.X, area.Max.Y+labelHeight, size.X, profileHeight)
		for k, h := range heights.Pix {
			s.SetRGBA(area.Min.X+k%size.X, area.Min.Y+k/size.X, heightColor(float64(h)))
		}
		s.plot(profile, heights.Pix[size.Y/2*size.X:][:size.X])
		valid := slices.DeleteFunc(heights.Pix, func(h float32) bool { return math.IsNaN(float64(h)) })
		s.label(area, c.name)
		s.label(profile, fmt.Sprintf("from %.0f to %.0f m", slices.Min(valid), slices.Max(valid)))
	}
	return s
}

// heightColor is grey within the terrain's range, turns blue below it and red above it, and is black in a hole.
func heightColor(h float64) color.RGBA {
	if math.IsNaN(h) {
		return color.RGBA{A: 0xff}
	}
	inRange := min(max(h, plain), plateau)
	grey, excess, tint := 20+inRange, min(math.Abs(h-inRange)/10, 1), [3]float64{0xe0, 0x30, 0x20}
	if h < plain {
		tint = [3]float64{0x20, 0x60, 0xff}
	}
	mix := func(c int) uint8 { return uint8(grey + excess*(tint[c]-grey) + 0.5) }
	return color.RGBA{R: mix(0), G: mix(1), B: mix(2), A: 0xff}
}

// plot fills the area under a row of heights, from 70 m to 230 m. Its edge is antialiased.
func (s *sheet) plot(r image.Rectangle, heights []float32) {
	const lowest, highest = 70, 230
	under := background.C.(color.RGBA)
	for x, h := range heights {
		c, top := heightColor(float64(h)), (float64(h)-lowest)/(highest-lowest)*float64(r.Dy())
		for y := range r.Dy() {
			mix := func(a, b uint8) uint8 {
				return uint8(float64(a) + min(max(top-float64(y), 0), 1)*(float64(b)-float64(a)) + 0.5)
			}
			s.SetRGBA(r.Min.X+x, r.Max.Y-1-y, color.RGBA{R: mix(under.R, c.R), G: mix(under.G, c.G), B: mix(under.B, c.B), A: 0xff})
		}
	}
}
