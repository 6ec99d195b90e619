package heif

import (
	"errors"
	"image"
	"math"
)

// A geometry is the part of the stored picture that is shown, and the way that it is then turned. The library could apply
// both, but the pipeline can turn the smaller picture.
type geometry struct {
	crop      image.Rectangle
	transform transform
}

// A transform flips the stored picture, and then swaps its axes.
type transform struct{ flipX, flipY, swap bool }

// sizeOf returns the size that an item declares, which is that before its own transformations.
func sizeOf(it *item) image.Point {
	box := cursor{data: it.property("ispe")}
	box.fullBox()
	return image.Pt(box.int(4), box.int(4))
}

// apply adds an item's transformations, in their order.
func (g *geometry) apply(it *item) error {
	for _, p := range it.properties {
		switch box := (&cursor{data: p.data}); p.kind {
		case "irot":
			for range box.int(1) & 3 { // quarter turns, anticlockwise
				g.mirror(true)
				g.transform.swap = !g.transform.swap
			}
		case "imir":
			g.mirror(box.int(1)&1 == 1)
		case "clap":
			if !g.cleanAperture(box) {
				return errors.New("its crop lies outside the picture")
			}
		}
	}
	return nil
}

// hideTransformations turns each of an item's transformations into a rotation by nothing, in the bytes of its box.
// libheif's own option to ignore them is not enough: up to 1.17 it drops the alpha of a turned picture, and 1.23 refuses
// a cropped one.
func hideTransformations(it *item) {
	for _, p := range it.properties {
		if (p.kind == "irot" || p.kind == "imir" || p.kind == "clap") && len(p.data) > 0 {
			copy(p.header[4:], "irot")
			clear(p.data)
		}
	}
}

// mirror exchanges left and right, or else top and bottom, of the picture as it is turned so far.
func (g *geometry) mirror(leftRight bool) {
	if leftRight != g.transform.swap {
		g.transform.flipX = !g.transform.flipX
	} else {
		g.transform.flipY = !g.transform.flipY
	}
}

// cleanAperture crops the picture as it is turned so far. The box has a size, and the offset of its centre, as fractions.
func (g *geometry) cleanAperture(box *cursor) bool {
	fraction := func() float64 { return float64(int32(box.uint(4))) / float64(box.uint(4)) }
	width, height, x, y := fraction(), fraction(), fraction(), fraction()
	if g.transform.swap {
		width, height, x, y = height, width, y, x
	}
	left, right, okX := aperture(g.crop.Dx(), width, x, g.transform.flipX)
	top, bottom, okY := aperture(g.crop.Dy(), height, y, g.transform.flipY)
	g.crop = image.Rect(left, top, right, bottom).Add(g.crop.Min)
	return okX && okY
}

// aperture is cleanAperture on one axis. It rounds to whole pixels, and stays inside the picture.
func aperture(whole int, size, offset float64, flipped bool) (from, to int, ok bool) {
	start := math.Floor(offset + (float64(whole)-size)/2)
	start, end := max(start, 0), min(start+math.Round(size), float64(whole))
	if ok = start < end; !ok { // also for NaN
		return 0, 0, false
	}
	if flipped {
		return whole - int(end), whole - int(start), true
	}
	return int(start), int(end), true
}

// orientation returns EXIF's number for the transform.
func (g *geometry) orientation() int {
	return map[transform]int{
		{}: 1, {flipX: true}: 2, {flipX: true, flipY: true}: 3, {flipY: true}: 4,
		{swap: true}: 5, {flipY: true, swap: true}: 6, {true, true, true}: 7, {flipX: true, swap: true}: 8,
	}[g.transform]
}
