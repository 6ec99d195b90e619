package conformance

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// adaptiveFades expects the method to approach Patch(1) as the scale approaches 1, and to equal it once an axis stops
// growing.
func adaptiveFades(s *suite) {
	const side = 200
	src := Float1.Noise(box(side, side), 31)
	for _, extent := range []float64{19, 19.9, 19.99, 20, 21} {
		opts := gpuresize.Options{Crop: gpuresize.Crop{X: 90, Y: 90, Width: 15, Height: extent}}
		plain := s.resize(Float1.New(box(20, 20)), src, opts)
		opts.Method = gpuresize.Adaptive()
		// On this noise, the corrections at full strength stay under 2.
		s.matchesImage(s.resize(Float1.New(box(20, 20)), src, opts), plain, 2*max(1-extent*extent/400, 0)+2*toleranceFloat)
	}
}

// adaptiveAtAnyRange expects the network to be independent of the samples' offset, scale and sign: heights in metres,
// or a negative, get the same shape.
func adaptiveAtAnyRange(s *suite) {
	src, opts := Float1.Noise(box(15, 12), 32), gpuresize.Options{Method: gpuresize.Adaptive()}
	plain := s.resize(Float1.New(box(41, 29)), src, opts)
	for _, line := range [][2]float64{{-1, 1}, {3000, -500}, {1e-4, 0}} {
		moved := func(m image.Image) image.Image {
			samples := reference.Read(m).Planes[0]
			return paint(Float1.New(m.Bounds()), func(x, y, _ int) float64 { return line[0]*samples.At(x, y) + line[1] })
		}
		want := moved(plain)
		s.matchesImage(s.resize(Float1.New(want.Bounds()), moved(src), opts), want, 2*toleranceFloat*dataRange(reference.Read(want)))
	}
}

func adaptiveBoundedGain(s *suite) { s.boundsGain(gpuresize.Adaptive(), 0.65) }

// boundsGain gives a network patterns that no properly downscaled image has, and expects it not to amplify them. The limit
// is the most distance from their middle level, as a part of their contrast.
func (s *suite) boundsGain(m gpuresize.Method, limit float64) {
	const dark, contrast = 0.4, 0.2
	for _, bright := range []func(x, y int) bool{
		func(x, y int) bool { return (x+y)%2 == 0 },
		func(x, _ int) bool { return x%2 == 0 },
		func(x, y int) bool { return x%2 == 0 && y%2 == 0 },
		func(x, _ int) bool { return x > 7 },
	} {
		src := paint(Float1.New(box(16, 16)), func(x, y, _ int) float64 {
			return dark + map[bool]float64{true: contrast}[bright(x, y)]
		})
		opts := gpuresize.Options{Method: m, Edge: gpuresize.EdgeMirror}
		s.each(s.resize(Float1.New(box(80, 80)), src, opts), func(_, _, _ int, v float64) string {
			return near(v, dark+contrast/2, limit*contrast)
		})
	}
}
