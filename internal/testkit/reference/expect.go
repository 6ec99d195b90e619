package reference

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Expect returns what resizing src should leave in dst: clamped if dst holds integers, but not rounded.
// For a destination that is written through Set, it is the colours passed to Set. It reads no pixel of dst.
func Expect(dst, src image.Image, opts *gpuresize.Options) Samples {
	if opts = orDefaults(opts); opts.NoData != (gpuresize.NoData{}) {
		want, _ := ExpectHoles(dst, src, opts)
		return want
	}
	format, channels := layout(dst)
	r := request{samples: Read(src), format: format, opts: opts}
	r.grid, r.hasChroma = chromaOf(src, opts.Siting)
	if opts.IsolateCrop && opts.Crop != (gpuresize.Crop{}) {
		r = r.isolated()
	}
	from, to := r.samples.Planes[0], dst.Bounds().Size()
	g := newGeometry(from.Width, from.Height, to.X, to.Y, r.opts)

	var planes []Plane
	switch grid, isYCbCr := chromaOf(dst, opts.Siting); {
	case isYCbCr:
		l, c := quantizations(format.White, opts)
		y, chroma := r.gray(g, opts.Matrix), r.chroma(g.writingChroma(grid))
		planes = []Plane{l.fraction(y, format.White), c.fraction(chroma[0], format.White), c.fraction(chroma[1], format.White)}
	case len(channels) == 1 && r.hasChroma:
		planes = []Plane{r.gray(g, opts.Matrix)}
	case len(channels) == 1:
		planes = []Plane{r.gray(g, gpuresize.MatrixBT601)}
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
	grid      chromaGrid
	hasChroma bool
	samples   Samples
	format    Samples
	opts      *gpuresize.Options
}

// planar reports whether the source is Y, Cb and Cr that can be resized as they are.
func (r request) planar() bool { return r.hasChroma && len(r.samples.Planes) == 3 && !r.opts.Linear }

func (r request) resizePlanes(planes []Plane, g geometry) []Plane {
	if method.Spec(r.opts.Method).Kind() != method.Neural {
		return picture{color: planes}.resized(g, r.opts).color
	}
	// Only this network depends on the samples' unit. It takes codes of over 8 bits as the high bits of 16.
	white := r.samples.White
	if white > White8 {
		white = (white + 1) * White16 / (White16 + 1)
	}
	return divided(picture{color: divided(planes, white)}.resized(g, r.opts).color, 1/white)
}

func (r request) gray(g geometry, standard gpuresize.Matrix) Plane {
	if r.planar() {
		q, _ := quantizations(r.samples.White, r.opts)
		return q.signal(r.resizePlanes(r.samples.Planes[:1], g)[0])
	}
	return matrices[standard].luma(r.rgba(g))
}

// forChroma returns the request for Cb and Cr.
func (r request) forChroma() request {
	r.opts = withoutNetwork(r.opts)
	return r
}

func (r request) chroma(g geometry) []Plane {
	r = r.forChroma()
	if r.planar() {
		_, q := quantizations(r.samples.White, r.opts)
		c := r.resizePlanes(r.samples.Planes[1:], g.readingChroma(r.grid))
		return []Plane{q.signal(c[0]), q.signal(c[1])}
	}
	return matrices[r.opts.Matrix].chroma(r.rgba(g))
}

func (r request) rgba(g geometry) []Plane {
	s := r.samples
	if r.planar() && !g.repeatsChroma(r.grid, r.opts) {
		y, c := r.resizePlanes(s.Planes[:1], g), r.forChroma().resizePlanes(s.Planes[1:], g.readingChroma(r.grid))
		return picture{color: divided(toRGB(y[0], c[0], c[1], s.White, r.opts), White8)}.store(r.format, r.opts)
	}
	if r.hasChroma {
		s = decodeYCbCr(s, r.grid, r.opts)
	}
	return load(s, r.opts).resized(g, r.opts).store(r.format, r.opts)
}
