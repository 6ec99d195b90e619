package reference

import (
	"cmp"
	"image"
	"math"
	"math/big"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// ExpectHoles is [Expect] for options with NoData. It also returns a plane for each of dst's, which is 1 where the sample
// is missing and else 0.
func ExpectHoles(dst, src image.Image, opts *gpuresize.Options) (want Samples, missing []Plane) {
	want, channels := layout(dst)
	r := request{samples: Read(src), opts: opts}
	if opts.IsolateCrop && opts.Crop != (gpuresize.Crop{}) {
		r = r.isolated()
	}
	s, to := r.samples, dst.Bounds().Size()
	value, _ := opts.NoData.Value()
	if s.White == WhiteFloat {
		value = float64(float32(value))
	}
	h := holes{g: newGeometry(s.Planes[0].Width, s.Planes[0].Height, to.X, to.Y, r.opts), opts: r.opts}
	hasAlpha := len(s.Planes) == 4 && !opts.IndependentAlpha
	for c, p := range s.Planes {
		h.valid = append(h.valid, p.like(func(i int) float64 {
			if c == 3 && hasAlpha {
				return max(h.valid[0].Pix[i], h.valid[1].Pix[i], h.valid[2].Pix[i])
			}
			return indicator(p.Pix[i] != value && !(math.IsNaN(value) && math.IsNaN(p.Pix[i])))
		}))
	}
	resized, lacking := h.resized(load(s, r.opts))
	if value /= s.White; want.White != WhiteFloat {
		value = math.Round(clamp(value) * want.White)
	}
	planes := resized.store(want, r.opts)
	if len(channels) == 1 && len(lacking) > 1 {
		planes[0] = matrices[gpuresize.MatrixBT601].luma(planes)
		lacking[0] = planes[0].like(func(i int) float64 { return max(lacking[0].Pix[i], lacking[1].Pix[i], lacking[2].Pix[i]) })
	}
	for c, p := range planes[:len(channels)] {
		mask := p.filled(0)
		isData := c < 3 || len(s.Planes) == 4 && !hasAlpha
		if isData {
			mask = lacking[min(c, len(lacking)-1)]
		}
		missing = append(missing, mask)
		want.Planes = append(want.Planes, p.like(func(i int) float64 {
			v, most := p.Pix[i], want.White
			if want.White != WhiteFloat {
				v = clamp(v) * want.White
			}
			if hasAlpha && len(channels) == 4 && !want.Straight {
				most = math.Round(clamp(planes[3].Pix[i]) * want.White)
			}
			switch {
			case mask.Pix[i] == 1:
				return value
			case !isData:
				return v
			}
			return offValue(v, value, want.White, most)
		}))
	}
	return want, missing
}

// offValue returns a valid result, moved if it would be stored as the value. An integer may be at most so great.
func offValue(v, value, white, most float64) float64 {
	switch {
	case white == WhiteFloat && float32(v) == float32(value):
		return cmp.Or(value*(1-0x1p-20), 0x1p-126)
	case white == WhiteFloat || math.Round(v) != value:
		return v
	case value < most:
		return value + 1
	}
	return max(value-1, 0)
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// holes resizes a picture that has missing samples.
type holes struct {
	g    geometry
	opts *gpuresize.Options
	// valid has a plane for each of the source's, which is 0 where the sample is missing and else 1.
	valid []Plane
}

// masked returns p where keep is 1, and another value elsewhere.
func masked(p, keep Plane, other float64) Plane {
	return p.like(func(i int) float64 {
		if keep.Pix[i] == 1 {
			return p.Pix[i]
		}
		return other
	})
}

func (p picture) planes() []Plane {
	if p.alpha.Pix == nil {
		return p.color
	}
	return append(slices.Clone(p.color), p.alpha)
}

func pictureOf(planes []Plane) picture {
	if len(planes) == 4 {
		return picture{planes[:3], planes[3]}
	}
	return picture{color: planes}
}

// resized returns the picture, and for each of the source's planes one that is 1 where the output is missing.
func (h holes) resized(p picture) (_ picture, missing []Plane) {
	source := p.planes()
	zeroed := slices.Clone(source)
	for c, valid := range h.valid {
		zeroed[c] = masked(source[c], valid, 0)
	}
	out, near := pictureOf(zeroed).resized(h.g, h.opts).planes(), h.near()
	cover := h.areaOr(method.Nearest)
	for c, valid := range h.valid {
		covered, beside := cover(valid), h.limited(h.renormalized(zeroed[c], valid), masked(source[c], valid, math.NaN()))
		lacking := covered.like(func(i int) float64 { return indicator(covered.Pix[i] < 0.5-1e-6) })
		inHoles := cover(masked(source[c], valid.like(func(i int) float64 { return 1 - valid.Pix[i] }), 0))
		for i := range covered.Pix {
			if lacking.Pix[i] == 1 { // which shows only in alpha
				out[c].Pix[i] = inHoles.Pix[i] / (1 - covered.Pix[i])
			} else if near.Pix[i] == 1 {
				out[c].Pix[i] = beside.Pix[i]
			}
		}
		missing = append(missing, lacking)
	}
	return pictureOf(out), missing
}

func (h holes) kind() method.Kind { return method.Spec(h.opts.Method).Kind() }

// areaOr returns the function that takes the mean by area along an axis that shrinks, and uses another method elsewhere.
func (h holes) areaOr(other method.Kind) func(Plane) Plane {
	along := func(a axis) rowFunc {
		kind := other
		if a.isSparse() && h.kind() != method.Nearest && (!h.opts.NoAntialias || h.kind() == method.Area) {
			kind = method.Area
		}
		return filter(a, method.New(kind), &gpuresize.Options{Edge: gpuresize.EdgeTrim, NoAntialias: true})
	}
	return func(p Plane) Plane { return p.alongX(along(h.g.x)).alongY(along(h.g.y)) }
}

// renormalized resizes a plane whose missing samples are 0.
func (h holes) renormalized(p, valid Plane) Plane {
	opts := *h.opts
	if kind := h.kind(); kind.IsPatch() && kind != method.Spline {
		opts.Method = gpuresize.Patch(method.Spec(opts.Method).Gain())
	}
	kernel, box := h.g.resampler(&opts), h.areaOr(method.Bilinear)
	sum, weight, boxSum, boxWeight := kernel(p), kernel(valid), box(p), box(valid)
	return sum.like(func(i int) float64 {
		if w := weight.Pix[i]; w < 0.5 {
			return 2*sum.Pix[i] + (1-2*w)*boxSum.Pix[i]/boxWeight.Pix[i]
		}
		return sum.Pix[i] / weight.Pix[i]
	})
}

// limited applies anti-ringing, for a source whose missing samples are NaN.
func (h holes) limited(p, source Plane) Plane {
	opts := *h.opts
	if h.kind() == method.Monotone && (opts.NoAntialias || !h.g.x.isSparse() && !h.g.y.isSparse()) {
		opts.AntiRing = 1
	}
	return picture{color: []Plane{p}}.antiRinged(picture{color: []Plane{source}}, h.g, &opts).color[0]
}

// near returns 1 for each output that is renormalised, and else 0. A separable method's are all.
func (h holes) near() Plane {
	radius := map[method.Kind]int{
		method.Sobel: 1, method.Monotone: 1, method.Adaptive: adaptive.Radius, method.Neural: neural.Radius,
	}[h.kind()]
	if radius == 0 {
		return NewPlane(h.g.x.count, h.g.y.count, func(int, int) float64 { return 1 })
	}
	if denoise, _ := method.Spec(h.opts.Method).Neural(); denoise > 0 {
		radius++
	}
	anyMissing := h.valid[0].like(func(i int) float64 {
		return indicator(slices.ContainsFunc(h.valid, func(p Plane) bool { return p.Pix[i] == 0 }))
	})
	return anyMissing.alongX(h.g.x.greatestNear(radius, h.opts.Edge)).alongY(h.g.y.greatestNear(radius, h.opts.Edge))
}

// greatestNear returns the function that gives each output the greatest sample near its cell.
func (a axis) greatestNear(radius int, edge gpuresize.Edge) rowFunc {
	if a.isSparse() {
		radius = -floor(times(a.step, whole(-4))) + neural.Radius
	}
	return func(row []float64) []float64 {
		out := make([]float64, a.count)
		for i := range out {
			first, length := min(floor(plus(a.first, times(whole(i), a.step))), a.size-1)-radius, 2*radius+2
			if length > a.size || edge == gpuresize.EdgeWrap && (a.isSparse() || first < 0 || first+length > a.size) {
				length = a.size
			}
			out[i] = slices.Max(row[min(max(first, 0), a.size-length):][:length])
		}
		return out
	}
}

func floor(r *big.Rat) int { return int(new(big.Int).Div(r.Num(), r.Denom()).Int64()) }
