package cpu

import (
	"math"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/neural"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// runsNeural reports whether the network of the method "neural" runs, in the derivative pass or before the filter.
func runsNeural(g *plan.Geometry) bool {
	return g.X.Method.Kind() == method.Neural && (g.CorrectsNodes() || g.DenoisesFirst())
}

// neuralStripColumns is about the most source columns of a strip. Each strip computes some 20 columns that it does not
// use, and keeps 3 kB for each.
const neuralStripColumns = 500

// A neuralPass runs the network of the method "neural" down a strip of the source. Each step pulls the rows that it needs
// from the one before, so it is cheapest to ask for rows in order:
//
//	source -> extended rows -> inputs -> each stage's states -> denoised rows, and corrections
type neuralPass struct {
	// The window's nodes are the samples that have results.
	nodeWindow
	geometry plan.Geometry
	loader   loader
	extender extender
	network  simd.Neural

	extended, inputs, denoised, corrected ring[float32]
	states                                [neural.Stages]ring[float32]
	// lastDenoised is the row that was denoised last, and correctedRow the row that corrected holds.
	lastDenoised, correctedRow int
	unpolledCost               float64
}

// start prepares for the columns from lo up to hi, which may lie up to two outside the source.
func (p *neuralPass) start(t *task, in *plan.Input, lo, hi int) {
	channels := in.Plane.Format.Channels()
	p.geometry, p.lastDenoised, p.correctedRow = in.Geometry.AtSource(), math.MinInt, math.MinInt
	p.resetWithin(t.set, &p.geometry, channels, lo, hi, neural.Radius, neural.Radius+2)
	p.loader.startPlain(t, &in.Plane, p.first, p.end)
	p.extender.start(&p.nodeWindow)
	denoise, aliasing := p.geometry.X.Method.Neural()
	p.network.Reset(t.set, hi-lo, denoise, aliasing)
	// The first stage reads neural.Radius below a result. The gains read above it, and follow the denoising by a row.
	const rows = neural.Radius + 1 + neural.GainRadius + 1
	p.extended.reset(rows, p.extendedWidth()*channels)
	p.inputs.reset(rows, p.network.InputSamples())
	for i := range p.states {
		p.states[i].reset(3, p.network.StateSamples())
	}
	p.denoised.reset(shrinkRows, (hi-lo)*channels)
	p.corrected.reset(4, (hi-lo)*channels)
}

func (p *neuralPass) release() {
	if p != nil {
		p.loader.release()
	}
}

// source returns row y of the extended source, from column x on.
func (p *neuralPass) source(x, y int) []float32 {
	row, stale := p.extended.slot(y)
	if stale {
		p.extender.fill(row, &p.nodeWindow, &p.loader, y)
	}
	return row[(x-p.first+p.margin)*p.channels:]
}

// inputsAround fills rows with the network's inputs for as many rows, with y in the middle.
func (p *neuralPass) inputsAround(rows [][]float32, y int) {
	y -= len(rows) / 2
	for i := range rows {
		var stale bool
		if rows[i], stale = p.inputs.slot(y + i); stale {
			p.network.Pack(rows[i], p.source(p.lo-neural.Radius, y+i), p.channels, !p.geometry.IndependentAlpha)
		}
	}
}

// canceled counts the work of a stage on a row, and reports whether the call has been canceled.
func (p *neuralPass) canceled() bool {
	if p.unpolledCost += float64(p.hi-p.lo) * neuralCost / neural.Stages; p.unpolledCost < costPerPoll {
		return p.loader.task.canceled.Load()
	}
	p.unpolledCost = 0
	return p.loader.task.pollCancel()
}

// state returns a stage's states for row y. They are unfinished if the call has been canceled.
func (p *neuralPass) state(stage, y int) []float32 {
	row, stale := p.states[stage].slot(y)
	switch {
	case !stale || p.canceled():
	case stage == 0:
		var rows [2*adaptive.Radius + 1][]float32
		p.inputsAround(rows[:], y)
		p.network.First(row, &rows)
	default:
		p.network.Next(stage, row, &[3][]float32{p.state(stage-1, y-1), p.state(stage-1, y), p.state(stage-1, y+1)})
	}
	return row
}

// denoisedRow returns row y of the denoised source, from column lo on.
func (p *neuralPass) denoisedRow(y int) []float32 {
	// A shrinker skips a row whose weight is 0, and comes back to it. Filling such gaps saves starting the stages again.
	if y > p.lastDenoised+1 && y < p.lastDenoised+shrinkRows {
		p.denoisedRow(y - 1)
	}
	row, stale := p.denoised.slot(y)
	if stale {
		var inputs [1][]float32
		states := p.state(neural.Stages-1, y)
		p.inputsAround(inputs[:], y)
		copy(row, p.source(p.lo, y))
		p.network.Denoise(row, p.channels, float32(p.geometry.X.Denoise()), states, inputs[0])
		p.lastDenoised = y
	}
	return row
}

// corrections returns the corrections of f, fx, fy and fxy for row y, from column lo on.
func (p *neuralPass) corrections(y int) (parts [4][]float32) {
	for i := range parts {
		parts[i] = p.corrected.row(i)
	}
	if p.correctedRow != y {
		var inputs [2*neural.GainRadius + 1][]float32
		states := p.state(neural.Stages-1, y)
		p.inputsAround(inputs[:], y)
		p.network.Corrections(&parts, p.channels, states, &inputs)
		p.correctedRow = y
	}
	return parts
}

// startNeural prepares the derivative pass's network. The slopes need the denoising of one more column on each side.
func (n *derivativePass) startNeural(t *task, in *plan.Input) {
	if n.neural == nil {
		n.neural = new(neuralPass)
	}
	more := n.radius - neural.Radius
	n.neural.start(t, in, n.lo-more, n.hi+more)
}

// neuralSlopes is the estimator of the method "neural". It takes central differences of the denoised source, and adds the
// network's corrections.
func neuralSlopes(n *derivativePass, values, slopes []float32, vertical bool) {
	p := n.neural
	var corrections [4][]float32
	if n.geometry.X.Denoise() > 0 {
		for i := range n.around {
			n.around[i] = p.denoisedRow(n.y + i - 1)
		}
	}
	if n.geometry.Strength() > 0 {
		corrections = p.corrections(n.y)
		for i, part := range corrections {
			corrections[i] = part[(n.lo-p.lo)*n.channels:]
		}
	}
	if n.geometry.X.Denoise() == 0 {
		for i := range n.around {
			n.around[i] = p.source(n.lo-1, n.y+i-1)
		}
	}
	n.correctedSlopes(values, slopes, vertical, &corrections)
}
