package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A picture is what the filter works on: white is 1, colour is weighted by alpha unless that is independent, and light
// is linear if the options ask for it.
type picture struct {
	// color is grey alone, or red, green and blue.
	color []Plane
	// alpha has no samples when the picture is opaque.
	alpha Plane
}

func clamp(v float64) float64 {
	if v > 0 { // false for NaN
		return min(v, 1)
	}
	return 0
}

func divide(color, alpha float64) float64 {
	if alpha > 0 {
		return color / alpha
	}
	return 0
}

func decodeSRGB(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

func encodeSRGB(v float64) float64 {
	if v <= 0.0031308 {
		return v * 12.92
	}
	return 1.055*math.Pow(v, 1/2.4) - 0.055
}

func divided(planes []Plane, by float64) []Plane {
	out := make([]Plane, len(planes))
	for c, p := range planes {
		out[c] = p.like(func(i int) float64 { return p.Pix[i] / by })
	}
	return out
}

// mapColor replaces each colour sample with a function of it and of the alpha that weights it.
func (p picture) mapColor(opts *gpuresize.Options, f func(color, alpha float64) float64) picture {
	out := picture{alpha: p.alpha}
	for _, plane := range p.color {
		out.color = append(out.color, plane.like(func(i int) float64 {
			if p.alpha.Pix == nil || opts.IndependentAlpha {
				return f(plane.Pix[i], 1)
			}
			return f(plane.Pix[i], p.alpha.Pix[i])
		}))
	}
	return out
}

// load takes samples that are not YCbCr.
func load(s Samples, opts *gpuresize.Options) picture {
	p := picture{color: divided(s.Planes, s.White)}
	switch len(p.color) {
	case 2:
		p.color = append(p.color, p.color[0].filled(0))
	case 4:
		p.color, p.alpha = p.color[:3], p.color[3]
	}
	if s.White == WhiteFloat {
		return p
	}
	return p.mapColor(opts, func(color, alpha float64) float64 {
		switch {
		case s.Straight && opts.Linear:
			return decodeSRGB(color) * alpha
		case s.Straight:
			return color * alpha
		case opts.Linear:
			return decodeSRGB(clamp(divide(color, alpha))) * alpha
		default:
			return color
		}
	})
}

func (p picture) resized(g geometry, opts *gpuresize.Options) picture {
	return p.filtered(g, opts).antiRinged(p, g, opts)
}

func (p picture) filtered(g geometry, opts *gpuresize.Options) picture {
	var out picture
	resample, correction := g.resampler(withoutNetwork(opts)), p.correction(g, opts)
	if method.Spec(opts.Method).Kind() == method.Neural {
		out.color, p.color = p.neuralColor(g, opts), nil
	}
	for _, plane := range p.color {
		plane = resample(plane)
		for i, v := range correction.Pix {
			plane.Pix[i] += v
		}
		out.color = append(out.color, plane)
	}
	if p.alpha.Pix != nil {
		out.alpha = resample(p.alpha)
	}
	return out
}

// store returns red, green, blue and alpha for a destination of the given format, with white still at 1.
func (p picture) store(format Samples, opts *gpuresize.Options) []Plane {
	if format.White != WhiteFloat {
		p = p.mapColor(opts, func(color, alpha float64) float64 {
			if !format.Straight && !opts.Linear {
				return min(clamp(color), clamp(alpha))
			}
			color = clamp(divide(color, alpha))
			if opts.Linear {
				color = encodeSRGB(color)
			}
			if format.Straight {
				return color
			}
			return color * clamp(alpha)
		})
	}
	if p.alpha.Pix == nil {
		p.alpha = p.color[0].filled(1)
	}
	if len(p.color) == 1 {
		return []Plane{p.color[0], p.color[0], p.color[0], p.alpha}
	}
	return []Plane{p.color[0], p.color[1], p.color[2], p.alpha}
}
