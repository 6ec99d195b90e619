package cpu

import (
	"slices"

	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// adaptiveSlopes is the estimator of the method "adaptive". It takes central differences, and adds the neural network's
// corrections to each colour channel.
func adaptiveSlopes(n *derivativePass, values, slopes []float32, vertical bool) {
	corrections := n.network.corrections(n)
	n.correctedSlopes(values, slopes, vertical, &corrections)
}

// correctedSlopes is the estimator that adds corrections of f, fx, fy and fxy to central differences.
func (n *derivativePass) correctedSlopes(values, slopes []float32, vertical bool, corrections *[4][]float32) {
	own, difference := [3]float32{1: 1}, [3]float32{-0.5, 0, 0.5}
	part, alongY := 0, own
	if vertical {
		part, alongY = 2, difference
	}
	strength := float32(n.geometry.Strength())
	sum := func(dst, correction []float32, alongX [3]float32) {
		if strength > 0 {
			n.terms.Add(correction, strength)
		}
		n.stencil(dst, alongX, alongY)
	}
	n.terms.Reset()
	sum(values, corrections[part], own)
	sum(slopes, corrections[part+1], difference)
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

// A floatNetwork runs the neural network of package adaptive in floats.
type floatNetwork struct {
	networkInput[float32]
	// planes holds the four corrections of the nodes at y, in the rows of memory. colors has the same for each channel.
	planes         [4][]float32
	memory, colors ring[float32]
	rows           [4]simd.Row[float32]
}

func (m *floatNetwork) start(n *nodeWindow) {
	m.reset(n)
	m.memory.reset(len(m.planes), n.hi-n.lo)
	m.colors.reset(len(m.planes), (n.hi-n.lo)*n.channels)
	for i := range m.planes {
		m.planes[i] = m.memory.row(i)
	}
}

// addRow stores the luma and alpha of the extended row y.
func (m *floatNetwork) addRow(n *derivativePass, row []float32, y int) {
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

// convert runs one of the channelFilters on rows. dstSamples and srcSamples are the samples per pixel.
func (m *floatNetwork) convert(f *simd.Filter[float32], dstSamples, srcSamples int, rows ...simd.Row[float32]) {
	for x, pixels := 0, len(rows[0].Dst)/dstSamples; x < pixels; x += channelPixels {
		for i, row := range rows {
			end := min(x+channelPixels, pixels)
			m.rows[i] = simd.Row[float32]{Dst: row.Dst[x*dstSamples : end*dstSamples], Src: row.Src[x*srcSamples:]}
		}
		f.Run(m.rows[:len(rows)], 0, 0)
	}
}

// corrections returns the corrections of f, fx, fy and fxy, for each sample of the current row of nodes.
func (m *floatNetwork) corrections(n *derivativePass) (parts [4][]float32) {
	var rows [4]simd.Row[float32]
	for i := range rows {
		rows[i] = simd.Row[float32]{Dst: m.colors.row(i), Src: m.planes[i]}
		if parts[i] = rows[i].Dst; n.channels == 1 {
			parts[i] = rows[i].Src
		}
	}
	if m.y != n.y {
		alpha := m.moveTo(&n.nodeWindow)
		n.set.RunFloatNetwork(&m.planes, m.luma.memory, alpha, m.offsets[:], floatWeights(), &m.activations)
		if n.channels > 1 {
			m.convert(n.filter.channels.colors, 4, 1, rows[:]...)
		}
	}
	return parts
}
