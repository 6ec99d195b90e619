package cpu

import (
	"image"
	"math"
	"slices"
	"sync"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// inputOrder lists the indices of adaptive.Offsets so that each is beside its transpose, as simd.Model prefers. The two
// on the diagonal are their own transposes. Sums and differences of such pairs leave 900 of the layers' 1,344 multiply-adds.
var inputOrder = [adaptive.Inputs]int{0, 1, 3, 4, 5, 6, 8, 9, 10, 11, 2, 7}

// neighbor returns the offset of one mirror image of one input, which are counted in inputOrder.
func neighbor(i int) image.Point { return adaptive.Mirrored(adaptive.Offsets[inputOrder[i/4]], i%4) }

func adaptiveModel() *simd.Model {
	m := &simd.Model{Hidden: adaptive.HiddenWeights[:], Gates: adaptive.GateWeights[:], Outputs: adaptive.OutputWeights[:]}
	for k := range adaptive.Filters {
		for _, i := range inputOrder {
			m.Filters = append(m.Filters, adaptive.FilterWeights[k*adaptive.Inputs+i])
		}
	}
	return m
}

// adaptiveRanges bounds the network's activations. TestActivationsFitTheirRanges searches for the largest. The responses
// and their magnitudes are convex in the pixels, so that search is reliable. The other layers have a quarter to spare.
// After training, "go test -v -run ActivationsFit ./cpu" prints the new ranges.
//
// Fixed point adds a root mean square error of 0.08 of a level on noise, and 0.54 at the worst that a search finds. Floats
// take over with linear light, translucent straight alpha, EdgeExtrapolate, and an RGBA pixel whose luma is above its alpha.
var adaptiveRanges = simd.Ranges{
	Responses:  []float64{7.8, 10.3, 16.5, 6.9, 7.2, 8.4},
	Magnitudes: []float64{22, 32.3, 53, 24.8, 27.6, 32.7},
	Hidden:     []float64{58, 36, 45, 28},
	Gates:      []float64{11, 12, 20, 13, 39, 25},
}

var (
	floatWeights = sync.OnceValue(func() *simd.Network[float32] { return simd.NewFloatNetwork(adaptiveModel()) })
	fixedWeights = sync.OnceValue(func() *simd.Network[int16] { return simd.NewFixedNetwork(adaptiveModel(), &adaptiveRanges) })
)

// A networkInput holds what the neural network of package adaptive reads for the rows of a nodeWindow.
type networkInput[T simd.Sample] struct {
	// luma and alpha hold the extended rows around the nodes.
	luma, alpha ring[T]
	// opaque is true for each slot whose alpha is all 1, or is ignored.
	opaque [2*adaptive.Radius + 1]bool
	// y is the row of nodes that was last computed.
	y           int
	offsets     [1 + 4*adaptive.Inputs]int
	activations simd.Activations[T]
}

func (m *networkInput[T]) reset(n *nodeWindow) {
	m.y = math.MinInt
	m.luma.reset(len(m.opaque), n.extendedWidth())
	m.alpha.reset(len(m.opaque), m.luma.samples)
}

// moveTo sets the offsets for the current row of nodes. It returns the memory of alpha, or nil if that is all 1, since
// skipping it gives the same bits.
func (m *networkInput[T]) moveTo(n *nodeWindow) (alpha []T) {
	var rows [len(m.opaque)]int
	for i := range rows {
		rows[i] = plan.Wrap(n.y+i-adaptive.Radius, len(rows))*m.luma.stride + n.lo - n.first + n.margin
	}
	m.y, m.offsets[0] = n.y, rows[adaptive.Radius]
	for i := range m.offsets[1:] {
		o := neighbor(i)
		m.offsets[1+i] = rows[adaptive.Radius+o.Y] + o.X
	}
	if slices.Contains(m.opaque[:], false) {
		return m.alpha.memory
	}
	return nil
}

// A fixedNetwork runs the network in 16-bit fixed point, on 8-bit rows.
type fixedNetwork struct {
	networkInput[int16]
	// nodes holds the corrections of the nodes at y, in the rows of memory: f and fx, then fy and fxy.
	nodes  [2][]int16
	memory ring[int16]
	// scales makes each correction's span fill the same integers.
	scales [4]float32
	halved simd.Batch[int16, int16]
}

func (m *fixedNetwork) start(n *nodeWindow) {
	m.reset(n)
	m.memory.reset(len(m.nodes), 2*(n.hi-n.lo+simd.NetworkNodes))
	for i := range m.nodes {
		m.nodes[i] = m.memory.row(i)[:2*(n.hi-n.lo)]
	}
	for i, span := range adaptive.CorrectionSpans {
		m.scales[i] = float32(n.geometry.Strength() * (0xff << simd.RowBits) * adaptive.CorrectionSpans[0] / span)
	}
}

// addRow stores the luma and alpha of row y, given its source columns. It reports false if a pixel's luma is above its
// alpha. Such a pixel is not premultiplied, and its contrast may exceed adaptiveRanges.
func (m *fixedNetwork) addRow(n *nodeWindow, row []byte, y int) (ok bool) {
	slot := plan.Wrap(y, len(m.opaque))
	inside := func(plane *ring[int16]) []int16 { return plane.row(slot)[n.margin:][:n.end-n.first] }
	luma, alpha := inside(&m.luma), inside(&m.alpha)
	if n.channels == 1 {
		n.set.Widen(alpha, row) // one channel leaves the rows of alpha free
		m.halved.Reset()
		m.halved.Add(alpha, 1<<(15+simd.LumaBits-simd.RowBits))
		m.halved.End(simd.Bytes(luma))
		n.set.SumFixed(&m.halved)
	} else {
		n.set.BytesToLuma(luma, alpha, row)
		extendRow(n, m.alpha.row(slot), 1)
	}
	extendRow(n, m.luma.row(slot), 1)
	if m.opaque[slot] = n.channels == 1 || n.geometry.IndependentAlpha || n.set.Opaque(row); m.opaque[slot] {
		return true
	}
	for x, v := range luma {
		if v > int16(row[4*x+3])<<simd.LumaBits {
			return false
		}
	}
	return true
}

// update makes nodes hold the current row of nodes.
func (m *fixedNetwork) update(n *nodeWindow) {
	if m.y != n.y {
		alpha := m.moveTo(n)
		n.set.RunFixedNetwork(&m.nodes, &m.scales, m.luma.memory, alpha, m.offsets[:], fixedWeights(), &m.activations)
	}
}
