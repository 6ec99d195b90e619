package conformance

import (
	"image"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
)

var grids = [...]gpuresize.Grid{gpuresize.GridCenters, gpuresize.GridCorners}

func pick[T any](random *rand.Rand, choices []T) T { return choices[random.IntN(len(choices))] }

// everyGeometry crosses every method, edge, grid, kind of crop and direction of scaling, with and without antialiasing.
// Each case runs in floats, which show the least error, and a third of them in an integer format too.
func everyGeometry(s *suite) {
	// Both axes grow; both shrink; one does each; and x is copied from the whole crop, then y from the whole image.
	sizes := []image.Rectangle{box(19, 14), box(5, 3), box(17, 4), box(4, 13), box(9, 10)}
	random, types := newRandom(1), []Type{Gray, Gray, Gray16, RGBA}
	sources := map[Type]image.Image{}
	for _, t := range append(types, Float1) {
		sources[t] = t.Noise(box(13, 10), 1)
	}
	for _, opts := range everyOption() {
		for _, size := range sizes {
			t := pick(random, types)
			if opts.NoAntialias && size == sizes[0] || s.skipCase(12) {
				continue
			}
			s.matchesReference(Float1.New(size), sources[Float1], opts)
			if random.IntN(3) == 0 {
				s.matchesReference(t.New(size), sources[t], opts)
			}
		}
	}
}

func everyOption() []gpuresize.Options {
	crops := []gpuresize.Crop{{}, {X: 2, Y: 1, Width: 9, Height: 7}, {X: 0.375, Y: 2.25, Width: 12.625, Height: 5.5}}
	var all []gpuresize.Options
	for _, m := range allMethods() {
		for _, edge := range edgesOf(m) {
			for _, grid := range grids {
				for _, crop := range crops {
					all = append(all, gpuresize.Options{Method: m, Edge: edge, Grid: grid, Crop: crop},
						gpuresize.Options{Method: m, Edge: edge, Grid: grid, Crop: crop, NoAntialias: true})
				}
			}
		}
	}
	return all
}

// everyTypePair resizes each type into each, in both kinds of light and of alpha. Methods and sizes take turns.
func everyTypePair(s *suite) {
	random, methods := newRandom(2), namedMethods()
	sizes := []image.Rectangle{box(21, 13), box(6, 5), box(18, 4), box(11, 7)}
	for _, from := range Sources() {
		src := from.Noise(box(11, 7), uint64(from))
		for _, to := range Destinations() {
			for variant := range 4 {
				if variant > 0 && s.skipCase(6) {
					continue
				}
				s.matchesReference(to.New(pick(random, sizes)), src, gpuresize.Options{
					Method: pick(random, methods), Linear: variant&1 != 0, IndependentAlpha: variant&2 != 0,
					Siting: gpuresize.Siting(random.IntN(3)), Matrix: gpuresize.Matrix(random.IntN(3)), LimitedRange: random.IntN(2) == 0,
				})
			}
		}
	}
}

// sweep draws every option at random, at sizes that reach vector loops and their tails, strips and tiles.
func sweep(s *suite) {
	shapes := []struct {
		cases int
		limit image.Point
	}{{400, image.Pt(5, 5)}, {300, image.Pt(70, 30)}, {70, image.Pt(400, 90)}, {50, image.Pt(5000, 6)}, {20, image.Pt(12, 1500)}}
	random := newRandom(3)
	for _, shape := range shapes {
		for range shape.cases {
			seed := random.Uint64()
			if !s.skipCase(8) {
				s.matchesReference(randomCase(newRandom(seed), shape.limit))
			}
		}
	}
}

func randomCase(random *rand.Rand, limit image.Point) (dst, src image.Image, opts gpuresize.Options) {
	bounds := func() image.Rectangle {
		return box(1+random.IntN(limit.X), 1+random.IntN(limit.Y)).Add(image.Pt(random.IntN(4), random.IntN(2)))
	}
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	// Half the cases are of the 8-bit types, which have the most code of their own.
	from, to := pick(random, Sources()), pick(random, Destinations())
	if oneIn(2) {
		from = pick(random, []Type{Gray, RGBA, NRGBA, YCbCr420, NV12})
		to = pick(random, []Type{from, from, RGBA})
	}
	src, dst = from.Noise(bounds(), random.Uint64()), to.New(bounds())

	opts = gpuresize.Options{
		Method: pick(random, allMethods()), NoAntialias: oneIn(5), Linear: oneIn(6), IndependentAlpha: oneIn(6),
		Siting: gpuresize.Siting(random.IntN(3)), Matrix: gpuresize.Matrix(random.IntN(3)), LimitedRange: random.IntN(2) == 0,
	}
	opts.Edge = pick(random, edgesOf(opts.Method))
	if oneIn(4) {
		opts.Grid = gpuresize.GridCorners
	}
	if oneIn(3) {
		// Eighths are exact in float64, so a tie for the nearest sample is a tie in every implementation.
		span := func(size int) (start, extent float64) {
			eighths := 8 + random.IntN(8*size-7)
			return float64(random.IntN(8*size-eighths+1)) / 8, float64(eighths) / 8
		}
		opts.Crop.X, opts.Crop.Width = span(src.Bounds().Dx())
		opts.Crop.Y, opts.Crop.Height = span(src.Bounds().Dy())
		opts.IsolateCrop = oneIn(2)
	}
	return dst, src, opts
}
