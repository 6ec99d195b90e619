package y4m

import (
	"math"
	"strings"
)

// maxTerm is the most that H.264 and HEVC hold in either term of a pixel's aspect ratio.
const maxTerm = math.MaxUint16

type ratio struct{ num, den int }

func parseRatio(text string) (ratio, bool) {
	before, after, _ := strings.Cut(text, ":")
	num, numOK := parseNumber(before)
	den, denOK := parseNumber(after)
	return ratio{num, den}, numOK && denOK
}

// times returns the product in lowest terms, or the last convergent of its continued fraction with terms up to maxTerm.
// An unknown ratio stays unknown.
func (r ratio) times(factor float64) ratio {
	if r.num == 0 || r.den == 0 || factor == 1 {
		return r
	}
	x := factor * float64(r.num) / float64(r.den)
	switch {
	case x >= maxTerm:
		return ratio{maxTerm, 1}
	case !(x > 1.0/maxTerm):
		return ratio{1, maxTerm}
	}
	previous, best := ratio{0, 1}, ratio{1, 0}
	for {
		whole, fraction := math.Modf(x)
		if whole*float64(best.num)+float64(previous.num) > maxTerm || whole*float64(best.den)+float64(previous.den) > maxTerm {
			return best
		}
		n := int(whole)
		previous, best = best, ratio{n*best.num + previous.num, n*best.den + previous.den}
		if fraction < 1e-9 {
			return best
		}
		x = 1 / fraction
	}
}
