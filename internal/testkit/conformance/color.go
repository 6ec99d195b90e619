package conformance

import (
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// keepsColor resizes a picture whose visible pixels are all of one grey, which is then all that may be seen.
func (s *suite) keepsColor(src image.Image, level float64) {
	for _, m := range namedMethods() {
		for _, size := range []image.Rectangle{box(2*src.Bounds().Dx()+1, 9), box(src.Bounds().Dx()/3, 3)} {
			for _, linear := range []bool{false, true} {
				got := s.resize(NRGBA.New(size), src, gpuresize.Options{Method: m, Linear: linear})
				alpha := reference.Read(got).Planes[3]
				s.each(got, func(x, y, c int, v float64) string {
					if c == 3 || alpha.At(x, y) == 0 {
						return ""
					}
					return near(v, level, 0)
				})
			}
		}
	}
}

func hiddenColor(s *suite) {
	s.keepsColor(paint(NRGBA.New(box(16, 4)), func(x, _, c int) float64 { return indicator(x < 8 || c == 1) }), 255)
}

func alphaRamp(s *suite) {
	s.keepsColor(paint(NRGBA.New(box(255, 2)), func(x, _, c int) float64 {
		if c == 3 {
			return float64(x+1) / 255
		}
		return 0x33 / 255.0
	}), 0x33)
}

// colorUnderAlpha makes colour overshoot just where alpha undershoots. Compare refuses colour above alpha.
func colorUnderAlpha(s *suite) {
	value := func(x, _, c int) float64 {
		if c == 3 && x < 6 {
			return 200.0 / 255
		}
		return indicator(c == 3 || x < 6)
	}
	for _, from := range []Type{NRGBA, RGBA} {
		for _, to := range []Type{RGBA, RGBA64} {
			for _, m := range namedMethods() {
				s.matchesReference(to.New(box(41, 5)), paint(from.New(box(12, 3)), value), gpuresize.Options{Method: m})
			}
		}
	}
}

// partlyOpaque catches a back end that treats an image, or a band of it, as opaque when only part of it is.
func partlyOpaque(s *suite) {
	const width, height = 90, 48
	translucent := []func(x, y int) bool{
		func(_, _ int) bool { return false },
		func(_, y int) bool { return y == 0 },
		func(_, y int) bool { return y >= height/2 },
		func(_, y int) bool { return y%13 == 7 },
		func(x, y int) bool { return x == width-1 && y == height-1 },
		func(x, y int) bool { return x == 37 && y == 29 },
	}
	random, methods := newRandom(9), namedMethods()
	for _, isTranslucent := range translucent {
		for _, from := range []Type{NRGBA, NRGBA64} {
			src := paint(from.New(box(width, height)), func(x, y, c int) float64 {
				switch {
				case c < 3:
					return random.Float64()
				case isTranslucent(x, y):
					return random.Float64() / 2
				default:
					return 1
				}
			})
			for _, size := range []image.Rectangle{box(113, 77), box(41, 19)} {
				if !s.skipCase(3) {
					s.matchesReference(from.New(size), src, gpuresize.Options{})
					s.matchesReference(pick(random, []Type{NRGBA, RGBA}).New(size), src, gpuresize.Options{Method: pick(random, methods)})
				}
			}
		}
	}
}

// independentAlpha compares each of four channels with the reference for plain data.
func independentAlpha(s *suite) {
	for _, t := range []Type{RGBA, NRGBA} {
		src := t.New(box(9, 8))
		samples := reference.Read(NRGBA.Noise(box(9, 8), 10)) // with colour above alpha
		samples.Write(src)
		for _, m := range namedMethods() {
			opts := gpuresize.Options{Method: m, IndependentAlpha: true}
			if hasNetwork(m) { // whose colours are corrected together
				s.matchesReference(t.New(box(20, 11)), src, opts)
				continue
			}
			var want []reference.Plane
			for _, p := range samples.Planes {
				want = append(want, reference.Resample(p, 20, 11, &opts))
			}
			s.each(s.resize(t.New(box(20, 11)), src, opts), func(x, y, c int, v float64) string {
				return near(v, min(max(want[c].At(x, y), 0), 255), tolerance8)
			})
		}
	}
}

func checkerboard(s *suite) {
	src := paint(Gray.New(box(512, 512)), func(x, y, _ int) float64 { return float64((x + y) % 2) })
	for _, t := range []Type{Gray, RGBA} {
		for linear, want := range map[bool]float64{false: 127.5, true: 187.5} {
			s.each(s.resize(t.New(box(32, 32)), src, gpuresize.Options{Linear: linear}), func(_, _, c int, v float64) string {
				if c == 3 {
					return near(v, 255, 0)
				}
				return near(v, want, tolerance8)
			})
		}
	}
}

// linearStep undershoots below 0, where a power has no real value.
func linearStep(s *suite) {
	for _, t := range []Type{Gray, Gray16, RGBA, NRGBA, NRGBA64} {
		src := paint(t.New(box(12, 2)), func(x, _, c int) float64 { return indicator(x >= 6 || c == 3) })
		for _, m := range namedMethods() {
			s.matchesReference(t.New(box(48, 8)), src, gpuresize.Options{Method: m, Linear: true})
		}
	}
}

// linearLevels takes each 8-bit level to linear light and back, which must lose none.
func linearLevels(s *suite) {
	for _, t := range []Type{Gray, NRGBA} {
		level := func(x, _, c int) float64 { return max(float64(x)/255, indicator(c == 3)) }
		got := s.resize(t.New(box(256, 5)), paint(t.New(box(256, 2)), level), gpuresize.Options{Linear: true})
		s.matchesImage(got, paint(t.New(box(256, 5)), level), 0)
	}
}

// chromaSiting samples one ramp where each siting puts chroma, and expects the same ramp back, with no reference.
func chromaSiting(s *suite) {
	const width = 48
	factors := map[Type]int{YCbCr444: 1, YCbCr420: 2, YCbCr422: 2, YCbCr411: 4}
	for _, siting := range []gpuresize.Siting{gpuresize.SitingCenter, gpuresize.SitingLeft} {
		position := func(t Type, j int) float64 {
			return float64(factors[t]*j) + indicator(siting == gpuresize.SitingCenter)*float64(factors[t]-1)/2
		}
		ramp := func(position float64) float64 { return 32 + 4*position }
		for from := range factors {
			src := paint(from.New(box(width, 4)), func(x, _, c int) float64 {
				if c == 1 {
					return ramp(position(from, x)) / 255
				}
				return 128.0 / 255
			})
			for to := range factors {
				opts := gpuresize.Options{Siting: siting, Edge: gpuresize.EdgeExtrapolate}
				s.each(s.resize(to.New(box(2*width, 6)), src, opts), func(x, _, c int, v float64) string {
					if c == 1 {
						return near(v, ramp((position(to, x)+0.5)/2-0.5), 0.5)
					}
					return near(v, 128, 0)
				})
			}
			// Even the methods that make blocks interpolate chroma. Blue is in range, and clear of the edges, here.
			for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Nearest(), gpuresize.Area()} {
				got := s.resize(RGBA.New(box(width, 4)), src, gpuresize.Options{Method: m, Siting: siting})
				s.each(got, func(x, _, c int, v float64) string {
					if c != 2 || x < 8 || x >= 40 {
						return ""
					}
					return near(v, 128+1.772*(ramp(float64(x))-128), tolerance8)
				})
			}
		}
	}
}

// floatRange checks that floats are never clamped, and that no product of two samples overflows or vanishes.
func floatRange(s *suite) {
	random := newRandom(11)
	for _, scale := range []float64{1000, 1e25, 1e-25} {
		for _, t := range []Type{Float1, Float3} {
			src := paint(t.New(box(12, 9)), func(_, _, _ int) float64 { return scale * (random.Float64() - 0.5) })
			for _, m := range namedMethods() {
				s.matchesReference(t.New(box(29, 14)), src, gpuresize.Options{Method: m, Linear: scale == 1000})
			}
		}
	}
}

// supportRadius returns how far from an output the method may read, in source samples.
func supportRadius(m gpuresize.Method, step float64) float64 {
	if method.Spec(m).Kind() == method.Neural {
		return neural.Radius + supportRadius(gpuresize.Patch(1), step)
	}
	stretch := max(step, 1)
	switch m {
	case gpuresize.Nearest():
		return 0.5
	case gpuresize.Area():
		return (step + 1) / 2
	case gpuresize.Bilinear():
		return stretch
	case gpuresize.Lanczos(3):
		return 3 * stretch
	}
	cell := 2.0
	switch m {
	case gpuresize.Spline():
		cell = 13
	case gpuresize.Adaptive():
		cell = 4
	}
	if isPatch(m) && step > 1 {
		cell += 2 // the prefilter's
	}
	return cell * stretch
}

// nanStaysLocal puts a NaN in one channel, near a corner, where windows are padded with zero weights, and far inside.
func nanStaysLocal(s *suite) {
	const width, height = 60, 44
	for _, t := range []Type{Float1, Float4} {
		clean, nanChannel := t.Noise(box(width, height), 12), int(t-Float1)/2
		for _, at := range []image.Point{{3, 3}, {37, 25}} {
			src, samples := t.New(box(width, height)), reference.Read(clean)
			samples.Planes[nanChannel].Pix[at.Y*width+at.X] = math.NaN()
			samples.Write(src)
			for _, m := range namedMethods() {
				for _, size := range []image.Point{{83, 61}, {25, 19}, {71, 30}} {
					if t == Float1 && !s.skipCase(4) || t == Float4 && size.X == 83 && !s.skipCase(8) {
						s.containsNaN(t, size, src, clean, m, at, nanChannel)
					}
				}
			}
		}
	}
	nan := paint(Float1.New(box(2, 2)), func(_, _, _ int) float64 { return math.NaN() })
	for _, t := range []Type{Gray, Gray16} {
		s.matchesImage(s.resize(t.New(box(3, 3)), nan, gpuresize.Options{}), t.New(box(3, 3)), 0)
	}
}

func (s *suite) containsNaN(
	t Type, size image.Point, src, clean image.Image, m gpuresize.Method, at image.Point, nanChannel int,
) {
	opts, bounds := gpuresize.Options{Method: m}, image.Rectangle{Max: size}
	stepX, stepY := float64(src.Bounds().Dx())/float64(size.X), float64(src.Bounds().Dy())/float64(size.Y)
	radiusX, radiusY := supportRadius(m, stepX)+1e-9, supportRadius(m, stepY)+1e-9
	want := reference.Read(s.resize(t.New(bounds), clean, opts)).Planes
	s.each(s.resize(t.New(bounds), src, opts), func(x, y, c int, v float64) string {
		dx := math.Abs((float64(x)+0.5)*stepX - 0.5 - float64(at.X))
		dy := math.Abs((float64(y)+0.5)*stepY - 0.5 - float64(at.Y))
		switch {
		case c != nanChannel && !hasNetwork(m) || dx > radiusX || dy > radiusY:
			if problem := near(v, want[c].At(x, y), 2*toleranceFloat); problem != "" {
				return fmt.Sprintf("%s, out of reach of the NaN at %v", problem, at)
			}
		case c == nanChannel && max(dx, dy) < 0.49 && !math.IsNaN(v):
			return fmt.Sprintf("want the NaN at %v", at)
		}
		return ""
	})
}
