package metadata

import (
	"image"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// An axisMap takes one raster coordinate of the output to the stored picture's: from + step*coordinate.
type axisMap struct{ from, step float64 }

// mapAxis returns the map for count output pixels from first on, which show the extent of the source from start on.
func mapAxis(start, extent float64, first, count int, corners bool) axisMap {
	m := axisMap{start, extent / float64(count)}
	if corners && count > 1 { // The centres of the outer pixels meet, and not their borders.
		m.step = (extent - 1) / float64(count-1)
		m.from += (1 - m.step) / 2
	}
	m.from -= m.step * float64(first)
	return m
}

// A rasterMap has the maps for the stored picture's X and Y. With swap they take the output's Y and X.
type rasterMap struct {
	axes [2]axisMap
	swap bool
}

func transformOf(geo *picture.Geo) picture.Transform {
	return (&picture.Metadata{Orientation: geo.Orientation}).Transform()
}

func mapRaster(geo *picture.Geo, g Geometry) rasterMap {
	x := mapAxis(g.Crop.X, g.Crop.Width, g.Picture.Min.X, g.Picture.Dx(), g.Corners)
	y := mapAxis(g.Crop.Y, g.Crop.Height, g.Picture.Min.Y, g.Picture.Dy(), g.Corners)
	// The stored place of the upright picture's first pixel shows which axes are flipped.
	t := transformOf(geo)
	first := t.StoredCrop(gpuresize.Crop{Width: 1, Height: 1}, image.Pt(2, 2))
	r := rasterMap{[2]axisMap{x, y}, t.Size(image.Pt(0, 1)).X == 1}
	if r.swap {
		r.axes = [2]axisMap{y, x}
	}
	for i, flipped := range []bool{first.X > 0, first.Y > 0} {
		m := &r.axes[i]
		if flipped {
			*m = axisMap{float64([]int{geo.Size.X, geo.Size.Y}[i]) - m.from, -m.step}
		}
		if geo.PixelIsPoint {
			m.from += (m.step - 1) / 2
		}
	}
	return r
}

// column returns which of the output's coordinates gives the stored picture's i-th.
func (r rasterMap) column(i int) int {
	if r.swap {
		return 1 - i
	}
	return i
}

// reframeGeo keeps every place of the map where it was.
func reframeGeo(m *picture.Metadata, g Geometry) {
	geo := m.Geo
	if geo == nil {
		return
	}
	if m.Geo = nil; transformOf(geo).Size(geo.Size) != g.Source {
		m.Drop("the georeferencing is dropped, since it is for a picture of another size")
		return
	}
	r, out := mapRaster(geo, g), *geo
	out.Size, out.Orientation = g.Size, 0
	x, y := r.axes[0], r.axes[1]
	switch tie, scale := geo.TiePoints, geo.PixelScale; {
	case scale == nil:
	case tie == nil || !r.swap && x.step > 0 && y.step > 0:
		out.PixelScale = slices.Clone(scale)
		for i, axis := range r.axes {
			out.PixelScale[r.column(i)] = scale[i] * math.Abs(axis.step)
		}
		if len(tie) == 6 { // Readers expect a lone tie point at the raster's origin. The model's Y runs upward.
			out.TiePoints = []float64{0, 0, tie[2], tie[3] + (x.from-tie[0])*scale[0], tie[4] - (y.from-tie[1])*scale[1], tie[5]}
		}
	default: // Only a matrix can turn or mirror.
		out.PixelScale, out.TiePoints, out.Matrix = nil, nil, []float64{
			scale[0], 0, 0, tie[3] - tie[0]*scale[0],
			0, -scale[1], 0, tie[4] + tie[1]*scale[1],
			0, 0, scale[2], tie[5] - tie[2]*scale[2],
			0, 0, 0, 1,
		}
	}
	if out.PixelScale == nil || len(out.TiePoints) > 6 {
		out.TiePoints = r.moveTiePoints(out.TiePoints)
	}
	out.Matrix = r.compose(out.Matrix)
	m.Geo = &out
}

// moveTiePoints returns the points with their raster coordinates in the output.
func (r rasterMap) moveTiePoints(points []float64) []float64 {
	points = slices.Clone(points)
	for point := range slices.Chunk(points, 6) {
		stored := [2]float64(point)
		for i, m := range r.axes {
			point[r.column(i)] = (stored[i] - m.from) / m.step
		}
	}
	return points
}

// compose returns the matrix that takes the output's raster where the given one takes the stored picture's.
func (r rasterMap) compose(matrix []float64) []float64 {
	matrix = slices.Clone(matrix)
	for row := range slices.Chunk(matrix, 4) {
		weights := [2]float64(row)
		for i, m := range r.axes {
			row[r.column(i)] = weights[i] * m.step
			row[3] += weights[i] * m.from
		}
	}
	return matrix
}
