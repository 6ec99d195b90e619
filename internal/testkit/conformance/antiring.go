package conformance

import (
	"fmt"
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// antiRingGeometry crosses every method and edge with each direction of scaling. The other options take turns.
func antiRingGeometry(s *suite) {
	// Both axes grow, x by 3, which puts outputs on samples; both shrink; one does each; and both are copied.
	sizes := []image.Rectangle{box(39, 14), box(5, 3), box(17, 4), box(4, 13), box(13, 10)}
	crops := []gpuresize.Crop{{}, {}, {X: 0.375, Y: 2.25, Width: 12.625, Height: 5.5}}
	narrow := gpuresize.Kernel(0.25, func(float64) float64 { return 1 })
	random := newRandom(41)
	for _, m := range append(namedMethods(), narrow, gpuresize.Neural(0.5, 0.5)) {
		for _, edge := range edgesOf(m) {
			for _, size := range sizes {
				t, opts := pick(random, []Type{Float1, Gray}), gpuresize.Options{
					Method: m, Edge: edge, Grid: pick(random, grids[:]), Crop: pick(random, crops),
					NoAntialias: random.IntN(5) == 0, AntiRing: pick(random, []float64{1, 1, 0.4}),
				}
				if m == narrow { // whose hard edge must not meet a tie
					opts.Crop = gpuresize.Crop{X: 0.013, Y: 0.017, Width: 12.9, Height: 9.9}
				}
				if !s.skipCase(6) {
					s.matchesReference(t.New(size), t.Noise(box(13, 10), 41), opts)
				}
			}
		}
	}
}

// antiRingTypes limits each type, plainly and with one other option. It keeps to the default method, whose shaders the other
// checks have compiled, but for two that take other paths on the CPU.
func antiRingTypes(s *suite) {
	random := newRandom(42)
	sizes := []image.Rectangle{box(151, 13), box(36, 5), box(88, 4)}
	for _, m := range []gpuresize.Method{gpuresize.Lanczos(3), gpuresize.Adaptive()} {
		s.matchesReference(RGBA.New(sizes[0]), RGBA.Noise(box(67, 9), 42), gpuresize.Options{Method: m, AntiRing: 0.7})
	}
	for i, from := range Sources() {
		for _, variant := range []int{0, 1 + i%3} {
			to, size := pick(random, []Type{min(from, Paletted-1), RGBA, pick(random, Destinations())}), pick(random, sizes)
			opts := gpuresize.Options{
				Linear: variant == 2, IndependentAlpha: variant == 3,
				Siting: gpuresize.Siting(random.IntN(3)), AntiRing: 1 - 0.3*float64(variant%2),
			}
			if opts.Edge = pick(random, edgesOf(opts.Method)); !s.skipCase(5) {
				s.matchesReference(to.New(size), from.Noise(box(67, 9), 42), opts)
			}
		}
	}
}

// antiRingSizes reaches strips and tiles, and shrinks so strongly that a range is found in pieces.
func antiRingSizes(s *suite) {
	for _, sizes := range [][2]image.Rectangle{
		{box(3000, 4), box(7001, 7)},
		{box(9000, 7), box(3100, 3)},
		{box(530, 60), box(2, 3)},
		{box(9000, 3), box(2, 7)},
		{box(3, 9000), box(7, 2)},
		{box(40, 300), box(30, 7)},
	} {
		for i, t := range []Type{RGBA, Float1, Gray} {
			edge := []gpuresize.Edge{gpuresize.EdgeReflect, gpuresize.EdgeExtrapolate, gpuresize.EdgeWrap}[i]
			// Each output covers a plateau of its own, beside others, so that its range is narrow enough to matter.
			from, to := sizes[0].Size(), sizes[1].Size()
			if s.skipCase(2) {
				continue
			}
			random := newRandom(43)
			src := paint(t.New(sizes[0]), func(x, y, c int) float64 {
				if c == 3 {
					return 1
				}
				return 0.2 + 0.6*float64((x*min(to.X, from.X/3)/from.X+y*min(to.Y, from.Y/3)/from.Y+c)%2) + 0.02*random.Float64()
			})
			s.matchesReference(t.New(sizes[1]), src, gpuresize.Options{Edge: edge, AntiRing: 1})
		}
	}
}

// antiRingSun expects no ring around a very bright spot, which stays bright, and none around NaN either.
func antiRingSun(s *suite) {
	const sky, sun = 0.5, 5e4
	src := paint(Float1.New(box(32, 32)), func(x, y, _ int) float64 {
		switch {
		case x/2 == 8 && y/2 == 8:
			return sun
		case x == 1 && y == 1:
			return math.NaN()
		}
		return sky
	})
	for _, m := range []gpuresize.Method{{}, gpuresize.Lanczos(3), gpuresize.Sobel(1)} {
		for _, size := range []image.Rectangle{box(16, 16), box(74, 74), box(74, 16)} {
			brightest := 0.0
			s.each(s.resize(Float1.New(size), src, gpuresize.Options{Method: m, AntiRing: 1}), func(x, y, _ int, v float64) string {
				// Source samples 16 and 17 are the sun, and an output that is over 2.5 from their middle has none under it.
				far := func(i, count int) bool { return math.Abs((float64(i)+0.5)*32/float64(count)-17) > 2.5 }
				switch {
				case math.IsNaN(v) && (x < size.Dx()/4 || x > size.Dx()*3/4) && (y < size.Dy()/4 || y > size.Dy()*3/4):
				case far(x, size.Dx()) || far(y, size.Dy()):
					return near(v, sky, 0)
				case !(v >= sky && v <= sun):
					return fmt.Sprintf("want from %g to %g", sky, sun)
				default:
					brightest = max(brightest, v)
				}
				return ""
			})
			if brightest < sun/4 {
				s.failf("the sun is dimmed to %g", brightest)
			}
		}
	}
}

// antiRingKeepsRamps expects a ramp to be unchanged, up to the border that extrapolation continues it past.
func antiRingKeepsRamps(s *suite) {
	src := paint(Float1.New(box(12, 12)), func(x, y, _ int) float64 { return float64(x+3*y) / 44 })
	for _, size := range []image.Rectangle{box(30, 36), box(11, 5), box(29, 7)} {
		opts := gpuresize.Options{Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeExtrapolate}
		plain := reference.Read(s.resize(Float1.New(size), src, opts)).Planes[0]
		opts.AntiRing = 1
		s.each(s.resize(Float1.New(size), src, opts), func(x, y, _ int, v float64) string {
			return near(v, plain.At(x, y), toleranceFloat)
		})
	}
}
