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

// beforeAndAfter shows a detail of the photo, halved and saved as a JPEG: as its own pixels, and enlarged by three methods.
func beforeAndAfter(photo image.Image) *sheet {
	const quality, denoise, side, zoom = 60, 0.57, 200, 4
	detail := box(158, 112, side/zoom, side/zoom)
	shown := []gpuresize.Method{gpuresize.Nearest(), gpuresize.Patch(1), gpuresize.Adaptive(), gpuresize.Neural(denoise, 0)}
	s := newSheet(margin+len(shown)*(side+margin), labelHeight+side+margin)
	var small image.Image
	if small, s.err = halve(photo); s.err == nil {
		small, s.err = throughJPEG(small, quality)
	}
	for i, name := range []string{fmt.Sprint("JPEG, quality ", quality), "patch (bicubic)", "adaptive", "neural"} {
		r := box(margin+i*(side+margin), labelHeight, side, side)
		s.label(r, name)
		s.panel(r, small, detail, shown[i])
	}
	return s
}

func throughJPEG(m image.Image, quality int) (image.Image, error) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, &jpeg.Options{Quality: quality}); err != nil {
		return nil, err
	}
	return jpeg.Decode(&file)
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
