package reference

import "github.com/gpuresize/gpuresize"

// A Plane is one channel, row after row.
type Plane struct {
	Width, Height int
	Pix           []float64
}

// NewPlane returns a plane whose samples come from value.
func NewPlane(width, height int, value func(x, y int) float64) Plane {
	p := Plane{width, height, make([]float64, width*height)}
	for y := range height {
		for x := range width {
			p.Pix[y*width+x] = value(x, y)
		}
	}
	return p
}

// At returns the sample at (x, y).
func (p Plane) At(x, y int) float64 { return p.Pix[y*p.Width+x] }

// like returns a plane of the same size, whose samples come from their index in Pix.
func (p Plane) like(value func(i int) float64) Plane {
	out := Plane{p.Width, p.Height, make([]float64, len(p.Pix))}
	for i := range out.Pix {
		out.Pix[i] = value(i)
	}
	return out
}

func (p Plane) filled(v float64) Plane { return p.like(func(int) float64 { return v }) }

// A rowFunc computes a new row from an old one, and may change its length.
type rowFunc func(row []float64) []float64

func (p Plane) alongX(f rowFunc) Plane {
	var pix []float64
	for y := range p.Height {
		row := f(p.Pix[y*p.Width:][:p.Width])
		if pix == nil {
			pix = make([]float64, 0, len(row)*p.Height)
		}
		pix = append(pix, row...)
	}
	return Plane{len(pix) / p.Height, p.Height, pix}
}

func (p Plane) alongY(f rowFunc) Plane { return p.transposed().alongX(f).transposed() }

func (p Plane) transposed() Plane {
	return NewPlane(p.Height, p.Width, func(x, y int) float64 { return p.At(y, x) })
}

// sample returns element i of the row extended without end, by applying the edge rule until i is inside.
func sample(row []float64, i int, edge gpuresize.Edge) float64 {
	last := len(row) - 1
	if i >= 0 && i <= last {
		return row[i]
	}
	border, outward := 0, -1
	if i > last {
		border, outward = last, 1
	}
	if last == 0 {
		return row[0]
	}
	switch edge {
	case gpuresize.EdgeReflect:
		return sample(row, 2*border+outward-i, edge)
	case gpuresize.EdgeMirror:
		return sample(row, 2*border-i, edge)
	case gpuresize.EdgeWrap:
		return sample(row, i-outward*len(row), edge)
	case gpuresize.EdgeExtrapolate:
		return 2*row[border] - sample(row, 2*border-i, edge)
	default:
		return row[border]
	}
}

// extend returns the function that adds count samples at both ends of a row.
func extend(count int, edge gpuresize.Edge) rowFunc {
	return func(row []float64) []float64 {
		out := make([]float64, len(row)+2*count)
		for i := range out {
			out[i] = sample(row, i-count, edge)
		}
		return out
	}
}
