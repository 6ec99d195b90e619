package reference

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
)

// A state is what a stage of the network of the method "neural" gives for one sample.
type state struct {
	signals     [neural.Signals]quad
	activations [neural.Hidden]quad
}

// accumulate adds a layer's result to sums.
func accumulate(sums []quad, l neural.Layer, inputs []quad) {
	inputs = inputs[:l.Ins]
	for o := range l.Outs {
		a, b, c, d := sums[o][0], sums[o][1], sums[o][2], sums[o][3]
		weights := l.Weights[o*l.Ins:][:l.Ins]
		for i := range inputs {
			w, in := &weights[i], &inputs[i]
			a, b, c, d = a+float64(w[0])*in[0], b+float64(w[1])*in[1], c+float64(w[2])*in[2], d+float64(w[3])*in[3]
		}
		sums[o] = quad{a, b, c, d}
	}
}

// terms fills out with the taps of the quads around a sample.
func terms(out []quad, at func(dx, dy int) []quad) {
	weights := [3][3]float64{{0, 1, 0}, {1, 0, 1}, {-1, 0, 1}}
	for n := range 9 {
		quads := at(n%3-1, n/3-1)
		for tap := range neural.Taps {
			w, p := weights[tap%3][n%3]*weights[tap/3][n/3], neural.TapParity(tap)&3
			for i := 0; i < len(quads) && w != 0; i++ {
				o, q := &out[tap*len(quads)+i], &quads[i]
				o[0], o[1], o[2], o[3] = o[0]+w*q[p], o[1]+w*q[p^1], o[2]+w*q[p^2], o[3]+w*q[p^3]
			}
		}
	}
}

// stage runs one stage at one sample, as the comment of package neural has it.
func stage(l *neural.Layers, b *neural.Biases, inputs, context []quad) (out state) {
	var memory [3][neural.FirstFilters]quad
	responses, sizes, gates := memory[0][:l.Filter.Outs], memory[1][:l.Filter.Outs], memory[2][:l.Filter.Outs]
	accumulate(responses, l.Filter, inputs)
	divisor := float64(b.Floor)
	for i := range responses {
		responses[i] = responses[i].butterfly()
		for _, v := range responses[i] {
			divisor += math.Abs(v) / float64(4*len(responses))
		}
	}
	for i, r := range responses {
		sizes[i] = r.apply(func(_ int, v float64) float64 { return math.Abs(v) / divisor }).butterfly()
	}
	hidden := out.activations[:]
	accumulate(hidden, l.Context, context)
	accumulate(hidden, l.Magnitude, sizes)
	for i := range hidden {
		hidden[i][0] += float64(b.Hidden[i])
		hidden[i] = hidden[i].butterfly().apply(func(_ int, v float64) float64 { return max(v, 0) }).butterfly()
	}
	accumulate(gates, l.Gate, hidden)
	for i := range gates {
		gates[i][0] += float64(b.Gate[i])
		gates[i] = gates[i].butterfly().apply(func(m int, gate float64) float64 { return gate * responses[i][m] }).butterfly()
	}
	accumulate(out.signals[:], l.Mix, gates)
	accumulate(out.signals[:], l.Skip, inputs) // the first tap is the centre
	return out
}

// network returns the last stage's states for a rectangle of samples, given the contrasts of those up to neural.Stages-1
// outside it.
func network(width, height int, spec method.Spec, contrast func(x, y, dx, dy int) float64) []state {
	layers, biases := neural.Weights(), neural.BiasesFor(spec.Neural())
	var states []state
	for s := range neural.Stages {
		outside := neural.Stages - 1 - s
		w, before := width+2*outside, states
		states = make([]state, w*(height+2*outside))
		for i := range states {
			var inputs [neural.Taps * neural.Signals]quad
			var context [neural.Taps * neural.Hidden]quad
			x, y := i%w, i/w
			if s == 0 {
				at := func(dx, dy int) float64 { return contrast(x-outside, y-outside, dx, dy) }
				for k, o := range adaptive.Offsets {
					inputs[k] = quad{at(o.X, o.Y), at(-o.X, o.Y), at(o.X, -o.Y), at(-o.X, -o.Y)}.butterfly()
				}
			} else {
				at := func(dx, dy int) *state { return &before[(y+1+dy)*(w+2)+x+1+dx] }
				terms(inputs[:], func(dx, dy int) []quad { return at(dx, dy).signals[:] })
				terms(context[:], func(dx, dy int) []quad { return at(dx, dy).activations[:] })
			}
			states[i] = stage(&layers[s], &biases[s], inputs[:], context[:])
		}
	}
	return states
}

// A neighbourhood is a picture that is extended for the network. Its last plane is luma.
type neighbourhood struct {
	planes []Plane
	alpha  Plane
}

// contrast returns how a neighbour differs from a sample, in one plane.
func (n neighbourhood) contrast(plane, x, y, dx, dy int) float64 {
	x, y = x+neural.Radius, y+neural.Radius
	p, alpha := n.planes[plane], n.alpha.At(x, y)
	return (alpha*p.At(x+dx, y+dy) - p.At(x, y)*n.alpha.At(x+dx, y+dy)) / max(math.Abs(alpha), neural.MinAlpha)
}

// gains returns the factor on a sample's corrections, for each colour.
func (n neighbourhood) gains(x, y int) (all [3]float64) {
	const side = 2*neural.GainRadius + 1
	gains, divisor := all[:len(n.planes)-1], neural.GainEpsilon
	for i := range side * side {
		dx, dy := i%side-neural.GainRadius, i/side-neural.GainRadius
		if dx == 0 && dy == 0 {
			continue
		}
		weight, luma := neural.GainWeight(dx, dy), n.contrast(len(gains), x, y, dx, dy)
		divisor += weight * luma * luma
		for c := range gains {
			chroma := n.contrast(c, x, y, dx, dy) - luma
			gains[c] += weight * chroma * luma
			divisor += weight * neural.GainDamping * chroma * chroma
		}
	}
	for c := range gains {
		gains[c] = 1 + gains[c]/divisor
	}
	return all
}

// neuralColor returns the colours as the method "neural" resizes them.
func (p picture) neuralColor(g geometry, opts *gpuresize.Options) (colors []Plane) {
	spec, plain := method.Spec(opts.Method), g.resampler(withoutNetwork(opts))
	denoise, _ := spec.Neural()
	strength := max(1-math.Pow(max(rounded(g.x.step), rounded(g.y.step)), 4), 0)
	if denoise == 0 && strength == 0 {
		return p.filtered(g, withoutNetwork(opts)).color
	}
	lumaPlane, alpha := p.lumaAndAlpha(opts)
	pad := extend(margin+neural.Radius, opts.Edge)
	n := neighbourhood{alpha: alpha.alongX(pad).alongY(pad)}
	for _, plane := range append(p.color[:len(p.color):len(p.color)], lumaPlane) {
		n.planes = append(n.planes, plane.alongX(pad).alongY(pad))
	}
	width, height := alpha.Width+2*margin, alpha.Height+2*margin
	states := network(width, height, spec, func(x, y, dx, dy int) float64 { return n.contrast(len(p.color), x, y, dx, dy) })
	output := func(signal, parity, x, y int) float64 {
		fade := min(math.Abs(n.alpha.At(x+neural.Radius, y+neural.Radius))/neural.MinAlpha, 1)
		return fade * states[y*width+x].signals[signal][parity]
	}
	denoising := NewPlane(width, height, func(x, y int) float64 { return denoise * output(1, 0, x, y) })

	if !opts.NoAntialias && (g.x.isSparse() || g.y.isSparse()) {
		for _, plane := range p.color {
			colors = append(colors, plain(NewPlane(plane.Width, plane.Height, func(x, y int) float64 {
				return plane.At(x, y) + denoising.At(x+margin, y+margin)
			})))
		}
		return colors
	}
	// No cell reads the outermost nodes, whose slopes are wrong here.
	shared := estimate(denoising, method.Spec{}, gpuresize.EdgeClamp)
	gains := make([][3]float64, len(states))
	for i := range gains {
		gains[i] = n.gains(i%width, i/width)
	}
	for c, plane := range p.color {
		all := estimate(plane, method.Spec{}, opts.Edge)
		for part, own := range all {
			all[part] = NewPlane(width, height, func(x, y int) float64 {
				return own.At(x, y) + shared[part].At(x+margin, y+margin) + strength*gains[y*width+x][c]*output(0, part, x, y)
			})
		}
		colors = append(colors, all.evaluate(g.x.positions(), g.y.positions()))
	}
	return colors
}
