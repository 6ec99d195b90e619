package cpu

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// adaptiveSlopes is the estimator of the method "adaptive". It takes central differences, and adds the neural network's
// corrections to each colour channel.
func adaptiveSlopes(n *derivativePass, values, slopes []float32, vertical bool) {
	own, difference := [3]float32{1: 1}, [3]float32{-0.5, 0, 0.5}
	part, alongY := 0, own
	if vertical {
		part, alongY = 2, difference
	}
	corrections, strength := n.network.corrections(n), float32(n.filter.geometry.Strength())
	n.terms.Reset()
	n.terms.Add(corrections[part], strength)
	n.stencil(values, own, alongY)
	n.terms.Add(corrections[part+1], strength)
	n.stencil(slopes, difference, alongY)
	n.set.SumFloats(&n.terms)
}

// channelFilters convert between four-channel pixels and the single planes that the network works on.
type channelFilters struct{ luma, alpha, colors *simd.Filter[float32] }

func newChannelFilters(set *simd.Set) *channelFilters {
	filter := func(outputs int, first func(x int) int, width int, weights ...float32) *simd.Filter[float32] {
		taps := simd.Taps[float32]{Channels: 1, Width: width, Weights: slices.Repeat(weights, channelPixels)}
		for x := range outputs {
			taps.First = append(taps.First, int32(first(x)))
		}
		return set.FloatFilter(taps)
	}
	pixelOf, samplesOf := func(sample int) int { return sample / 4 }, func(x int) int { return 4 * x }
	return &channelFilters{
		luma:   filter(channelPixels, samplesOf, 4, pixel.LumaRed, pixel.LumaGreen, pixel.LumaBlue, 0),
		alpha:  filter(channelPixels, samplesOf, 4, 0, 0, 0, 1),
		colors: filter(4*channelPixels, pixelOf, 1, 1, 1, 1, 0),
	}
}

// channelPixels is the number of pixels that channelFilters convert at a time. Their taps repeat, so they need not be
// as long as a row.
const channelPixels = 256

// A network runs the neural network of package adaptive on the rows of a nodeWindow.
type network struct {
	// luma and alpha hold the extended rows around the nodes.
	luma, alpha ring[float32]
	// opaque is true for each slot whose alpha is all 1, or is ignored.
	opaque [2*adaptive.Radius + 1]bool

	// planes holds the four corrections of the nodes at y, and colors the same for each channel.
	y              int
	planes, colors ring[float32]
	rows           [4]simd.Row[float32]
	// scales is the argument of simd.Set.FloatsToNodes, which would be allocated if it were a local variable.
	scales [2]float32

	offsets [1 + 4*adaptive.Inputs]int
	layers  *layers
}

func (m *network) start(n *nodeWindow) {
	m.y = math.MinInt
	m.luma.reset(len(m.opaque), n.extendedWidth())
	m.alpha.reset(len(m.opaque), m.luma.samples)
	m.planes.reset(4, n.hi-n.lo)
	if m.layers == nil {
		m.layers = new(layers) // large enough to be page-aligned, and so aligned to a cache line
	}
}

// addRow stores the luma and alpha of the extended row y.
func (m *network) addRow(n *derivativePass, row []float32, y int) {
	slot := plan.Wrap(y, len(m.opaque))
	m.opaque[slot] = true
	if n.channels == 1 {
		copy(m.luma.row(slot), row)
		return
	}
	m.convert(n.filter.channels.luma, 1, 4, simd.Row[float32]{Dst: m.luma.row(slot), Src: row})
	if !n.filter.geometry.IndependentAlpha {
		m.convert(n.filter.channels.alpha, 1, 4, simd.Row[float32]{Dst: m.alpha.row(slot), Src: row})
		m.opaque[slot] = n.set.Ones(m.alpha.row(slot))
	}
}

// addBytes is addRow for the source columns of an 8-bit row.
func (m *network) addBytes(n *nodeWindow, row []byte, y int) {
	slot := plan.Wrap(y, len(m.opaque))
	luma, alpha := m.luma.row(slot), m.alpha.row(slot)
	inside := func(plane []float32) []float32 { return plane[n.margin():][:n.end-n.first] }
	m.opaque[slot] = true
	if n.channels == 1 {
		n.set.BytesToFloats(inside(luma), row, &noConversion)
	} else {
		n.set.BytesToLuma(inside(luma), inside(alpha), row)
		extendRow(n, alpha, 1)
		m.opaque[slot] = n.geometry.IndependentAlpha || n.set.Opaque(row)
	}
	extendRow(n, luma, 1)
}

var noConversion = simd.NewConversion(1, 0, nil)

// convert runs one of the channelFilters on rows. dstSamples and srcSamples are the samples per pixel.
func (m *network) convert(f *simd.Filter[float32], dstSamples, srcSamples int, rows ...simd.Row[float32]) {
	for x, pixels := 0, len(rows[0].Dst)/dstSamples; x < pixels; x += channelPixels {
		for i, row := range rows {
			end := min(x+channelPixels, pixels)
			m.rows[i] = simd.Row[float32]{Dst: row.Dst[x*dstSamples : end*dstSamples], Src: row.Src[x*srcSamples:]}
		}
		f.Run(m.rows[:len(rows)], 0, 0)
	}
}

// corrections returns the corrections of f, fx, fy and fxy, for each sample of the current row of nodes.
func (m *network) corrections(n *derivativePass) (parts [4][]float32) {
	var rows [4]simd.Row[float32]
	for i := range rows {
		rows[i] = simd.Row[float32]{Dst: m.colors.row(i), Src: m.planes.row(i)}
		if parts[i] = rows[i].Dst; n.channels == 1 {
			parts[i] = rows[i].Src
		}
	}
	if m.update(&n.nodeWindow) && n.channels > 1 {
		m.convert(n.filter.channels.colors, 4, 1, rows[:]...)
	}
	return parts
}

// update makes planes hold the current row of nodes, and reports whether they held another.
func (m *network) update(n *nodeWindow) bool {
	if m.y == n.y {
		return false
	}
	m.y = n.y
	m.run(n)
	return true
}
