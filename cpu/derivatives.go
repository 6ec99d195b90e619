package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// A derivativePass computes the nodes of the bicubic patch in floats. It extends rows by the edge rule, and an
// estimator turns a few of those rows into one row of nodes.
type derivativePass struct {
	nodeWindow
	filter *floatFilter

	// extended holds rows from column first-margin up to end+margin.
	extended ring[float32]
	extender extender
	network  floatNetwork
	neural   *neuralPass
	// around holds the row above the nodes, their own and the one below, each from one column before the first node.
	around [3][]float32
	terms  simd.Batch[float32, float32]
}

// An estimator computes half of a row of nodes: f and fx, or if vertical is set, fy and fxy.
type estimator func(n *derivativePass, values, slopes []float32, vertical bool)

var estimators = [...]estimator{
	method.Sobel: sobel, method.Monotone: monotone, method.Adaptive: adaptiveSlopes, method.Neural: neuralSlopes,
}

// at returns the samples that lie dx and dy from the nodes.
func (n *derivativePass) at(dx, dy int) []float32 {
	return n.around[dy+1][(dx+1)*n.channels:][:(n.hi-n.lo)*n.channels]
}

// start prepares for a tile, and returns the source columns that the pass will read.
func (n *derivativePass) start(t *task, input int, part tile) (first, end int) {
	f, in := t.float[input], &t.job.Inputs[input]
	lo, hi := f.cells.Columns(part.x0, part.x1)
	n.filter = f
	n.reset(t.set, &f.geometry, in.Plane.Format.Channels(), lo, hi)
	kind := f.geometry.X.Method.Kind()
	if kind == method.Neural {
		n.startNeural(t, in)
		return n.first, n.end
	}
	n.extended.reset(2*n.radius+1, n.extendedWidth()*n.channels)
	if n.extender.start(&n.nodeWindow); kind == method.Adaptive {
		n.network.start(&n.nodeWindow)
	}
	return n.first, n.end
}

// row fills line with half of the row of nodes at y, as an estimator does, and returns the line's values and slopes.
func (n *derivativePass) row(line []float32, source rowSource, y int, vertical bool) (values, slopes []float32) {
	kind := n.geometry.X.Method.Kind()
	if n.y = y; kind != method.Neural { // which loads its own rows
		n.loadAround(source)
	}
	count := (n.hi - n.lo) * n.channels
	values, slopes = line[:count], line[len(line)-count:]
	estimators[kind](n, values, slopes, vertical)
	return values, slopes
}

// loadAround loads the rows that the current row of nodes depends on.
func (n *derivativePass) loadAround(source rowSource) {
	for dy := -n.radius; dy <= n.radius; dy++ {
		row, stale := n.extended.slot(n.y + dy)
		if stale {
			if n.extender.fill(row, &n.nodeWindow, source, n.y+dy); n.geometry.X.Method.Kind() == method.Adaptive {
				n.network.addRow(n, row, n.y+dy)
			}
		}
		if dy >= -1 && dy <= 1 {
			n.around[dy+1] = row[(n.lo-1-n.first+n.margin)*n.channels:]
		}
	}
}
