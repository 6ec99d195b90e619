package reference

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
)

// The JFIF matrix.
const (
	lumaRed   = 0.299
	lumaGreen = 0.587
	lumaBlue  = 0.114
	spanCb    = 1.772
	spanCr    = 1.402
)

// chroma puts sample j, of count, at luma position factor*j + offset.
type chroma struct {
	count, factor int
	offset        float64
}

func chromaOf(m *image.YCbCr, siting gpuresize.Siting) (x, y chroma) {
	factor := map[image.YCbCrSubsampleRatio]image.Point{
		image.YCbCrSubsampleRatio444: {1, 1}, image.YCbCrSubsampleRatio440: {1, 2},
		image.YCbCrSubsampleRatio422: {2, 1}, image.YCbCrSubsampleRatio420: {2, 2},
		image.YCbCrSubsampleRatio411: {4, 1}, image.YCbCrSubsampleRatio410: {4, 2},
	}[m.SubsampleRatio]
	return newChroma(m.Rect.Min.X, m.Rect.Max.X, factor.X, siting == gpuresize.SitingLeft),
		newChroma(m.Rect.Min.Y, m.Rect.Max.Y, factor.Y, false)
}

// newChroma groups the luma samples from low up to high. Groups start at multiples of the factor, or at a negative low.
func newChroma(low, high, factor int, left bool) chroma {
	start := min(low/factor*factor, low)
	allocated := (high+factor-1)/factor - low/factor // by package image
	c := chroma{min((high-start+factor-1)/factor, allocated), factor, float64(start - low)}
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

func (g geometry) readingChroma(m *image.YCbCr, siting gpuresize.Siting) geometry {
	x, y := chromaOf(m, siting)
	return geometry{x.reading(g.x), y.reading(g.y)}
}

func (g geometry) writingChroma(m *image.YCbCr, siting gpuresize.Siting) geometry {
	x, y := chromaOf(m, siting)
	return geometry{x.writing(g.x), y.writing(g.y)}
}

// repeatsChroma reports whether the method would spread one chroma sample over several pixels as a block.
func (g geometry) repeatsChroma(m *image.YCbCr, opts *gpuresize.Options) bool {
	x, y := chromaOf(m, opts.Siting)
	enlarges := func(c chroma, a axis) bool { return c.factor > 1 && a.step.Cmp(whole(c.factor)) < 0 }
	return (opts.Method == gpuresize.Nearest() || opts.Method == gpuresize.Area()) && (enlarges(x, g.x) || enlarges(y, g.y))
}

// toRGB applies the matrix to planes of one size, in 8-bit levels, without clamping.
func toRGB(y, cb, cr Plane) []Plane {
	mix := func(fromCb, fromCr float64) Plane {
		return y.like(func(i int) float64 {
			// The conversions forbid fused products, which would round a tie differently from one machine to the next.
			return y.Pix[i] + float64(fromCb*(cb.Pix[i]-128)) + float64(fromCr*(cr.Pix[i]-128))
		})
	}
	return []Plane{mix(0, spanCr), mix(-spanCb*lumaBlue/lumaGreen, -spanCr*lumaRed/lumaGreen), mix(spanCb, 0)}
}

// decodeYCbCr brings chroma to the luma grid, and returns clamped 16-bit RGB, followed by alpha if there is any.
func decodeYCbCr(m *image.YCbCr, s Samples, siting gpuresize.Siting) Samples {
	size := m.Rect.Size()
	upsample := geometry{oneToOne(size.X), oneToOne(size.Y)}.readingChroma(m, siting).
		resampler(&gpuresize.Options{Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeClamp})
	planes := append(toRGB(s.Planes[0], upsample(s.Planes[1]), upsample(s.Planes[2])), s.Planes[3:]...)
	for c, p := range planes {
		planes[c] = p.like(func(i int) float64 { return math.Round(min(max(257*p.Pix[i], 0), White16)) })
	}
	return Samples{planes, White16, s.Straight}
}

func luma(rgb []Plane) Plane {
	return rgb[0].like(func(i int) float64 {
		return lumaRed*rgb[0].Pix[i] + lumaGreen*rgb[1].Pix[i] + lumaBlue*rgb[2].Pix[i]
	})
}

// toChroma returns Cb and Cr for RGB from 0 to 1, on the same scale.
func toChroma(rgb []Plane) []Plane {
	y := luma(rgb)
	difference := func(p Plane, span float64) Plane {
		return y.like(func(i int) float64 { return (p.Pix[i]-y.Pix[i])/span + 128.0/255 })
	}
	return []Plane{difference(rgb[2], spanCb), difference(rgb[0], spanCr)}
}
