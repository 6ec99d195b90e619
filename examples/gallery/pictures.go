package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"math"

	"github.com/gpuresize/gpuresize"
)

// beforeAndAfter shows the photo, and the spoon in it as its own pixels and enlarged by the default method.
func beforeAndAfter(coffee image.Image) *sheet {
	const side, zoom = 240, 5
	photo, spoon := coffee.Bounds(), box(360, 284, side/zoom, side/zoom)
	whole := box(margin, labelHeight, side*photo.Dx()/photo.Dy(), side)
	before := box(whole.Max.X+margin, labelHeight, side, side)
	after := before.Add(image.Pt(side+margin, 0))

	s := newSheet(after.Max.X+margin, after.Max.Y+margin)
	s.label(whole, "source")
	s.panel(whole, coffee, photo, gpuresize.Method{})
	s.outline(image.Rectangle{Min: spoon.Min.Mul(side).Div(photo.Dy()), Max: spoon.Max.Mul(side).Div(photo.Dy())}.Add(whole.Min))
	s.label(before, fmt.Sprintf("before: %dx%d pixels", spoon.Dx(), spoon.Dy()))
	s.panel(before, coffee, spoon, gpuresize.Nearest())
	s.label(after, fmt.Sprintf("after: %dx%d", side, side))
	s.panel(after, coffee, spoon, gpuresize.Method{})
	return s
}

// restored shows a detail of the halved photo, enlarged by three methods.
func restored(camera image.Image) *sheet {
	half, err := halve(camera)
	return enlarged(half, err, box(118, 60, 50, 50), gpuresize.Patch(1), gpuresize.Lanczos(3), gpuresize.Adaptive())
}

// restoredJPEG does the same for a halved photo that was saved as a JPEG.
func restoredJPEG(photo image.Image) *sheet {
	const quality, denoise = 60, 0.57
	half, err := halve(photo)
	if err == nil {
		half, err = throughJPEG(half, quality)
	}
	return enlarged(half, err, box(158, 112, 50, 50), gpuresize.Patch(1), gpuresize.Adaptive(), gpuresize.Neural(denoise, 0))
}

func throughJPEG(m image.Image, quality int) (image.Image, error) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, &jpeg.Options{Quality: quality}); err != nil {
		return nil, err
	}
	return jpeg.Decode(&file)
}

// enlarged shows a square detail as its own pixels, and enlarged four times by each method. err is that of making src.
func enlarged(src image.Image, err error, detail image.Rectangle, shown ...gpuresize.Method) *sheet {
	side := 4 * detail.Dx()
	s := newSheet(margin+(1+len(shown))*(side+margin), labelHeight+side+margin)
	s.err = err
	for i, m := range append([]gpuresize.Method{gpuresize.Nearest()}, shown...) {
		r, name := box(margin+i*(side+margin), labelHeight, side, side), m.String()
		if i == 0 {
			name = fmt.Sprintf("source: %dx%d pixels", detail.Dx(), detail.Dy())
		}
		s.label(r, name)
		s.panel(r, src, detail, m)
	}
	return s
}

// sideBySide gives each method three panels: a detail of the photo and hard edges, both enlarged, and rings, shrunk.
func sideBySide(coffee image.Image) *sheet {
	const (
		columns, width, strip, gap = 5, 168, 72, 2
		height                     = labelHeight + width + 2*(gap+strip) + margin
	)
	detail, edges, rings := box(372, 298, 26, 26), hardEdges(), zonePlate(4*width, 4*strip)
	s := newSheet(margin+columns*(width+margin), (len(methods)+columns-1)/columns*height)
	for i, m := range methods {
		top := box(margin+i%columns*(width+margin), i/columns*height+labelHeight, width, width)
		middle := box(top.Min.X, top.Max.Y+gap, width, strip)
		s.label(top, m.String())
		s.panel(top, coffee, detail, m)
		s.panel(middle, edges, edges.Rect, m)
		s.panel(middle.Add(image.Pt(0, strip+gap)), rings, rings.Rect, m)
	}
	return s
}

// hardEdges returns a square, a dot and a diagonal line. They are in two greys, so that halos are not clamped away.
func hardEdges() *image.Gray {
	rows := []string{
		".....................",
		"..............#......",
		"..#####........#.....",
		"..#####.........#....",
		"..#####...#......#...",
		"..#####...........#..",
		"..#####............#.",
		".....................",
		".....................",
	}
	levels := map[rune]uint8{'.': 80, '#': 208}
	m := image.NewGray(box(0, 0, len(rows[0]), len(rows)))
	for y, row := range rows {
		for x, mark := range row {
			m.SetGray(x, y, color.Gray{Y: levels[mark]})
		}
	}
	return m
}

// zonePlate returns rings around the middle of its left side, whose frequency rises to a quarter of a cycle per pixel at
// the right. Shrunk to a quarter, only the left half can be shown, and any ring in the right half is an alias.
func zonePlate(width, height int) *image.Gray {
	m := image.NewGray(box(0, 0, width, height))
	for y := range height {
		for x := range width {
			radius := math.Hypot(float64(x), float64(y-height/2))
			m.SetGray(x, y, color.Gray{Y: uint8(128 + 100*math.Cos(math.Pi*radius*radius/float64(4*width)))})
		}
	}
	return m
}
