package reference

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
)

// chroma puts sample j, of count, at luma position factor*j + offset. The luma that shares sample 0 begins at start.
type chroma struct {
	count, factor, start int
	offset               float64
}

// A chromaGrid places the chroma of an image along both axes.
type chromaGrid struct{ x, y chroma }

// chromaOf reports false for an image that has no chroma.
func chromaOf(m image.Image, siting gpuresize.Siting) (chromaGrid, bool) {
	var ratio image.YCbCrSubsampleRatio
	switch m := m.(type) {
	case *image.YCbCr:
		ratio = m.SubsampleRatio
	case *image.NYCbCrA:
		ratio = m.SubsampleRatio
	case *gpuresize.VideoFrame:
		ratio = m.SubsampleRatio
	default:
		return chromaGrid{}, false
	}
	r, factor := m.Bounds(), map[image.YCbCrSubsampleRatio]image.Point{
		image.YCbCrSubsampleRatio444: {1, 1}, image.YCbCrSubsampleRatio440: {1, 2},
		image.YCbCrSubsampleRatio422: {2, 1}, image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio411: {4, 1}, image.YCbCrSubsampleRatio410: {4, 2},
	}[ratio]
	return chromaGrid{
		newChroma(r.Min.X, r.Max.X, factor.X, siting != gpuresize.SitingCenter),
		newChroma(r.Min.Y, r.Max.Y, factor.Y, siting == gpuresize.SitingTopLeft),
	}, true
}

// newChroma groups the luma samples from low up to high. Groups start at multiples of the factor, or at a negative low.
func newChroma(low, high, factor int, left bool) chroma {
	start := min(low/factor*factor, low)
	allocated := (high+factor-1)/factor - low/factor // by package image
	c := chroma{min((high-start+factor-1)/factor, allocated), factor, start - low, float64(start - low)}
	if !left {
		c.offset += float64(factor-1) / 2
	}
	return c
}

// reading returns the axis that takes its samples from the chroma plane instead of the luma plane.
func (c chroma) reading(a axis) axis {
	factor := whole(c.factor)
	return axis{c.count, a.count, quotient(minus(a.first, exact(c.offset)), factor), quotient(a.step, factor)}
}

// writing returns the axis that puts its outputs on the chroma samples instead of the luma samples.
func (c chroma) writing(a axis) axis {
	return axis{a.size, c.count, plus(a.first, times(exact(c.offset), a.step)), times(a.step, whole(c.factor))}
}

func (g geometry) readingChroma(c chromaGrid) geometry {
	return geometry{c.x.reading(g.x), c.y.reading(g.y)}
}

func (g geometry) writingChroma(c chromaGrid) geometry {
	return geometry{c.x.writing(g.x), c.y.writing(g.y)}
}

// repeatsChroma reports whether the method would spread one chroma sample over several pixels as a block.
func (g geometry) repeatsChroma(c chromaGrid, opts *gpuresize.Options) bool {
	enlarges := func(c chroma, a axis) bool { return c.factor > 1 && a.step.Cmp(whole(c.factor)) < 0 }
	return (opts.Method == gpuresize.Nearest() || opts.Method == gpuresize.Area()) && (enlarges(c.x, g.x) || enlarges(c.y, g.y))
}

// decodeYCbCr brings chroma to the luma grid, and returns clamped 16-bit RGB, followed by alpha if there is any.
func decodeYCbCr(s Samples, c chromaGrid, opts *gpuresize.Options) Samples {
	upsample := geometry{oneToOne(s.Planes[0].Width), oneToOne(s.Planes[0].Height)}.readingChroma(c).
		resampler(&gpuresize.Options{Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeClamp})
	planes := append(toRGB(s.Planes[0], upsample(s.Planes[1]), upsample(s.Planes[2]), s.White, opts), s.Planes[3:]...)
	for c, p := range planes {
		planes[c] = p.like(func(i int) float64 { return math.Round(min(max(257*p.Pix[i], 0), White16)) })
	}
	return Samples{planes, White16, s.Straight}
}
