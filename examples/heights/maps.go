package main

import (
	"image"
	"image/color"
	"math"

	"github.com/gpuresize/gpuresize/cubic"
)

const (
	side, gap = 281, 8 // pixels
	highest   = 300    // metres, at the end of the colour scale
	interval  = 25     // metres between contour lines
)

// drawMaps returns the three maps, with north at the top.
func drawMaps(surface *cubic.Surface) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, 3*side+2*gap, side))
	for row := range side {
		for column := range side {
			x, y := position(east, column), position(south, row)
			node := surface.Eval(x, y)
			m.Set(column, row, falseColor(heights[nearest(south, y)*len(east)+nearest(east, x)]))
			m.Set(column+side+gap, row, darken(falseColor(node.F), contour(node)))
			m.Set(column+2*(side+gap), row, shade(node.Fx, node.Fy))
		}
	}
	return m
}

// position puts a map's first pixel on the first knot, and its last on the last.
func position(knots []float64, pixel int) float64 {
	return knots[0] + (knots[len(knots)-1]-knots[0])*float64(pixel)/(side-1)
}

func nearest(knots []float64, at float64) int {
	i := 0
	for i+1 < len(knots) && knots[i+1]-at < at-knots[i] {
		i++
	}
	return i
}

// colorScale is the colour map. It runs from low ground to high, and grows lighter all the way.
var colorScale = [...][3]float64{{20, 60, 90}, {35, 125, 115}, {120, 175, 90}, {225, 200, 115}, {255, 250, 240}}

func falseColor(height float64) color.RGBA {
	at := min(max(height/highest, 0), 1) * float64(len(colorScale)-1)
	i := min(int(at), len(colorScale)-2)
	mix := func(c int) uint8 {
		return uint8(math.Round(colorScale[i][c] + (at-float64(i))*(colorScale[i+1][c]-colorScale[i][c])))
	}
	return color.RGBA{R: mix(0), G: mix(1), B: mix(2), A: 255}
}

// contour returns how much of a pixel a contour line covers. Dividing by the gradient gives each line the same width.
func contour(n cubic.Node) float64 {
	risePerPixel := math.Hypot(n.Fx, n.Fy) * (position(east, 1) - position(east, 0))
	if distance := math.Abs(math.Remainder(n.F, interval)); distance < risePerPixel {
		return 1 - distance/risePerPixel
	}
	return 0
}

func darken(c color.RGBA, coverage float64) color.RGBA {
	keep := 1 - 0.45*coverage
	return color.RGBA{R: uint8(keep * float64(c.R)), G: uint8(keep * float64(c.G)), B: uint8(keep * float64(c.B)), A: c.A}
}

// shade lights a slope from the north-west, 45 degrees up. It is the cosine between the light and the surface's
// normal, which is (-px, -py, 1).
func shade(px, py float64) color.Gray {
	const lightX, lightY, lightZ = -0.5, -0.5, math.Sqrt2 / 2
	cosine := (-px*lightX - py*lightY + lightZ) / math.Sqrt(px*px+py*py+1)
	return color.Gray{Y: uint8(math.Round(255 * max(cosine, 0)))}
}
