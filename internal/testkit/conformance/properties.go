package conformance

import (
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// The checks in this file need no reference, so they would also catch a fault that it shared with a back end.

func constants(s *suite) {
	random := newRandom(13)
	sizes := []image.Rectangle{box(1, 1), box(2, 3), box(7, 5), box(19, 2), box(37, 11)}
	for _, m := range allMethods() {
		for _, t := range []Type{Gray, Gray16, RGBA, NRGBA, RGBA64, YCbCr420} {
			for _, edge := range edgesOf(m) {
				color := [4]float64{random.Float64(), random.Float64(), random.Float64(), pick(random, []float64{0.02, 0.6, 1})}
				flat := func(_, _, c int) float64 { return color[c] }
				from, to := pick(random, sizes), pick(random, sizes)
				opts := gpuresize.Options{Method: m, Edge: edge, Grid: pick(random, grids[:])}
				opts.Linear = (t == Gray || t == RGBA || t == NRGBA) && random.IntN(3) == 0
				if !s.skipCase(6) {
					s.matchesImage(s.resize(t.New(to), paint(t.New(from), flat), opts), paint(t.New(to), flat), 0)
				}
			}
		}
	}
}

// copies expects every bit back from an axis with a step of 1, even from a kernel that blurs.
func copies(s *suite) {
	for _, t := range []Type{Gray, Gray16, RGBA, RGBA64, Float1, Float3, YCbCr420} {
		src := t.Noise(box(20, 12), 14)
		for _, m := range allMethods() {
			if s.skipCase(3) {
				continue
			}
			s.matchesImage(s.resize(t.New(box(20, 12)), src, gpuresize.Options{Method: m}), src, 0)
			crop := gpuresize.Options{Method: m, Crop: gpuresize.Crop{X: 4, Y: 2, Width: 10, Height: 8}}
			s.matchesImage(s.resize(t.New(box(10, 8)), src, crop), subImage(src, image.Rect(4, 2, 14, 10)), 0)
		}
	}
}

// refined resizes on the corners grid, with each source step cut into parts.
func (s *suite) refined(t Type, src image.Image, parts int, opts gpuresize.Options) image.Image {
	size := src.Bounds().Size()
	opts.Grid = gpuresize.GridCorners
	return s.resize(t.New(box((size.X-1)*parts+1, (size.Y-1)*parts+1)), src, opts)
}

func interpolation(s *suite) {
	methods := []gpuresize.Method{
		gpuresize.Patch(1), gpuresize.Patch(3), gpuresize.Sobel(1), gpuresize.Spline(), gpuresize.Monotone(),
		gpuresize.Keys(-0.75), gpuresize.Mitchell(0, 0.3), gpuresize.Lanczos(3), gpuresize.Bilinear(), gpuresize.Area(),
		gpuresize.Nearest(), hann,
	}
	for t, tolerance := range map[Type]float64{Gray: 0, RGBA: 0, Float1: toleranceFloat} {
		src := t.Noise(box(9, 7), 15)
		samples := reference.Read(src).Planes
		for _, m := range methods {
			s.each(s.refined(t, src, 3, gpuresize.Options{Method: m}), func(x, y, c int, v float64) string {
				if x%3 != 0 || y%3 != 0 {
					return ""
				}
				return near(v, samples[c].At(x/3, y/3), tolerance)
			})
		}
	}
}

// rearranged returns an image whose pixel (x, y) is the one of m that from names.
func rearranged(t Type, m image.Image, size image.Point, from func(x, y int) (int, int)) image.Image {
	planes := reference.Read(m).Planes
	return paint(t.New(image.Rectangle{Max: size}), func(x, y, c int) float64 { return planes[c].At(from(x, y)) })
}

func flipped(t Type, m image.Image, alongX, alongY bool) image.Image {
	size := m.Bounds().Size()
	return rearranged(t, m, size, func(x, y int) (int, int) {
		if alongX {
			x = size.X - 1 - x
		}
		if alongY {
			y = size.Y - 1 - y
		}
		return x, y
	})
}

// flips uses sizes at which no output lies midway between two samples, where Nearest has to take a side.
func flips(s *suite) {
	for _, m := range allMethods() {
		for _, edge := range edgesOf(m) {
			for _, size := range []image.Rectangle{box(29, 17), box(5, 21)} {
				if !s.skipCase(6) {
					s.commutesWithFlips(size, gpuresize.Options{Method: m, Edge: edge})
				}
			}
		}
	}
}

// commutesWithFlips tries both flips and the transposition, which together make every turn.
func (s *suite) commutesWithFlips(size image.Rectangle, opts gpuresize.Options) {
	src := Float1.Noise(box(13, 9), 16)
	moves := []func(image.Image) image.Image{
		func(m image.Image) image.Image { return flipped(Float1, m, true, false) },
		func(m image.Image) image.Image { return flipped(Float1, m, false, true) },
		func(m image.Image) image.Image {
			return rearranged(Float1, m, image.Pt(m.Bounds().Dy(), m.Bounds().Dx()), func(x, y int) (int, int) { return y, x })
		},
	}
	plain := s.resize(Float1.New(size), src, opts)
	for _, move := range moves {
		want := move(plain)
		s.matchesImage(s.resize(Float1.New(want.Bounds()), move(src), opts), want, 2*toleranceFloat)
	}
}

// splineCurvature compares the second derivative on both sides of each sample. Four points give a cubic's exactly.
func splineCurvature(s *suite) {
	const parts = 3
	got := s.refined(Float1, Float1.Noise(box(12, 10), 17), parts, gpuresize.Options{Method: gpuresize.Spline()})
	p := reference.Read(got).Planes[0]
	jump := func(x, y, dx, dy int) float64 {
		side := func(k int) float64 {
			return -5*p.At(x+k*dx, y+k*dy) + 4*p.At(x+2*k*dx, y+2*k*dy) - p.At(x+3*k*dx, y+3*k*dy)
		}
		return math.Abs(side(1) - side(-1))
	}
	const tolerance = 2 * (5 + 4 + 1) * toleranceFloat
	s.each(got, func(x, y, _ int, _ float64) string {
		if x%parts == 0 && x > 0 && x < p.Width-1 && jump(x, y, 1, 0) > tolerance ||
			y%parts == 0 && y > 0 && y < p.Height-1 && jump(x, y, 0, 1) > tolerance {
			return "the curvature jumps there"
		}
		return ""
	})
}

func patchIsKeys(s *suite) {
	src := Float1.Noise(box(11, 8), 18)
	for _, gain := range []float64{0.25, 1, 1.5, 4} {
		for _, edge := range edgesOf(gpuresize.Patch(gain)) {
			keys := s.resize(Float1.New(box(30, 19)), src, gpuresize.Options{Method: gpuresize.Keys(-gain / 2), Edge: edge})
			patch := s.resize(Float1.New(box(30, 19)), src, gpuresize.Options{Method: gpuresize.Patch(gain), Edge: edge})
			s.matchesImage(patch, keys, 2*toleranceFloat*dataRange(reference.Read(keys)))
		}
	}
}

func patchesShrinkAsKeys(s *suite) {
	src := Float1.Noise(box(23, 17), 28)
	keys := s.resize(Float1.New(box(9, 11)), src, gpuresize.Options{Method: gpuresize.Keys(-0.5)})
	for _, m := range []gpuresize.Method{
		gpuresize.Patch(1), gpuresize.Patch(3), gpuresize.Sobel(1), gpuresize.Spline(), gpuresize.Monotone(), gpuresize.Adaptive(),
		gpuresize.Neural(0, 1),
	} {
		s.matchesImage(s.resize(Float1.New(box(9, 11)), src, gpuresize.Options{Method: m}), keys, 2*toleranceFloat)
	}
}

func monotoneBound(s *suite) {
	const parts = 5
	for t, tolerance := range map[Type]float64{Gray: 0, RGBA: 0, Float1: toleranceFloat} {
		src := t.Noise(box(14, 11), 19)
		samples := reference.Read(src).Planes
		s.each(s.refined(t, src, parts, gpuresize.Options{Method: gpuresize.Monotone()}), func(x, y, c int, v float64) string {
			left, top, right, bottom := x/parts, y/parts, (x+parts-1)/parts, (y+parts-1)/parts
			p := samples[c]
			a, b, d, e := p.At(left, top), p.At(right, top), p.At(left, bottom), p.At(right, bottom)
			if low, high := min(a, b, d, e), max(a, b, d, e); !(v >= low-tolerance && v <= high+tolerance) {
				return fmt.Sprintf("its cell spans %g to %g", low, high)
			}
			return ""
		})
	}
}

func extrapolatedRamps(s *suite) {
	ramp := func(x, y float64) float64 { return (x + 2*y) / 20 }
	src := paint(Float1.New(box(8, 6)), func(x, y, _ int) float64 { return ramp(float64(x), float64(y)) })
	for _, m := range []gpuresize.Method{
		gpuresize.Patch(1), gpuresize.Sobel(1), gpuresize.Spline(), gpuresize.Monotone(), gpuresize.Keys(-0.5),
		gpuresize.Mitchell(1.0/3, 1.0/3), gpuresize.Bilinear(),
	} {
		got := s.resize(Float1.New(box(32, 24)), src, gpuresize.Options{Method: m, Edge: gpuresize.EdgeExtrapolate})
		s.each(got, func(x, y, _ int, v float64) string {
			return near(v, ramp((float64(x)-1.5)/4, (float64(y)-1.5)/4), toleranceFloat)
		})
	}
}

// adjoiningCrops fills a picture as four unequal tiles. Its steps, 3/8 and 3/2, make each crop exact in float64.
func adjoiningCrops(s *suite) {
	for _, t := range []Type{Float1, RGBA} {
		src, tolerance := t.Noise(box(24, 18), 20), 2*toleranceFloat
		if t == RGBA {
			tolerance = tolerance8
		}
		for _, m := range allMethods() {
			for _, size := range []image.Point{{64, 48}, {16, 12}, {64, 12}} {
				if smoothsAcross(m) && size == image.Pt(64, 12) || s.skipCase(4) {
					continue
				}
				whole := s.resize(t.New(image.Rectangle{Max: size}), src, gpuresize.Options{Method: m})
				tiled, stepX, stepY := t.New(whole.Bounds()), 24/float64(size.X), 18/float64(size.Y)
				for _, corner := range []image.Point{{0, 0}, {size.X, 0}, {0, size.Y}, size} {
					r := image.Rect(7, 5, corner.X, corner.Y)
					s.resize(subImage(tiled, r), src, gpuresize.Options{Method: m, Crop: gpuresize.Crop{
						X: float64(r.Min.X) * stepX, Y: float64(r.Min.Y) * stepY,
						Width: float64(r.Dx()) * stepX, Height: float64(r.Dy()) * stepY,
					}})
				}
				s.matchesImage(tiled, whole, tolerance)
			}
		}
	}
}
