package conformance

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// The tolerances of docs/definitions.md, against the reference before it is rounded.
const (
	tolerance8        = 1    // levels
	toleranceProduct  = 2    // levels, for straight colour times its alpha
	toleranceAdaptive = 2    // 8-bit levels, for adaptive and neural
	tolerance16       = 2    // levels
	toleranceDeep     = 1    // levels, from 9 to 15 bits
	toleranceFloat    = 2e-5 // of the data's range
	toleranceBias     = 0.05 // 8-bit levels
)

// epsilon is the allowance for the reference's own rounding, in levels.
const epsilon = 1e-9

// minBiasPixels is the least size, of source and result alike, at which a mean error is more than chance.
const minBiasPixels = 400

// Compare reports the first way in which got is not src resized with opts, by the tolerances that every back end
// keeps: the largest error, the mean signed error, constant planes, and colour above premultiplied alpha.
func Compare(got, src image.Image, opts *gpuresize.Options) error {
	if opts != nil && opts.NoData != (gpuresize.NoData{}) {
		return compareHoles(got, src, opts)
	}
	return newComparison(got, src, opts).check(reference.Read(got))
}

type comparison struct {
	want reference.Samples
	// weighted means that the fourth plane is alpha, and not plain data.
	weighted bool
	// varied means that the result comes from enough source pixels to have a meaningful mean error.
	varied    bool
	tolerance float64
}

func newComparison(dst, src image.Image, opts *gpuresize.Options) comparison {
	if opts == nil {
		opts = &gpuresize.Options{}
	}
	pixels := opts.Crop.Width * opts.Crop.Height
	if pixels == 0 {
		pixels = float64(src.Bounds().Dx() * src.Bounds().Dy())
	}
	c := comparison{want: reference.Expect(dst, src, opts), varied: pixels >= minBiasPixels}
	c.weighted = len(c.want.Planes) == 4 && !opts.IndependentAlpha && c.want.White != reference.WhiteFloat
	switch c.want.White {
	case reference.White8:
		if c.tolerance = tolerance8 + epsilon; hasNetwork(opts.Method) {
			c.tolerance = toleranceAdaptive + epsilon
		}
	case reference.White16:
		c.tolerance = tolerance16 + epsilon
	case reference.WhiteFloat:
		c.tolerance = toleranceFloat * max(dataRange(c.want), dataRange(reference.Read(src)))
	default:
		c.tolerance = toleranceDeep + epsilon
	}
	return c
}

// dataRange returns the span of the samples and of 0, with white at 1. Integers span their whole type.
func dataRange(s reference.Samples) float64 {
	if s.White != reference.WhiteFloat {
		return 1
	}
	var low, high float64
	for _, p := range s.Planes {
		low, high = min(low, slices.Min(p.Pix)), max(high, slices.Max(p.Pix))
	}
	return high - low
}

func (c comparison) check(got reference.Samples) error {
	for plane := range c.want.Planes {
		err := c.largestError(got, plane)
		if err == nil && c.want.White == reference.White8 {
			err = c.meanError(got, plane)
		}
		if err != nil {
			return fmt.Errorf("channel %d %w", plane, err)
		}
	}
	return nil
}

// opacity returns how much a sample counts: straight colour is only as visible as its alpha.
func (c comparison) opacity(s reference.Samples, plane, i int) float64 {
	if c.weighted && s.Straight && plane < 3 {
		return s.Planes[3].Pix[i] / s.White
	}
	return 1
}

func (c comparison) largestError(got reference.Samples, plane int) error {
	want := c.want.Planes[plane]
	level := math.Round(want.Pix[0])
	constant := c.want.White == reference.White8 &&
		!slices.ContainsFunc(want.Pix, func(v float64) bool { return math.Abs(v-level) > epsilon })
	for i, w := range want.Pix {
		g, tolerance, what := got.Planes[plane].Pix[i], c.tolerance, ""
		if opacity := c.opacity(c.want, plane, i); opacity < 1-epsilon {
			g, w, tolerance, what = g*c.opacity(got, plane, i), w*opacity, toleranceProduct+epsilon, ", times alpha,"
		} else if constant {
			tolerance, what = 0.5, ", in a constant plane,"
		}
		if !(math.Abs(g-w) <= tolerance) {
			return fmt.Errorf("at %s%s is %.8g; want %.8g within %.3g", position(want, i), what, g, w, tolerance)
		}
		if c.weighted && !got.Straight && g > got.Planes[3].Pix[i] {
			return fmt.Errorf("at %s is %g, above its alpha of %g", position(want, i), g, got.Planes[3].Pix[i])
		}
	}
	return nil
}

// meanError checks the mean signed error of a plane. It leaves out ties, which may round either way, and compares the
// rest after rounding, so that the noise of correct rounding does not hide a bias.
func (c comparison) meanError(got reference.Samples, plane int) error {
	sum, count := 0.0, 0
	for i, w := range c.want.Planes[plane].Pix {
		if level := math.Round(w); math.Abs(w-level) < 0.499 {
			sum += (got.Planes[plane].Pix[i] - level) * c.opacity(c.want, plane, i)
			count++
		}
	}
	if mean := sum / float64(count); c.varied && count >= minBiasPixels && math.Abs(mean) >= toleranceBias {
		return fmt.Errorf("has a mean signed error of %.3f levels over %d samples; want under %g", mean, count, toleranceBias)
	}
	return nil
}

func position(p reference.Plane, i int) image.Point { return image.Pt(i%p.Width, i/p.Width) }
