package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
)

// antiRinged moves each plane of a resized picture toward the range of its source.
func (p picture) antiRinged(source picture, g geometry, opts *gpuresize.Options) picture {
	if opts.AntiRing == 0 || opts.Method == gpuresize.Nearest() || opts.Method == gpuresize.Area() {
		return p
	}
	for c := range p.color {
		p.color[c] = g.limit(p.color[c], source.color[c], opts)
	}
	if p.alpha.Pix != nil {
		p.alpha = g.limit(p.alpha, source.alpha, opts)
	}
	return p
}

// limit visits every sample under each output. A NaN does not count.
func (g geometry) limit(plain, source Plane, opts *gpuresize.Options) Plane {
	extended := source.alongX(extend(1, opts.Edge)).alongY(extend(1, opts.Edge))
	columns, rows := g.x.under(opts), g.y.under(opts)
	return NewPlane(plain.Width, plain.Height, func(x, y int) float64 {
		low, high := math.Inf(1), math.Inf(-1)
		for _, row := range rows[y] {
			for _, column := range columns[x] {
				if v := extended.At(column+1, row+1); !math.IsNaN(v) {
					low, high = min(low, v), max(high, v)
				}
			}
		}
		v := plain.At(x, y)
		if low > high {
			return v
		}
		limited := min(max(v, low), high)
		if opts.AntiRing == 1 || limited == v {
			return limited
		}
		return v + opts.AntiRing*(limited-v)
	})
}

// under returns, for each output, the samples from -1 to size whose pixels its own overlaps. That is one sample wide,
// unless the axis shrinks.
func (a axis) under(opts *gpuresize.Options) [][]int {
	const least = 1e-7 // a smaller overlap is a rounding error
	width, low, high := 1.0, -1, a.size
	if a.isSparse() && !opts.NoAntialias {
		width, low, high = rounded(a.step), 0, a.size-1
	}
	all := make([][]int, a.count)
	for i, p := range a.positions() {
		for k := int(p-width) - 2; k <= int(p+width)+2; k++ {
			if min(float64(k)+0.5, p+width/2)-max(float64(k)-0.5, p-width/2) > least {
				all[i] = append(all[i], min(max(k, low), high))
			}
		}
	}
	return all
}
