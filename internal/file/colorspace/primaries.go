package colorspace

import "math"

type (
	vector [3]float64
	// A matrix is three rows.
	matrix [3]vector
)

// chromaticities are x and y of white, red, green and blue, in the order of PNG's cHRM.
type chromaticities [8]float64

var (
	bt709    = chromaticities{0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06}
	adobeRGB = chromaticities{0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06}
	smpte170 = chromaticities{0.3127, 0.3290, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07}

	// codedPrimaries has the colour primaries of ITU-T H.273, by their code points.
	codedPrimaries = map[byte]chromaticities{
		1: bt709, unspecified: bt709,
		4: {0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08},   // BT.470 System M
		5: {0.3127, 0.3290, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06}, // BT.601, 625 lines
		6: smpte170, 7: smpte170,
		8:  {0.310, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049},   // film
		9:  {0.3127, 0.3290, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046}, // BT.2020
		11: {0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06},        // DCI-P3
		12: {0.3127, 0.3290, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06},      // Display P3
		22: {0.3127, 0.3290, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077},   // EBU Tech 3213-E
	}

	// d50 is the white of ICC's profile connection space.
	d50 = vector{0.9642, 1, 0.8249}
	// bradford gives the cone responses in which one white is adapted to another.
	bradford = matrix{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}

	srgbToXYZ = bt709.toXYZ()
)

// toXYZ returns the matrix from linear RGB to XYZ, with white adapted to D50.
func (c chromaticities) toXYZ() matrix {
	var primaries matrix
	for i := range 3 {
		x, y := c[2+2*i], c[3+2*i]
		primaries[0][i], primaries[1][i], primaries[2][i] = x, y, 1-x-y
	}
	white := whiteAt(c[0], c[1])
	return adaptToD50(white).times(primaries).times(diagonal(primaries.inverse().apply(white)))
}

func whiteAt(x, y float64) vector { return vector{x / y, 1, (1 - x - y) / y} }

func adaptToD50(white vector) matrix {
	from, to := bradford.apply(white), bradford.apply(d50)
	return bradford.inverse().times(diagonal(vector{to[0] / from[0], to[1] / from[1], to[2] / from[2]})).times(bradford)
}

// RelativeXYZToSRGB returns the matrix to linear sRGB from X, Y and Z that are each relative to those of a white, as in CIELAB.
// That white, whose chromaticity is x and y, becomes sRGB's.
func RelativeXYZToSRGB(x, y float64) (rows [3][3]float32) {
	white := whiteAt(x, y)
	for i, row := range srgbToXYZ.inverse().times(adaptToD50(white)).times(diagonal(white)) {
		rows[i] = [3]float32{float32(row[0]), float32(row[1]), float32(row[2])}
	}
	return rows
}

func diagonal(v vector) matrix { return matrix{{0: v[0]}, {1: v[1]}, {2: v[2]}} }

func (m matrix) column(i int) vector { return vector{m[0][i], m[1][i], m[2][i]} }

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a vector) minus(b vector) vector { return vector{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

func (m matrix) apply(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

func (m matrix) times(n matrix) (product matrix) {
	for i, row := range m {
		product[i] = vector{row.dot(n.column(0)), row.dot(n.column(1)), row.dot(n.column(2))}
	}
	return product
}

func (m matrix) inverse() matrix {
	a, b, c := m.column(0), m.column(1), m.column(2)
	scale := 1 / a.dot(b.cross(c))
	return matrix{b.cross(c), c.cross(a), a.cross(b)}.times(diagonal(vector{scale, scale, scale}))
}

// within reports whether no entry of m is further than tolerance from that of n. It is false for NaN.
func (m matrix) within(tolerance float64, n matrix) bool {
	for i, row := range m {
		for _, difference := range row.minus(n[i]) {
			if !(math.Abs(difference) <= tolerance) {
				return false
			}
		}
	}
	return true
}
