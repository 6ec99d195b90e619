package plan

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Line places Count output samples among Size source samples, which sit at the integers.
type Line struct {
	Size, Count int
	// Output i lies at (base + i*stride) / scale. With the division last, a position that is a whole number or a half
	// comes out exactly so, and nothing drifts along a row.
	base, stride, scale float64
}

func newLine(size, count int, start, extent float64, grid gpuresize.Grid) Line {
	m := float64(count)
	if grid == gpuresize.GridCorners && count > 1 {
		return Line{size, count, float64(start * (m - 1)), extent - 1, m - 1}
	}
	return Line{size, count, float64((2*start-1)*m) + extent, 2 * extent, 2 * m}
}

// identity places one output on each sample.
func identity(size int) Line { return Line{size, size, 0, 1, 1} }

// fromChroma reads a chroma plane instead of the luma plane.
func (l Line) fromChroma(c pixel.Chroma) Line {
	return Line{c.Count, l.Count, l.base - c.Offset*l.scale, l.stride, l.scale * float64(c.Factor)}
}

// toChroma writes a chroma plane instead of the luma plane.
func (l Line) toChroma(c pixel.Chroma) Line {
	return Line{l.Size, c.Count, l.base + float64(c.Offset*l.stride), l.stride * float64(c.Factor), l.scale}
}

// Step returns the distance in source samples between two outputs.
func (l Line) Step() float64 { return l.stride / l.scale }

// Position returns where output i lies, from -1 to Size. Only chroma that overhangs its image meets those limits.
func (l Line) Position(i int) float64 {
	p := (l.base + float64(float64(i)*l.stride)) / l.scale
	if p < -1 {
		return -1
	}
	if p > float64(l.Size) {
		return float64(l.Size)
	}
	return p
}

// IsCopy reports whether every output lies on a sample, one apart, so that any method copies this axis.
func (l Line) IsCopy() bool {
	first := l.base / l.scale
	return l.stride == l.scale && first == math.Floor(first)
}
