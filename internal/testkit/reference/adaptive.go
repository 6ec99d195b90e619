package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

type quad [4]float64

// butterfly is the product with the matrix whose entry i, j is -1 where i and j share one bit, and 1 elsewhere.
func (q quad) butterfly() quad {
	return quad{q[0] + q[1] + q[2] + q[3], q[0] - q[1] + q[2] - q[3], q[0] + q[1] - q[2] - q[3], q[0] - q[1] - q[2] + q[3]}
}

func (q quad) apply(f func(i int, v float64) float64) quad {
	return quad{f(0, q[0]), f(1, q[1]), f(2, q[2]), f(3, q[3])}
}

// mix takes mirror images to their parities, and through a layer.
func mix(weights [][4]float32, mirrors []quad) []quad {
	out := make([]quad, len(weights)/len(mirrors))
	for i, q := range mirrors {
		parities := q.butterfly()
		for k := range out {
			for p, w := range weights[k*len(mirrors)+i] {
				out[k][p] += float64(w) * parities[p]
			}
		}
	}
	return out
}

// Correction returns what the neural network adds to f, fx, fy and fxy at full strength, given how each neighbour
// differs.
func Correction(contrast func(dx, dy int) float64) [4]float64 {
	inputs := make([]quad, adaptive.Inputs)
	for i, o := range adaptive.Offsets {
		inputs[i] = quad{contrast(o.X, o.Y), contrast(-o.X, o.Y), contrast(o.X, -o.Y), contrast(-o.X, -o.Y)}
	}
	responses, magnitudes, total := mix(adaptive.FilterWeights[:], inputs), make([]quad, adaptive.Filters), adaptive.Epsilon
	for k := range responses {
		responses[k] = responses[k].butterfly()
		magnitudes[k] = responses[k].apply(func(_ int, v float64) float64 { return math.Abs(v) })
		total += magnitudes[k][0] + magnitudes[k][1] + magnitudes[k][2] + magnitudes[k][3]
	}
	hidden := mix(adaptive.HiddenWeights[:], magnitudes)
	for k := range hidden {
		hidden[k] = hidden[k].butterfly().apply(func(_ int, v float64) float64 { return max(v, 0) })
	}
	gated := mix(adaptive.GateWeights[:], hidden)
	for k := range gated {
		gated[k] = gated[k].butterfly().apply(func(i int, gate float64) float64 { return gate / total * responses[k][i] })
	}
	return mix(adaptive.OutputWeights[:], gated)[0]
}

// lumaAndAlpha returns what the networks read. Alpha is 1 where it does not weight the colour.
func (p picture) lumaAndAlpha(opts *gpuresize.Options) (lumaPlane, alpha Plane) {
	lumaPlane, alpha = p.color[0], p.alpha
	if len(p.color) == 3 {
		lumaPlane = luma(p.color)
	}
	if alpha.Pix == nil || opts.IndependentAlpha {
		alpha = lumaPlane.filled(1)
	}
	return lumaPlane, alpha
}

// correction returns the surface that the method "adaptive" adds to each colour of the result of Patch(1), or no
// samples if it adds nothing.
func (p picture) correction(g geometry, opts *gpuresize.Options) Plane {
	step := max(rounded(g.x.step), rounded(g.y.step))
	if opts.Method != gpuresize.Adaptive() || step >= 1 {
		return Plane{}
	}
	lumaPlane, alpha := p.lumaAndAlpha(opts)
	pad := extend(margin+adaptive.Radius, opts.Edge)
	width, height := lumaPlane.Width+2*margin, lumaPlane.Height+2*margin
	lumaPlane, alpha = lumaPlane.alongX(pad).alongY(pad), alpha.alongX(pad).alongY(pad)
	var n nodes
	for part := range n {
		n[part] = NewPlane(width, height, func(_, _ int) float64 { return 0 })
	}
	for i := range n[0].Pix {
		x, y := i%width+adaptive.Radius, i/width+adaptive.Radius
		for part, v := range Correction(func(dx, dy int) float64 {
			crossed := alpha.At(x, y)*lumaPlane.At(x+dx, y+dy) - lumaPlane.At(x, y)*alpha.At(x+dx, y+dy)
			return crossed / max(math.Abs(alpha.At(x, y)), 1)
		}) {
			n[part].Pix[i] = (1 - step*step) * v
		}
	}
	return n.evaluate(g.x.positions(), g.y.positions())
}

// withoutNetwork returns the options with Patch(1) in place of "adaptive" or "neural".
func withoutNetwork(opts *gpuresize.Options) *gpuresize.Options {
	plain := *opts
	if method.Spec(plain.Method).Kind().HasNetwork() {
		plain.Method = gpuresize.Patch(1)
	}
	return &plain
}
