package conformance

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// NoDataTypes are the types that take NoData.
func NoDataTypes() []Type {
	return []Type{Gray, Gray16, Float1, Float2, Float3, Float4, RGBA, NRGBA, RGBA64, NRGBA64}
}

// PunchHoles makes a few rectangles and single samples of m missing, and returns the value that it chose for them.
func PunchHoles(m image.Image, random *rand.Rand) gpuresize.NoData {
	s := reference.Read(m)
	value := pick(random, []float64{0, s.White, 7})
	if s.White == reference.WhiteFloat {
		value = pick(random, []float64{math.NaN(), -9999, -math.MaxFloat32, math.Inf(1), 0})
	}
	width, height := s.Planes[0].Width, s.Planes[0].Height
	for c, p := range s.Planes {
		for i, v := range p.Pix {
			if v == value && c < 3 { // Noise has so many that no output would be far from a hole.
				p.Pix[i] = math.Abs(v - s.White/255)
			}
		}
	}
	for range 1 + random.IntN(3) {
		hole := box(1+random.IntN(1+width/2), 1+random.IntN(1+height/2)).Add(image.Pt(random.IntN(width), random.IntN(height)))
		for _, p := range s.Planes[:min(len(s.Planes), 3)] {
			for i := range p.Pix {
				if position(p, i).In(hole) {
					p.Pix[i] = value
				}
			}
		}
	}
	s.Planes[random.IntN(min(len(s.Planes), 3))].Pix[random.IntN(width*height)] = value
	s.Write(m)
	return gpuresize.NoDataValue(value)
}

func sameSample(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// compareHoles is Compare for options with NoData. The samples that hold the value must be exactly the missing ones.
func compareHoles(dst, src image.Image, opts *gpuresize.Options) error {
	want, missing := reference.ExpectHoles(dst, src, opts)
	got, from := reference.Read(dst), reference.Read(src)
	value, _ := opts.NoData.Value()
	if value /= from.White; got.White == reference.WhiteFloat {
		value = float64(float32(value))
	} else if value = math.Round(min(max(value, 0), 1) * got.White); math.IsNaN(value) {
		value = 0
	}
	c := comparison{want: want, tolerance: tolerance16 + epsilon}
	c.weighted = len(want.Planes) == 4 && !opts.IndependentAlpha && want.White != reference.WhiteFloat
	if want.White == reference.White8 && !hasNetwork(opts.Method) {
		c.tolerance = tolerance8 + epsilon
	}
	for plane, p := range got.Planes {
		isData := plane < 3 || len(from.Planes) == 4 && opts.IndependentAlpha
		for i, v := range p.Pix {
			w, isMissing := &want.Planes[plane].Pix[i], missing[plane].Pix[i] == 1
			// Premultiplied colour under no alpha can only be 0.
			isClear := c.weighted && !got.Straight && got.Planes[3].Pix[i] == 0 && value == 0
			switch {
			case isData && sameSample(v, value) != isMissing && !isClear:
				return fmt.Errorf("channel %d at %s is %.8g; want missing to be %t", plane, position(p, i), v, isMissing)
			case isMissing:
				p.Pix[i], *w = 0, 0
			case isData && got.White != reference.WhiteFloat && max(math.Abs(v-value), math.Abs(*w-value)) <= c.tolerance:
				*w = v // Either may have been moved off the value.
			}
		}
	}
	if want.White == reference.WhiteFloat {
		c.tolerance = toleranceFloat * max(dataRange(want), 1) // The checks' sources span about 1, apart from their holes.
	}
	return c.check(got)
}

// noDataOptions compares with the reference, for each method and random types, sizes and other options.
func noDataOptions(s *suite) {
	random := newRandom(61)
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	methods := append(allMethods(), gpuresize.Neural(0.5, 0.5), gpuresize.Kernel(0.3, func(float64) float64 { return 1 }))
	for i := range 8 * len(methods) {
		m := methods[i%len(methods)]
		opts := gpuresize.Options{
			Method: m, Edge: pick(random, edgesOf(m)), Grid: pick(random, grids[:]),
			NoAntialias: oneIn(6), Linear: oneIn(6), IndependentAlpha: oneIn(4), AntiRing: pick(random, []float64{0, 0, 0.5, 1}),
		}
		from := pick(random, NoDataTypes())
		to := from
		if oneIn(3) && from != Float2 {
			to = pick(random, []Type{Gray, Float1, RGBA, NRGBA64, Float3, Float4})
		}
		bounds := pick(random, []image.Rectangle{box(26, 21), box(26, 21), image.Rect(-3, 2, 40, 5), box(2, 9)})
		if bounds.Dy() > 20 && oneIn(2) {
			opts.Crop = gpuresize.Crop{X: float64(random.IntN(17)) / 2, Y: float64(random.IntN(7)), Width: 16, Height: 14}
			opts.IsolateCrop = oneIn(2)
		}
		size := pick(random, []image.Rectangle{box(39, 28), box(39, 28), box(7, 7), box(33, 5), box(11, 26), box(16, 14), box(1, 2)})
		src := from.Noise(bounds, uint64(i))
		opts.NoData = PunchHoles(src, random)
		if !s.skipCase(6) {
			s.matchesReference(to.New(size), src, opts)
		}
	}
}

// noDataKeepsItsSize expects the holes of a flat grid to be those that the rule gives, and the rest to stay flat.
func noDataKeepsItsSize(s *suite) {
	const height, lowest = 150, -math.MaxFloat32
	hole := image.Rect(4, 3, 11, 8)
	src := paint(Float1.New(box(16, 12)), func(x, y, _ int) float64 {
		return height + indicator(image.Pt(x, y).In(hole))*lowest
	})
	for _, m := range allMethods() {
		for _, c := range []struct{ size, want image.Rectangle }{
			{box(48, 36), image.Rect(12, 9, 33, 24)},
			// Of the 4x4 samples that an output covers, the hole has all or 12 in the second row, and at most 4 elsewhere.
			{box(4, 3), image.Rect(1, 1, 3, 2)},
			// Row 1 is half covered, and so has data.
			{box(32, 6), image.Rect(8, 2, 22, 4)},
		} {
			if m == gpuresize.Nearest() && c.size.Dy() < 12 || s.skipCase(3) {
				continue
			}
			got := s.resize(Float1.New(c.size), src, gpuresize.Options{Method: m, NoData: gpuresize.NoDataValue(lowest)})
			s.each(got, func(x, y, _ int, v float64) string {
				if image.Pt(x, y).In(c.want) {
					return near(v, lowest, 0)
				}
				return near(v, height, height*toleranceFloat)
			})
		}
	}
}

// noDataStaysBounded has the pattern that leaves a cubic the least weight: beside one sample, only those with negative weights.
func noDataStaysBounded(s *suite) {
	src := paint(Float1.New(box(8, 8)), func(x, y, _ int) float64 {
		inner := func(i int) bool { return i == 3 || i == 4 }
		switch {
		case x == 3 && y == 3:
			return 1
		case inner(x) != inner(y):
			return 0
		}
		return math.NaN()
	})
	samples := reference.Read(src).Planes[0]
	for _, m := range namedMethods() {
		got := s.resize(Float1.New(box(72, 72)), src, gpuresize.Options{Method: m, NoData: gpuresize.NoDataValue(math.NaN())})
		s.each(got, func(x, y, _ int, v float64) string {
			if math.IsNaN(samples.At(x/9, y/9)) {
				return ""
			}
			return near(v, 0.5, 1.75)
		})
	}
}

// noDataIsNoResult has results that would equal the value: the mean of its two neighbours, and undershoot that is clamped.
func noDataIsNoResult(s *suite) {
	for _, c := range []struct {
		t                Type
		low, high, value float64
	}{{Float1, -1, 1, 0}, {Float3, 2, 4, 3}, {Gray, 99, 101, 100}, {Gray, 1, 254, 0}, {Gray16, 1, 65534, 65535}} {
		white := reference.Read(c.t.New(box(1, 1))).White
		src := paint(c.t.New(box(8, 2)), func(x, _, _ int) float64 { return (c.low + indicator(x >= 4)*(c.high-c.low)) / white })
		opts := gpuresize.Options{Grid: gpuresize.GridCorners, NoData: gpuresize.NoDataValue(c.value)}
		s.matchesReference(c.t.New(box(15, 3)), src, opts)
	}
}

func noDataRefusals(s *suite) {
	opts := &gpuresize.Options{NoData: gpuresize.NoDataValue(0)}
	for _, pair := range [][2]Type{{RGBA, YCbCr420}, {YCbCr444, Gray}, {RGBA, Paletted}, {Float2, Float3}} {
		dst, src := pair[0].New(box(4, 4)), pair[1].New(box(2, 2))
		s.call = describe(src) + " to " + describe(dst)
		if err := s.resizer.Resize(dst, src, opts); !errors.Is(err, gpuresize.ErrInvalidOptions) {
			s.failf("with NoData, the error is %v; want %v", err, gpuresize.ErrInvalidOptions)
		}
	}
}
