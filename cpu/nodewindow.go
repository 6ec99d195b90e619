package cpu

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A nodeWindow is the row of nodes that a tile is working on, and the source columns that those depend on. A node is a
// sample's value f with its derivatives fx, fy and fxy.
type nodeWindow struct {
	set              *simd.Set
	geometry         *plan.Geometry
	channels, radius int
	// margin is how far rows are extended past each border.
	margin int
	// The nodes go from column lo up to hi, and read the source columns from first up to end.
	lo, hi, first, end int
	// y is the row of nodes being computed.
	y int
}

func (n *nodeWindow) reset(set *simd.Set, g *plan.Geometry, channels, lo, hi int) {
	// Nodes go one sample past the border, and estimators read further.
	n.resetWithin(set, g, channels, lo, hi, g.X.Radius(), g.X.Radius()+1)
}

func (n *nodeWindow) resetWithin(set *simd.Set, g *plan.Geometry, channels, lo, hi, radius, margin int) {
	*n = nodeWindow{set: set, geometry: g, channels: channels, radius: radius, margin: margin, lo: lo, hi: hi}
	x := g.X.Patch()
	// Near a border, the edge rule reads as far inside the image as the margin lies outside it.
	n.first, n.end = max(min(lo-n.radius, x.Size-margin-1), 0), min(max(hi+n.radius, margin+1), x.Size)
	if x.Edge == gpuresize.EdgeWrap || g.X.Shrinks() {
		n.first, n.end = 0, x.Size
	}
}

// extendedWidth returns the columns of an extended row, which go from first-margin up to end+margin.
func (n *nodeWindow) extendedWidth() int { return n.end - n.first + 2*n.margin }

// extendRow fills the columns outside the picture that the nodes read.
func extendRow[T simd.Sample](n *nodeWindow, row []T, channels int) {
	axis, margin := n.geometry.X.Patch(), n.margin
	pixel := func(x int) []T { return row[(x-n.first+margin)*channels:][:channels] }
	for i := range 2 * margin {
		x := i - margin
		if x >= 0 {
			x += axis.Size
		}
		if x < n.lo-n.radius || x >= n.hi+n.radius {
			continue
		}
		out, f := pixel(x), plan.FoldIndex(axis.Edge, x, axis.Size)
		if axis.Edge != gpuresize.EdgeExtrapolate {
			copy(out, pixel(f.Index))
			continue
		}
		clear(out)
		for _, part := range foldParts(f, axis.Size) {
			if part.weight != 0 {
				for c, v := range pixel(part.index) {
					out[c] += T(part.weight * float32(v))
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

// A rowSource fills dst with the source columns of a row inside the picture.
type rowSource interface{ load(dst []float32, y int) }

// An extender makes the extended rows of a nodeWindow in floats.
type extender struct {
	// outer holds the source rows that are combined into a row outside the image.
	outer ring[float32]
	terms simd.Batch[float32, float32]
}

func (e *extender) start(n *nodeWindow) { e.outer.reset(3, (n.end-n.first)*n.channels) }

// fill makes the extended row y, which may lie outside the image.
func (e *extender) fill(row []float32, n *nodeWindow, source rowSource, y int) {
	axis, inside := n.geometry.Y.Patch(), row[n.margin*n.channels:len(row)-n.margin*n.channels]
	if f := plan.FoldIndex(axis.Edge, y, axis.Size); f == (plan.Fold{Index: f.Index, Sign: 1}) {
		source.load(inside, f.Index)
	} else {
		e.terms.Reset()
		for i, part := range foldParts(f, axis.Size) {
			if part.weight != 0 {
				source.load(e.outer.row(i), part.index)
				e.terms.Add(e.outer.row(i), part.weight)
			}
		}
		e.terms.End(simd.Bytes(inside))
		n.set.SumFloats(&e.terms)
	}
	extendRow(n, row, n.channels)
}
