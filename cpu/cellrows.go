package cpu

import (
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// cellRows runs one 8-bit input of a tile through a cellFilter:
//
//	source -> extended rows -> nodes -> horizontal -> ring -> sums
type cellRows struct {
	nodeWindow
	task   *task
	filter *cellFilter
	source *pixel.Plane

	// output is the row of the destination that is being made.
	output int
	// bytes holds a row of a source that is not direct.
	bytes []byte
	// extended holds widened rows, from column first-margin up to end+margin. The network keeps its own.
	extended   ring[int16]
	network    fixedNetwork
	horizontal horizontalPass[int16]
	ring       ring[int16]
	sums       simd.Batch[int16, int16]
	// summed holds the corrections of a batch of the destination.
	summed batchBuffer[int16]
}

func (r *cellRows) start(t *task, f *cellFilter, source *pixel.Plane, part tile) {
	r.task, r.filter, r.source = t, f, source
	// The filter has two columns for each node, from node -1 on.
	lo, hi := f.horizontal.Columns(part.x0, part.x1)
	r.reset(t.set, &f.geometry, source.Format.Channels(), lo/2-1, hi/2-1)
	r.horizontal.reset(f.horizontal, part.x0, lo, hi, f.channels)
	r.ring.reset(f.ring, part.width()*f.channels)
	if !source.Direct() {
		r.bytes = simd.Scratch(r.bytes, (r.end-r.first)*r.channels)
	}
	if f.geometry.X.Method.Kind() == method.Adaptive {
		r.network.start(&r.nodeWindow)
	} else {
		r.extended.reset(2*r.radius+1, r.extendedWidth()*r.channels)
	}
}

func (r *cellRows) release() {
	r.task, r.filter, r.source, r.geometry, r.horizontal.filter = nil, nil, nil, nil, nil
	r.sums.Release()
}

// batch returns the sums, with weights of simd.WeightBits, that make the output rows from y on and go to dsts.
func (r *cellRows) batch(dsts [][]byte, y int) *simd.Batch[int16, int16] {
	r.sums.Reset()
	for i, dst := range dsts {
		r.output = y + i
		first, weights := r.filter.vertical.of(r.output)
		for k, weight := range weights {
			if weight == 0 {
				continue
			}
			row, stale := r.ring.slot(first + k)
			if stale {
				r.nodes(r.horizontal.add(row), (first+k)/2-1, k%2 == 1)
			}
			r.sums.Add(row, weight)
		}
		r.sums.End(dst)
	}
	r.horizontal.flush()
	return &r.sums
}

// corrections returns what "adaptive" adds to some output rows from y on, as rows of one channel with simd.RowBits.
func (r *cellRows) corrections(rows, y int) *ring[int16] {
	r.set.SumCorrections(r.batch(r.summed.take(rows, r.ring.samples), y))
	return &r.summed.ring
}

// nodes fills line with half of the row of nodes at y: f and fx, or if vertical is set, fy and fxy.
func (r *cellRows) nodes(line []int16, y int, vertical bool) {
	switch r.y = y; r.geometry.X.Method.Kind() {
	case method.Adaptive:
		r.correctionNodes(line, vertical)
	case method.Sobel:
		around := r.around()
		r.set.SobelNodes(line, &around, r.channels, vertical)
	default:
		around := r.around()
		r.set.MonotoneNodes(line, &around, r.channels, vertical)
	}
}

// around returns the row above the nodes, their own and the one below, each from one column before the first node.
func (r *cellRows) around() (rows [3][]int16) {
	margin := r.margin * r.channels
	for i := range rows {
		row, stale := r.extended.slot(r.y + i - 1)
		if stale {
			r.set.Widen(row[margin:len(row)-margin], r.sourceRow(r.y+i-1))
			extendRow(&r.nodeWindow, row, r.channels)
		}
		rows[i] = row[(r.lo-1-r.first)*r.channels+margin:]
	}
	return rows
}

// correctionNodes is nodes for the network's corrections, each scaled so that its span fills the same integers.
func (r *cellRows) correctionNodes(line []int16, vertical bool) {
	for y := r.y - r.radius; y <= r.y+r.radius; y++ {
		if _, stale := r.network.luma.slot(y); stale && !r.network.addRow(&r.nodeWindow, r.sourceRow(y), y) {
			r.task.fallBackFrom(r.output)
		}
	}
	r.network.update(&r.nodeWindow)
	half := r.network.nodes[0]
	if vertical {
		half = r.network.nodes[1]
	}
	copy(line, half)
}

// sourceRow returns the source columns of row y, which may lie outside the image.
func (r *cellRows) sourceRow(y int) []byte {
	y = plan.FoldIndex(r.geometry.Y.Edge, y, r.source.Height).Index
	return readBytes(r.set, r.source, r.bytes, r.first, y, r.end-r.first)
}
