package cubic

import (
	"fmt"
	"slices"

	"github.com/gpuresize/gpuresize"
)

// A Surface passes through a grid of values with a continuous gradient, as a [Patch] in each cell.
// Make one with [NewSurface] or [NewHermiteSurface], which take linear time and keep none of their arguments.
// Positions and derivatives are in the units of the knots.
type Surface struct {
	x, y  knots
	nodes []Node
}

// NewSurface returns the surface that has the value values[j*len(x)+i] at (x[i], y[j]). Each axis needs at least two
// knots, in rising order, at any spacing. A NaN spreads to the cells within two of it, or with a spline, to all.
//
// The method estimates the derivatives, and is [gpuresize.Patch], [gpuresize.Sobel], [gpuresize.Spline] or
// [gpuresize.Monotone]. The edge decides them at the borders: [gpuresize.EdgeExtrapolate] suits most data, since it
// keeps planes flat and makes the spline natural. Other methods, and [gpuresize.EdgeTrim], give an error that wraps
// [gpuresize.ErrInvalidOptions].
//
// With Spline, the slope at a knot is that of the cubic spline through the whole line. With Patch, it is that of the parabola
// through the knot and its neighbours, times the gain. Sobel smooths that along the other axis, and Monotone limits it.
//
// On evenly spaced knots, this is the surface that a resizer samples when it enlarges with the same method and edge.
func NewSurface(x, y, values []float64, method gpuresize.Method, edge gpuresize.Edge) (*Surface, error) {
	s, err := newGrid(x, y, len(values))
	if err != nil {
		return nil, err
	}
	e, err := newEstimator(method, edge)
	if err != nil {
		return nil, err
	}
	fx, fy := s.alongX(values, e.slope, edge), s.alongY(values, e.slope, edge)
	s.nodes = make([]Node, len(values))
	if e.hasCrossDerivative {
		for i, fxy := range s.alongY(fx, e.slope, edge) {
			s.nodes[i].Fxy = fxy
		}
	}
	if e.across != nil {
		fx, fy = s.alongY(fx, e.across, edge), s.alongX(fy, e.across, edge)
	}
	for i, f := range values {
		s.nodes[i].F, s.nodes[i].Fx, s.nodes[i].Fy = f, fx[i], fy[i]
	}
	return s, nil
}

// NewHermiteSurface is like [NewSurface], but takes the derivatives from the caller.
func NewHermiteSurface(x, y []float64, nodes []Node) (*Surface, error) {
	s, err := newGrid(x, y, len(nodes))
	if err != nil {
		return nil, err
	}
	s.nodes = slices.Clone(nodes)
	return s, nil
}

// newGrid returns a surface without nodes.
func newGrid(x, y []float64, count int) (s *Surface, err error) {
	s = &Surface{}
	if s.x, err = newKnots("x", x); err != nil {
		return nil, err
	}
	if s.y, err = newKnots("y", y); err != nil {
		return nil, err
	}
	if want := int64(len(x)) * int64(len(y)); int64(count) != want {
		return nil, fmt.Errorf("%w: a grid of %dx%d knots needs %d values, not %d", ErrLength, len(x), len(y), want, count)
	}
	return s, nil
}

func (s *Surface) alongX(values []float64, op operator, edge gpuresize.Edge) []float64 {
	out := make([]float64, 0, len(values))
	for row := range slices.Chunk(values, len(s.x)) {
		out = append(out, op(line{s.x, row, edge})...)
	}
	return out
}

func (s *Surface) alongY(values []float64, op operator, edge gpuresize.Edge) []float64 {
	out, column := make([]float64, len(values)), make([]float64, len(s.y))
	for i := range s.x {
		for j := range column {
			column[j] = values[j*len(s.x)+i]
		}
		for j, v := range op(line{s.y, column, edge}) {
			out[j*len(s.x)+i] = v
		}
	}
	return out
}

// cell returns the patch between the knots i and i+1 of x, and j and j+1 of y, scaled to the unit square.
func (s *Surface) cell(i, j int) Patch {
	width, height := s.x.width(i), s.y.width(j)
	corner := func(i, j int) Node {
		n := s.nodes[j*len(s.x)+i]
		return Node{n.F, n.Fx * width, n.Fy * height, n.Fxy * width * height}
	}
	return HermitePatch([2][2]Node{{corner(i, j), corner(i+1, j)}, {corner(i, j+1), corner(i+1, j+1)}})
}

// At returns the value at (x, y).
func (s *Surface) At(x, y float64) float64 {
	i, u := s.x.locate(x)
	j, v := s.y.locate(y)
	return s.cell(i, j).At(u, v)
}

// Eval returns the value at (x, y), and its derivatives.
func (s *Surface) Eval(x, y float64) Node {
	i, u := s.x.locate(x)
	j, v := s.y.locate(y)
	n, width, height := s.cell(i, j).Eval(u, v), s.x.width(i), s.y.width(j)
	return Node{n.F, n.Fx / width, n.Fy / height, n.Fxy / width / height}
}
