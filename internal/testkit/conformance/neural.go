package conformance

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// The other checks run "neural" with its defaults, which leave out the denoising. These set its parameters. Their pictures
// are small, since the reference and the software drivers take long over each sample.

// neuralSizes gives, for a source of 12x9, each way in which the network runs: both axes grow; the scale is 1; one axis
// grows; both shrink; and one does each.
var neuralSizes = []image.Rectangle{box(29, 20), box(12, 9), box(12, 16), box(5, 3), box(20, 4), box(7, 9)}

// neuralOptions compares with the reference, for each kind of size and edge, and random types and other options.
func neuralOptions(s *suite) {
	random := newRandom(41)
	common := []Type{Gray, RGBA, NRGBA, YCbCr420, NV12, P010, RGBA64, Float1, Float4}
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	for i := range 3 * len(neuralSizes) * 5 {
		m := gpuresize.Neural(pick(random, []float64{0.05, 0.5, 1}), random.Float64())
		opts := gpuresize.Options{
			Method: m, Edge: edgesOf(m)[i%5], NoAntialias: oneIn(5), Linear: oneIn(5), IndependentAlpha: oneIn(6),
			Siting: gpuresize.Siting(random.IntN(3)), Matrix: gpuresize.Matrix(random.IntN(3)), LimitedRange: oneIn(2),
		}
		from, bounds := pick(random, common), box(12, 9)
		to := pick(random, []Type{from, from, RGBA, pick(random, Destinations())})
		switch random.IntN(6) {
		case 0:
			bounds, opts.IsolateCrop = box(26, 20), oneIn(2)
			opts.Crop = gpuresize.Crop{X: float64(random.IntN(29)) / 2, Y: float64(random.IntN(12)), Width: 12, Height: 9}
		case 1:
			bounds, opts.Grid = box(1+random.IntN(4), 1+random.IntN(4)), pick(random, grids[:])
		case 2:
			from = pick(random, Sources())
		}
		if !s.skipCase(4) {
			s.matchesReference(to.New(neuralSizes[i%len(neuralSizes)]), from.Noise(bounds, uint64(i)), opts)
		}
	}
}

// neuralKeepsFlat expects one colour to stay that colour, whatever its alpha does.
func neuralKeepsFlat(s *suite) {
	random, color := newRandom(42), [3]float64{0.9, 0.2, 0.55}
	opts := gpuresize.Options{Method: gpuresize.Neural(0.8, 0.3)}
	for _, alpha := range []func() float64{
		func() float64 { return 1 }, func() float64 { return 0.1 }, random.Float64,
		func() float64 { return float64(random.IntN(2)) },
	} {
		src := paint(Float4.New(box(12, 9)), func(_, _, c int) float64 {
			if c == 3 {
				return alpha()
			}
			return color[c]
		})
		for _, size := range []image.Rectangle{box(29, 20), box(5, 3)} {
			got := s.resize(Float4.New(size), src, opts)
			alphas := reference.Read(got).Planes[3]
			s.each(got, func(x, y, c int, v float64) string {
				if c == 3 {
					return ""
				}
				return near(v, color[c]*alphas.At(x, y), toleranceFloat)
			})
		}
	}
}

// neuralCropsAdjoin expects a crop, whose neighbours lie outside it on all sides, to equal that part of the whole result.
func neuralCropsAdjoin(s *suite) {
	src, opts := Float3.Noise(box(32, 28), 43), gpuresize.Options{Method: gpuresize.Neural(0.7, 0.5)}
	for _, scale := range []float64{2, 1, 0.5} {
		scaled := func(n int) int { return int(float64(n) * scale) }
		opts.Crop = gpuresize.Crop{}
		whole := s.resize(Float3.New(box(scaled(32), scaled(28))), src, opts)
		opts.Crop = gpuresize.Crop{X: 14, Y: 12, Width: 6, Height: 4}
		part := subImage(whole, image.Rect(scaled(14), scaled(12), scaled(20), scaled(16)))
		s.matchesImage(s.resize(Float3.New(box(scaled(6), scaled(4))), src, opts), part, 2*toleranceFloat)
	}
}

// deviation returns the root mean square of a grey picture's distance from a level.
func deviation(m image.Image, level float64) float64 {
	pix, sum := reference.Read(m).Planes[0].Pix, 0.0
	for _, v := range pix {
		sum += (v - level) * (v - level)
	}
	return math.Sqrt(sum / float64(len(pix)))
}

// neuralDenoises expects faint noise to get fainter at a scale of 1.
func neuralDenoises(s *suite) {
	random := newRandom(44)
	src := paint(Float1.New(box(16, 16)), func(_, _, _ int) float64 { return 0.5 + 0.01*random.NormFloat64() })
	got := s.resize(Float1.New(box(16, 16)), src, gpuresize.Options{Method: gpuresize.Neural(1, 0)})
	if before, after := deviation(src, 0.5), deviation(got, 0.5); !(after < 0.9*before) {
		s.failf("noise of %.4f becomes %.4f; want a tenth less", before, after)
	}
}

// neuralIsContinuous expects no jump where the scale passes 1, although the network moves from one pass to another.
func neuralIsContinuous(s *suite) {
	const side, change = 10, 1e-4
	src := Float3.Noise(box(16, 16), 45)
	for _, m := range []gpuresize.Method{gpuresize.Neural(0, 0), gpuresize.Neural(1, 1)} {
		at := func(stepX, stepY float64) image.Image {
			crop := gpuresize.Crop{X: 3, Y: 3, Width: side * stepX, Height: side * stepY}
			return s.resize(Float3.New(box(side, side)), src, gpuresize.Options{Method: m, Crop: crop})
		}
		want := at(1, 1)
		for _, steps := range [][2]float64{{1 - change, 1 - change}, {1 + change, 1 + change}, {1 - change, 1 + change}} {
			// An output moves by up to side*change along each axis, and the slopes of this noise stay under 2.
			s.matchesImage(at(steps[0], steps[1]), want, 4*side*change)
		}
	}
}

// neuralFlips is flips, with parameters.
func neuralFlips(s *suite) {
	for _, size := range []image.Rectangle{box(29, 17), box(5, 21)} {
		s.commutesWithFlips(size, gpuresize.Options{Method: gpuresize.Neural(0.6, 0.7)})
	}
}

// neuralBoundedGain expects dither and stripes to stay within twice their contrast.
func neuralBoundedGain(s *suite) {
	s.boundsGain(gpuresize.Neural(0, 0), 1)
	s.boundsGain(gpuresize.Neural(1, 1), 1)
}

// neuralAtAnyRange compares the denoising of huge and tiny floats with the reference, and expects a NaN to stay in reach.
func neuralAtAnyRange(s *suite) {
	random, opts := newRandom(46), gpuresize.Options{Method: gpuresize.Neural(0.5, 0.5)}
	for i, scale := range []float64{1e25, 1e25, 1e-25, 1e-25} {
		src := paint(Float3.New(box(12, 9)), func(_, _, _ int) float64 { return scale * (random.Float64() - 0.5) })
		s.matchesReference(Float3.New(neuralSizes[i%2*3]), src, opts)
	}
	clean, at := Float1.Noise(box(34, 16), 46), image.Pt(3, 3)
	src, samples := Float1.New(clean.Bounds()), reference.Read(clean)
	samples.Planes[0].Pix[at.Y*34+at.X] = math.NaN()
	samples.Write(src)
	for _, size := range []image.Point{{47, 21}, {25, 13}} {
		s.containsNaN(Float1, size, src, clean, opts.Method, at, 0)
	}
}
