package reference

import (
	"image"

	"github.com/gpuresize/gpuresize"
)

// Expect returns what resizing src should leave in dst: clamped if dst holds integers, but not rounded.
// For a destination that is written through Set, it is the colours passed to Set. It reads no pixel of dst.
func Expect(dst, src image.Image, opts *gpuresize.Options) Samples {
	opts = orDefaults(opts)
	format, channels := layout(dst)
	from, to := src.Bounds().Size(), dst.Bounds().Size()
	r := request{src, Read(src), format, opts}
	g := newGeometry(from.X, from.Y, to.X, to.Y, opts)

	var planes []Plane
	switch m, isYCbCr := dst.(*image.YCbCr); {
	case isYCbCr:
		planes = append(r.gray(g), r.chroma(g.writingChroma(m, opts.Siting))...)
	case len(channels) == 1:
		planes = r.gray(g)
	case channels == nil:
		planes = r.rgba(g)
	default:
		planes = r.rgba(g)[:len(channels)]
	}
	for _, p := range planes {
		if format.White != WhiteFloat {
			p = p.like(func(i int) float64 { return clamp(p.Pix[i]) * format.White })
		}
		format.Planes = append(format.Planes, p)
	}
	return format
}

// A request gives a source resized as each kind of destination wants it, with white at 1.
type request struct {
	src     image.Image
	samples Samples
	format  Samples
	opts    *gpuresize.Options
}

// planar returns the source if its Y, Cb and Cr can be resized as they are.
func (r request) planar() (*image.YCbCr, bool) {
	m, ok := r.src.(*image.YCbCr)
	return m, ok && !r.opts.Linear
}

func (r request) resizePlanes(planes []Plane, g geometry) []Plane {
	return picture{color: planes}.resized(g, r.opts).color
}

func (r request) gray(g geometry) []Plane {
	if _, ok := r.planar(); ok {
		return divided(r.resizePlanes(r.samples.Planes[:1], g), White8)
	}
	return []Plane{luma(r.rgba(g))}
}

// forChroma returns the request for Cb and Cr.
func (r request) forChroma() request {
	r.opts = withoutAdaptive(r.opts)
	return r
}

func (r request) chroma(g geometry) []Plane {
	r = r.forChroma()
	if m, ok := r.planar(); ok {
		return divided(r.resizePlanes(r.samples.Planes[1:], g.readingChroma(m, r.opts.Siting)), White8)
	}
	return toChroma(r.rgba(g))
}

func (r request) rgba(g geometry) []Plane {
	s := r.samples
	if m, ok := r.planar(); ok && !g.repeatsChroma(m, r.opts) {
		y, c := r.resizePlanes(s.Planes[:1], g), r.forChroma().resizePlanes(s.Planes[1:], g.readingChroma(m, r.opts.Siting))
		return picture{color: divided(toRGB(y[0], c[0], c[1]), White8)}.store(r.format, r.opts)
	}
	switch m := r.src.(type) {
	case *image.YCbCr:
		s = decodeYCbCr(m, s, r.opts.Siting)
	case *image.NYCbCrA:
		s = decodeYCbCr(&m.YCbCr, s, r.opts.Siting)
	}
	return load(s, r.opts).resized(g, r.opts).store(r.format, r.opts)
}
