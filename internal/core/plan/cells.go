package plan

import "math"

// Cells fills t with the cubic Hermite basis of each output. The patch along an axis is then a weighted sum over its
// nodes laid out as value, slope, value, slope, ... for the samples from -1 to Size: First is twice the index, counted
// from sample -1, of the cell's first sample, and the four weights are for its value and slope, then the next one's.
func (l Line) Cells(t *Taps) { l.CellsBetween(t, 0, l.Count) }

// CellsBetween is Cells for the outputs from and up to to, which t counts from 0.
func (l Line) CellsBetween(t *Taps, from, to int) {
	t.reset(to-from, 4)
	copies := l.IsCopy()
	for i := range t.First {
		position := l.Position(from + i)
		if copies { // as in Taps, chroma that overhangs a copied axis repeats its last sample
			position = float64(l.nearest(from + i))
		}
		cell, basis := l.hermite(position)
		t.First[i] = int32(2 * (cell + 1))
		for k, w := range basis {
			t.Weights[4*i+k] = float32(w)
		}
	}
}

// cell returns the first sample of the cell that a position lies in.
func (l Line) cell(position float64) int { return min(int(math.Floor(position)), l.Size-1) }

func (l Line) hermite(position float64) (cell int, basis [4]float64) {
	cell = l.cell(position)
	t := position - float64(cell)
	u := 1 - t
	return cell, [4]float64{u * u * (1 + 2*t), t * u * u, t * t * (1 + 2*u), -t * t * u}
}
