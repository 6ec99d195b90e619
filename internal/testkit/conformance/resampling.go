package conformance

import (
	"bytes"
	"image"
	"image/png"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func grayRow(levels ...uint8) *image.Gray {
	return &image.Gray{Pix: levels, Stride: len(levels), Rect: box(len(levels), 1)}
}

func (s *suite) givesRow(src *image.Gray, m gpuresize.Method, want ...uint8) {
	s.matchesImage(s.resize(Gray.New(box(len(want), 1)), src, gpuresize.Options{Method: m}), grayRow(want...), 0)
}

func knownRows(s *suite) {
	for _, m := range []gpuresize.Method{gpuresize.Patch(1), gpuresize.Keys(-0.5)} {
		s.givesRow(grayRow(64, 64, 64, 192, 64, 64, 64), m, 64, 64, 64, 61, 55, 93, 175, 175, 93, 55, 61, 64, 64, 64)
	}
	s.givesRow(grayRow(0, 1, 2, 3, 4), gpuresize.Nearest(), 0, 2, 4)
	s.givesRow(grayRow(0, 1, 2, 3, 4, 5), gpuresize.Nearest(), 1, 3, 5) // every position is a tie
	s.givesRow(grayRow(0, 90), gpuresize.Area(), 0, 45, 90)
	// Between samples, this kernel's weights are all 0.
	narrow := gpuresize.Kernel(0.1, func(float64) float64 { return 1 })
	s.givesRow(grayRow(10, 20, 30, 40), narrow, 10, 10, 20, 20, 30, 30, 40, 40)
}

func centredDot(s *suite) {
	src := paint(Float1.New(box(5, 5)), func(x, y, _ int) float64 { return indicator(x == 2 && y == 2) })
	for _, m := range allMethods() {
		for _, side := range []int{10, 7} { // 2x, and 1.3x rounded
			got := s.resize(Float1.New(box(side, side)), src, gpuresize.Options{Method: m})
			s.matchesImage(got, flipped(Float1, got, true, true), 2*toleranceFloat)
			if peak := reference.Read(got).Planes[0].At(side/2, side/2); peak < 0.3 {
				s.failf("the dot has faded to %g", peak)
			}
		}
	}
}

func indicator(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func stripes(s *suite) {
	src := paint(Gray.New(box(99, 4)), func(x, _, _ int) float64 { return float64(x % 2) })
	for _, m := range namedMethods() {
		if m == gpuresize.Nearest() {
			continue
		}
		// Nine stripes cannot split evenly, so a box is off by 255/18. Without antialiasing it would be 127.5.
		for _, height := range []int{4, 9} {
			s.each(s.resize(Gray.New(box(11, height)), src, gpuresize.Options{Method: m}),
				func(_, _, _ int, v float64) string { return near(v, 127.5, 16) })
		}
	}
}

func whiteStaysWhite(s *suite) {
	sizes := [][2]image.Rectangle{
		{box(1, 1), box(2, 2)}, {box(2, 2), box(3, 3)}, {box(7, 5), box(11, 8)}, {box(941, 941), box(10, 10)},
	}
	for _, size := range sizes {
		gray, rgba := image.NewGray(size[0]), image.NewRGBA(size[0])
		gray.Pix, rgba.Pix = bytes.Repeat([]byte{255}, len(gray.Pix)), bytes.Repeat([]byte{255}, len(rgba.Pix))
		for _, m := range namedMethods() {
			if size[0].Dx() > 100 && m != (gpuresize.Method{}) && s.skipCase(8) {
				continue
			}
			white := func(_, _, _ int, v float64) string { return near(v, 255, 0) }
			s.each(s.resize(Gray.New(size[1]), gray, gpuresize.Options{Method: m}), white)
			s.each(s.resize(RGBA.New(size[1]), rgba, gpuresize.Options{Method: m}), white)
		}
	}
}

// overshoot needs the first pass to keep values outside 0..255, and at the ends of the parameters' ranges, far outside.
func overshoot(s *suite) {
	random := newRandom(4)
	methods := append(namedMethods(), gpuresize.Patch(16), gpuresize.Sobel(8), gpuresize.Keys(-2), gpuresize.Keys(0),
		gpuresize.Mitchell(0, 1), gpuresize.Mitchell(1, 1), gpuresize.Lanczos(1), gpuresize.Lanczos(8))
	for _, t := range []Type{Gray, RGBA} {
		src := paint(t.New(box(40, 16)), func(_, _, c int) float64 { return indicator(c == 3 || random.IntN(2) == 0) })
		for _, m := range methods {
			if m != (gpuresize.Method{}) && s.skipCase(3) {
				continue
			}
			s.matchesReference(t.New(box(80, 32)), src, gpuresize.Options{Method: m})
			s.matchesReference(t.New(box(37, 23)), src, gpuresize.Options{Method: m, Edge: gpuresize.EdgeExtrapolate})
		}
	}
}

func ramp16Bit(s *suite) {
	src := paint(Gray16.New(box(16, 2)), func(x, _, _ int) float64 { return float64(1000+x) / reference.White16 })
	dst, err := gpuresize.NewLike(src, 46, 4)
	if err != nil {
		s.failf("%v", err)
		return
	}
	// Outputs lie at thirds, so rounding has no tie to break.
	s.each(s.resize(dst, src, gpuresize.Options{Grid: gpuresize.GridCorners, Edge: gpuresize.EdgeExtrapolate}),
		func(x, _, _ int, v float64) string { return near(v, math.Round(1000+float64(x)/3), 0) })
}

// everyHeight uses a source that is a row plus a column. So is its result, which spares the reference 450 whole images.
func everyHeight(s *suite) {
	const side = 200
	random := newRandom(5)
	level := func(int, int) float64 { return float64(random.IntN(128)) }
	row, column := reference.NewPlane(side, 1, level), reference.NewPlane(side, 1, level)
	sum := func(x, y, c int) float64 {
		if c == 3 {
			return 1
		}
		return (row.Pix[x] + column.Pix[y]) / 255
	}
	gray, rgba := paint(Gray.New(box(side, side)), sum), paint(RGBA.New(box(side, side)), sum)
	for height := 1; height <= 450; height++ {
		width := pick(random, []int{side, side, 67, 213})
		if s.skipCase(15) {
			continue
		}
		across, down := reference.Resample(row, width, 1, nil).Pix, reference.Resample(column, height, 1, nil).Pix
		if height%2 == 0 {
			dst := image.NewGray(box(width, height))
			s.resize(dst, gray, gpuresize.Options{})
			s.isSum(dst.Pix, 1, across, down)
		} else {
			dst := image.NewRGBA(box(width, height))
			s.resize(dst, rgba, gpuresize.Options{})
			s.isSum(dst.Pix, 4, across, down)
		}
	}
}

// isSum checks one colour channel of each pixel, a different one in each row.
func (s *suite) isSum(pix []byte, channels int, across, down []float64) {
	for y, b := range down {
		row := pix[y*len(across)*channels+y%min(channels, 3):]
		for x, a := range across {
			if got, want := float64(row[x*channels]), min(max(a+b, 0), 255); math.Abs(got-want) > tolerance8 {
				s.failf("(%d,%d) is %g; %s", x, y, got, near(got, want, tolerance8))
				return
			}
		}
	}
}

// everyWidth reaches each length of a vector loop's tail, in the source and the destination.
func everyWidth(s *suite) {
	for width := 1; width <= 70; width++ {
		for _, t := range []Type{Gray, Gray16, RGBA, NRGBA, Float1} {
			if !s.skipCase(8) {
				s.matchesReference(t.New(box(width, 3)), t.Noise(box(31, 2), 6), gpuresize.Options{})
				s.matchesReference(t.New(box(47, 2)), t.Noise(box(width, 3), 6), gpuresize.Options{})
			}
		}
	}
}

// integerRatios covers the ratios whose weights repeat, for which a back end might have a special path.
func integerRatios(s *suite) {
	random, methods := newRandom(7), namedMethods()
	for _, ratio := range [][2]int{{1, 2}, {1, 3}, {1, 4}, {2, 3}, {2, 1}, {3, 1}, {4, 1}, {8, 1}, {3, 2}} {
		for _, t := range []Type{Gray, RGBA, NRGBA, YCbCr420} {
			if s.skipCase(4) {
				continue
			}
			src, to := t.Noise(box(75*ratio[0], 7*ratio[0]), 7), box(75*ratio[1], 7*ratio[1])
			s.matchesReference(t.New(to), src, gpuresize.Options{})
			s.matchesReference(t.New(to), src, gpuresize.Options{Method: pick(random, methods)})
		}
	}
}

func longLines(s *suite) {
	alternating := func(x, y, _ int) float64 { return float64((x + y) % 2) }
	s.matchesReference(Gray.New(box(102000, 1)), paint(Gray.New(box(60000, 1)), alternating), gpuresize.Options{})
	if !s.short {
		s.matchesReference(Gray.New(box(1, 102000)), paint(Gray.New(box(1, 60000)), alternating), gpuresize.Options{})
	}
	// On a noisy ramp, a loop that stops early gives the wrong mean.
	random := newRandom(8)
	for _, t := range []Type{Gray, RGBA, Gray16, Float1} {
		for _, length := range []int{1000, 70000} {
			if t != Gray && s.skipCase(4) {
				continue
			}
			ramp := func(x, y, _ int) float64 { return 0.75*float64(x+y)/float64(length) + random.Float64()/4 }
			s.matchesReference(t.New(box(1, 1)), paint(t.New(box(length, 1)), ramp), gpuresize.Options{})
			s.matchesReference(t.New(box(1, 1)), paint(t.New(box(1, length)), ramp), gpuresize.Options{})
		}
	}
}

// photo has the smooth areas in which a bias shows, and the layout that a decoder gives.
func photo(s *suite) {
	data, err := readTestdata("coffee.png")
	if err != nil {
		s.failf("%v", err)
		return
	}
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		s.failf("coffee.png: %v", err)
		return
	}
	src := subImage(decoded, image.Rect(300, 200, 420, 280))
	s.matchesReference(RGBA.New(box(240, 160)), src, gpuresize.Options{})
	s.matchesReference(RGBA.New(box(53, 35)), src, gpuresize.Options{Method: gpuresize.Lanczos(3), Linear: true})
}
