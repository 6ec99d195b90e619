package cpu

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// nodes is the derivative pass. It extends rows by the edge rule, and has an estimator turn a few of them into one row
// of the patch's nodes.
type nodes struct {
	set             *simd.Set
	filter          *floatFilter
	channels, reach int
	// The nodes are those from column lo up to hi. They need the real columns from first up to end.
	lo, hi, first, end int

	// extended holds rows from column first-margin up to end+margin.
	extended ring[float32]
	// y is the row of nodes in the making.
	y     int
	model model
	// around holds the row above the nodes, their own and the one below, each from one column before the first node.
	around [3][]float32
	// outer holds the real rows that make up one outside the picture.
	outer ring[float32]
	terms simd.Batch[float32, float32]
}

// margin returns how far past an end the rows go: nodes go one sample past it, and estimators look further.
func (n *nodes) margin() int { return n.reach + 1 }

// An estimator fills one of the two rows that a row of nodes makes: f and fx, or if vertical, fy and fxy.
type estimator func(n *nodes, values, slopes []float32, vertical bool)

var estimators = [...]estimator{method.Sobel: sobel, method.Monotone: monotone, method.Adaptive: corrected}

// at returns the samples that lie dx and dy from the nodes.
func (n *nodes) at(dx, dy int) []float32 {
	return n.around[dy+1][(dx+1)*n.channels:][:(n.hi-n.lo)*n.channels]
}

// start prepares for a tile, and returns the real columns that it will ask for.
func (n *nodes) start(set *simd.Set, f *floatFilter, channels int, part tile) (first, end int) {
	n.set, n.filter, n.channels, n.reach = set, f, channels, f.geometry.X.Radius()
	n.lo, n.hi = f.cells.Columns(part.x0, part.x1)
	x, margin := f.geometry.X.Patch(), n.margin()
	// Beside an end, the edge rule reads as far inside as the margin lies outside.
	n.first, n.end = max(min(n.lo-n.reach, x.Size-margin-1), 0), min(max(n.hi+n.reach, margin+1), x.Size)
	if x.Edge == gpuresize.EdgeWrap || f.across != nil {
		n.first, n.end = 0, x.Size
	}
	n.extended.reset(2*n.reach+1, (n.end-n.first+2*margin)*channels)
	n.outer.reset(3, (n.end-n.first)*channels)
	if x.Method.Kind() == method.Adaptive {
		n.model.start(n)
	}
	return n.first, n.end
}

// row fills a line with one of the two rows of the nodes at y, and returns its two parts.
func (n *nodes) row(line []float32, source *floatRows, y int, vertical bool) (values, slopes []float32) {
	kind, margin := n.filter.geometry.X.Method.Kind(), n.margin()
	n.y = y
	for dy := 1 - margin; dy < margin; dy++ {
		row, stale := n.extended.slot(y + dy)
		if stale {
			n.loadRow(row[margin*n.channels:len(row)-margin*n.channels], source, y+dy)
			if n.extendRow(row); kind == method.Adaptive {
				n.model.see(n, row, y+dy)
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

// loadRow fills dst with the real columns of row y, which may lie outside the picture.
func (n *nodes) loadRow(dst []float32, source *floatRows, y int) {
	axis := n.filter.geometry.Y.Patch()
	f := plan.FoldIndex(axis.Edge, y, axis.Size)
	if f == (plan.Fold{Index: f.Index, Sign: 1}) {
		source.filtered(dst, f.Index)
		source.across.flush()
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
	source.across.flush()
	n.terms.End(simd.Bytes(dst))
	n.set.SumFloats(&n.terms)
}

// extendRow fills the columns outside the picture that the estimator reads.
func (n *nodes) extendRow(row []float32) {
	axis, margin := n.filter.geometry.X.Patch(), n.margin()
	pixel := func(x int) []float32 { return row[(x-n.first+margin)*n.channels:][:n.channels] }
	for i := range 2 * margin {
		x := i - margin
		if x >= 0 {
			x += axis.Size
		}
		if x < n.lo-n.reach || x >= n.hi+n.reach {
			continue
		}
		out := pixel(x)
		clear(out)
		for _, part := range foldParts(plan.FoldIndex(axis.Edge, x, axis.Size), axis.Size) {
			if part.weight != 0 {
				for c, v := range pixel(part.index) {
					out[c] += float32(part.weight * v)
				}
			}
		}
	}
}

type foldPart struct {
	index  int
	weight float32
}

func foldParts(f plan.Fold, size int) [3]foldPart {
	return [3]foldPart{{f.Index, float32(f.Sign)}, {0, float32(f.First)}, {size - 1, float32(f.Last)}}
}
