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
	// The nodes go from column lo up to hi, and read the source columns from first up to end.
	lo, hi, first, end int
	// y is the row of nodes being computed.
	y int
}

func (n *nodeWindow) reset(set *simd.Set, g *plan.Geometry, channels, lo, hi int) {
	*n = nodeWindow{set: set, geometry: g, channels: channels, radius: g.X.Radius(), lo: lo, hi: hi}
	x, margin := g.X.Patch(), n.margin()
	// Near a border, the edge rule reads as far inside the image as the margin lies outside it.
	n.first, n.end = max(min(lo-n.radius, x.Size-margin-1), 0), min(max(hi+n.radius, margin+1), x.Size)
	if x.Edge == gpuresize.EdgeWrap || g.X.Shrinks() {
		n.first, n.end = 0, x.Size
	}
}

// margin returns how far rows are extended past each border. Nodes go one sample past it, and estimators read further.
func (n *nodeWindow) margin() int { return n.radius + 1 }

// extendedWidth returns the columns of an extended row, which go from first-margin up to end+margin.
func (n *nodeWindow) extendedWidth() int { return n.end - n.first + 2*n.margin() }

// extendRow fills the columns outside the picture that the nodes read.
func extendRow[T simd.Sample](n *nodeWindow, row []T, channels int) {
	axis, margin := n.geometry.X.Patch(), n.margin()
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
