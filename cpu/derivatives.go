package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A derivativePass computes the nodes of the bicubic patch in floats. It extends rows by the edge rule, and an
// estimator turns a few of those rows into one row of nodes.
type derivativePass struct {
	nodeWindow
	filter *floatFilter

	// extended holds rows from column first-margin up to end+margin.
	extended ring[float32]
	network  floatNetwork
	// around holds the row above the nodes, their own and the one below, each from one column before the first node.
	around [3][]float32
	// outer holds the source rows that are combined into a row outside the image.
	outer ring[float32]
	terms simd.Batch[float32, float32]
}

// An estimator computes half of a row of nodes: f and fx, or if vertical is set, fy and fxy.
type estimator func(n *derivativePass, values, slopes []float32, vertical bool)

var estimators = [...]estimator{method.Sobel: sobel, method.Monotone: monotone, method.Adaptive: adaptiveSlopes}

// at returns the samples that lie dx and dy from the nodes.
func (n *derivativePass) at(dx, dy int) []float32 {
	return n.around[dy+1][(dx+1)*n.channels:][:(n.hi-n.lo)*n.channels]
}

// start prepares for a tile, and returns the source columns that the pass will read.
func (n *derivativePass) start(set *simd.Set, f *floatFilter, channels int, part tile) (first, end int) {
	lo, hi := f.cells.Columns(part.x0, part.x1)
	n.filter = f
	n.reset(set, &f.geometry, channels, lo, hi)
	n.extended.reset(2*n.radius+1, n.extendedWidth()*channels)
	n.outer.reset(3, (n.end-n.first)*channels)
	if f.geometry.X.Method.Kind() == method.Adaptive {
		n.network.start(&n.nodeWindow)
	}
	return n.first, n.end
}

// row fills line with half of the row of nodes at y, as an estimator does, and returns the line's values and slopes.
func (n *derivativePass) row(line []float32, source *floatRows, y int, vertical bool) (values, slopes []float32) {
	kind, margin := n.filter.geometry.X.Method.Kind(), n.margin()
	n.y = y
	for dy := 1 - margin; dy < margin; dy++ {
		row, stale := n.extended.slot(y + dy)
		if stale {
			n.loadRow(row[margin*n.channels:len(row)-margin*n.channels], source, y+dy)
			if extendRow(&n.nodeWindow, row, n.channels); kind == method.Adaptive {
				n.network.addRow(n, row, y+dy)
			}
		}
		if dy >= -1 && dy <= 1 {
			n.around[dy+1] = row[(n.lo-1-n.first+margin)*n.channels:]
		}
	}
	count := (n.hi - n.lo) * n.channels
	values, slopes = line[:count], line[len(line)-count:]
	estimators[kind](n, values, slopes, vertical)
	return values, slopes
}

// loadRow fills dst with the source columns of row y. The row may lie outside the image.
func (n *derivativePass) loadRow(dst []float32, source *floatRows, y int) {
	axis := n.filter.geometry.Y.Patch()
	f := plan.FoldIndex(axis.Edge, y, axis.Size)
	if f == (plan.Fold{Index: f.Index, Sign: 1}) {
		source.filtered(dst, f.Index)
		source.horizontal.flush()
		return
	}
	n.terms.Reset()
	for i, part := range foldParts(f, axis.Size) {
		if part.weight != 0 {
			row, _ := n.outer.slot(i)
			source.filtered(row, part.index)
			n.terms.Add(row, part.weight)
		}
	}
	source.horizontal.flush()
	n.terms.End(simd.Bytes(dst))
	n.set.SumFloats(&n.terms)
}
