package cpu

import (
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// layers holds the network's activations. The inputs, the response magnitudes and the gates use temp in turn.
type layers struct {
	temp               [max(adaptive.Inputs, adaptive.Filters)]simd.Quad
	responses          [adaptive.Filters]simd.Quad
	hidden             [adaptive.Hidden]simd.Quad
	result             simd.Quad
	total, unusedTotal [simd.QuadNodes]float32
}

// absSlope and reluSlope are the negative-side slopes that make simd.Set.Rectify an absolute value and a ReLU.
var absSlope, reluSlope float32 = -1, 0

// run evaluates the network for the current row of nodes, into planes.
func (m *network) run(n *nodeWindow) {
	place := func(dx, dy int) int {
		return plan.Wrap(n.y+dy, len(m.opaque))*m.luma.stride + n.lo - n.first + n.margin() + dx
	}
	m.offsets[0] = place(0, 0)
	for i := range m.offsets[1:] {
		o := adaptive.Mirrored(adaptive.Offsets[i/4], i%4)
		m.offsets[1+i] = place(o.X, o.Y)
	}
	// Alpha is skipped when it is all 1, which gives the same bits.
	weighted, set, l := slices.Contains(m.opaque[:], false), n.set, m.layers
	for x := 0; x < n.hi-n.lo; x += simd.QuadNodes {
		var alpha []float32
		if weighted {
			alpha = m.alpha.memory[x:]
		}
		inputs, temp := l.temp[:adaptive.Inputs], l.temp[:adaptive.Filters]
		set.Contrast(inputs, m.luma.memory[x:], alpha, m.offsets[:])
		set.Mix(l.responses[:], inputs, adaptive.FilterWeights[:])
		set.Rectify(temp, l.responses[:], &absSlope, &l.total)
		set.Mix(l.hidden[:], temp, adaptive.HiddenWeights[:])
		set.Rectify(l.hidden[:], l.hidden[:], &reluSlope, &l.unusedTotal)
		set.Mix(temp, l.hidden[:], adaptive.GateWeights[:])
		set.Gate(&l.result, temp, l.responses[:], adaptive.OutputWeights[:], &l.total)
		for i := range l.result {
			copy(m.planes.row(i)[x:], l.result[i][:])
		}
	}
}
