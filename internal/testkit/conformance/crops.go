package conformance

import (
	"image"

	"github.com/gpuresize/gpuresize"
)

// isolatedCrops expects an isolated crop to give exactly what the sub-image of its whole pixels gives, so that nothing
// outside them affects the result.
func isolatedCrops(s *suite) {
	bounds := box(15, 12).Add(image.Pt(1, 2))
	cases := []struct {
		crop   gpuresize.Crop
		window image.Rectangle
	}{
		{gpuresize.Crop{X: 3, Y: 2, Width: 8, Height: 6}, image.Rect(3, 2, 11, 8)},
		{gpuresize.Crop{X: 4.25, Y: 3.5, Width: 6.125, Height: 4.75}, image.Rect(4, 3, 11, 9)},
		{gpuresize.Crop{X: 6, Y: 0, Width: 9, Height: 1}, image.Rect(6, 0, 15, 1)},
	}
	random, sizes := newRandom(31), []image.Rectangle{box(19, 14), box(4, 3), box(17, 3)}
	run := func(from Type, opts gpuresize.Options) {
		c, size, to := pick(random, cases), pick(random, sizes), pick(random, []Type{RGBA, RGBA64, YCbCr420})
		opts.Siting, opts.Linear = gpuresize.Siting(random.IntN(3)), random.IntN(6) == 0
		if s.skipCase(4) {
			return
		}
		src := from.Noise(bounds, 31)
		opts.Crop = c.crop
		opts.Crop.X, opts.Crop.Y = c.crop.X-float64(c.window.Min.X), c.crop.Y-float64(c.window.Min.Y)
		want := s.resize(to.New(size), subImage(src, c.window.Add(bounds.Min)), opts)
		opts.Crop, opts.IsolateCrop = c.crop, true
		s.matchesImage(s.resize(to.New(size), src, opts), want, 0)
	}
	for _, m := range namedMethods() {
		for _, edge := range edgesOf(m) {
			run(pick(random, []Type{Gray, RGBA, YCbCr420}), gpuresize.Options{Method: m, Edge: edge})
		}
	}
	for _, t := range Sources() {
		run(t, gpuresize.Options{})
	}
}
