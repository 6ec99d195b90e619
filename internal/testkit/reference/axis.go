package reference

import (
	"math/big"

	"github.com/gpuresize/gpuresize"
)

// An axis puts output i, of count, at first + i*step among size samples. Rationals make every tie exact.
type axis struct {
	size, count int
	first, step *big.Rat
}

func exact(v float64) *big.Rat        { return new(big.Rat).SetFloat64(v) }
func whole(v int) *big.Rat            { return big.NewRat(int64(v), 1) }
func plus(a, b *big.Rat) *big.Rat     { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat    { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat    { return new(big.Rat).Mul(a, b) }
func quotient(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func rounded(a *big.Rat) float64 {
	v, _ := a.Float64()
	return v
}

func newAxis(size, count int, start, extent float64, grid gpuresize.Grid) axis {
	if grid == gpuresize.GridCorners && count > 1 {
		return axis{size, count, exact(start), quotient(minus(exact(extent), whole(1)), whole(count-1))}
	}
	step := quotient(exact(extent), whole(count))
	return axis{size, count, plus(exact(start), quotient(minus(step, whole(1)), whole(2))), step}
}

func oneToOne(size int) axis { return axis{size, size, whole(0), whole(1)} }

// isSparse reports whether outputs are more than one sample apart.
func (a axis) isSparse() bool { return a.step.Cmp(whole(1)) > 0 }

func (a axis) copies() bool { return a.step.Cmp(whole(1)) == 0 && a.first.IsInt() }

// positions limits chroma that overhangs its image to one sample past the border, or to the border in a copy.
func (a axis) positions() []float64 {
	low, high := -1.0, float64(a.size)
	if a.copies() {
		low, high = low+1, high-1
	}
	first, step := rounded(a.first), rounded(a.step)
	out := make([]float64, a.count)
	for i := range out {
		out[i] = min(max(first+float64(i)*step, low), high)
	}
	return out
}

// nearest returns floor(position + 1/2), inside the axis.
func (a axis) nearest(i int) int {
	p := plus(plus(a.first, times(whole(i), a.step)), big.NewRat(1, 2))
	return min(max(int(new(big.Int).Div(p.Num(), p.Denom()).Int64()), 0), a.size-1)
}

// A geometry is both axes.
type geometry struct{ x, y axis }

func newGeometry(srcWidth, srcHeight, width, height int, opts *gpuresize.Options) geometry {
	crop := opts.Crop
	if crop == (gpuresize.Crop{}) {
		crop = gpuresize.Crop{Width: float64(srcWidth), Height: float64(srcHeight)}
	}
	return geometry{
		newAxis(srcWidth, width, crop.X, crop.Width, opts.Grid),
		newAxis(srcHeight, height, crop.Y, crop.Height, opts.Grid),
	}
}
