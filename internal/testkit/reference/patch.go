package reference

import (
	"math"
	"sync"
)

// A cell's 16 conditions are numbered by bits: 1 and 2 choose the corner's x and y, 4 differentiates along x, and
// 8 along y. Its coefficient 4*j + i belongs to x^i y^j.
const order = 16

// monomial returns t^power, or its derivative, at t = 0 or 1.
func monomial(power, t int, derivative bool) float64 {
	factor := 1
	if derivative {
		factor, power = power, max(power-1, 0)
	}
	return float64(factor) * math.Pow(float64(t), float64(power))
}

// inverse turns conditions into coefficients. It is found by Gauss-Jordan elimination rather than quoted.
var inverse = sync.OnceValue(func() *[order][order]float64 {
	var m [order][2 * order]float64
	for k := range m {
		for n := range order {
			m[k][n] = monomial(n%4, k&1, k&4 != 0) * monomial(n/4, k>>1&1, k&8 != 0)
		}
		m[k][order+k] = 1
	}
	for k := range m {
		for below := k; below < order; below++ {
			if math.Abs(m[below][k]) > math.Abs(m[k][k]) {
				m[k], m[below] = m[below], m[k]
			}
		}
		pivot := m[k]
		for r := range m {
			factor := m[r][k] / pivot[k]
			for n, v := range pivot {
				if r == k {
					m[r][n] = v / pivot[k]
				} else {
					m[r][n] -= factor * v
				}
			}
		}
	}
	var out [order][order]float64
	for k := range out {
		for n := range order {
			out[k][n] = math.Round(m[k][order+n]) // its entries are whole numbers
		}
	}
	return &out
})

// solve returns the coefficients of the cell whose first corner is the sample (x, y).
func (n *nodes) solve(x, y int) (a [order]float64) {
	var conditions [order]float64
	for k := range conditions {
		conditions[k] = n[k>>2].At(margin+x+k&1, margin+y+k>>1&1)
	}
	matrix := inverse()
	for r := range a {
		sum := 0.0
		for k := range conditions {
			sum += matrix[r][k] * conditions[k]
		}
		a[r] = sum
	}
	return a
}

// evaluate returns the surface at every pair of positions.
func (n *nodes) evaluate(xs, ys []float64) Plane {
	// Neighbouring outputs mostly share a cell, so each column keeps the last one that it solved.
	cells, solvedRow := make([][order]float64, len(xs)), make([]float64, len(xs))
	return NewPlane(len(xs), len(ys), func(column, row int) float64 {
		left, top := math.Floor(xs[column]), math.Floor(ys[row])
		switch {
		case row > 0 && solvedRow[column] == top:
		case column > 0 && math.Floor(xs[column-1]) == left:
			cells[column] = cells[column-1]
		default:
			cells[column] = n.solve(int(left), int(top))
		}
		solvedRow[column] = top
		a, x, y, sum := &cells[column], xs[column]-left, ys[row]-top, 0.0
		for j := 3; j >= 0; j-- {
			sum = sum*y + ((a[4*j+3]*x+a[4*j+2])*x+a[4*j+1])*x + a[4*j]
		}
		return sum
	})
}
