package reference

import (
	"image"
	"math"
)

// isolated returns the request with only the whole pixels that its crop touches, and the chroma that belongs to them.
func (r request) isolated() request {
	opts := *r.opts
	crop := opts.Crop
	window := image.Rect(int(crop.X), int(crop.Y), int(math.Ceil(crop.X+crop.Width)), int(math.Ceil(crop.Y+crop.Height)))
	opts.Crop.X, opts.Crop.Y = crop.X-float64(window.Min.X), crop.Y-float64(window.Min.Y)
	var chromaWindow image.Rectangle
	if r.hasChroma {
		r.grid.x, chromaWindow.Min.X, chromaWindow.Max.X = r.grid.x.within(window.Min.X, window.Max.X)
		r.grid.y, chromaWindow.Min.Y, chromaWindow.Max.Y = r.grid.y.within(window.Min.Y, window.Max.Y)
	}
	for i, p := range r.samples.Planes {
		part := window
		if r.hasChroma && (i == 1 || i == 2) {
			part = chromaWindow
		}
		r.samples.Planes[i] = NewPlane(part.Dx(), part.Dy(), func(x, y int) float64 { return p.At(part.Min.X+x, part.Min.Y+y) })
	}
	r.opts = &opts
	return r
}

// within returns the chroma of the luma samples from low up to high, and its range among the samples of c.
func (c chroma) within(low, high int) (part chroma, first, end int) {
	group := func(luma int) int { return min((luma-c.start)/c.factor, c.count-1) }
	first, end = group(low), group(high-1)+1
	moved := first*c.factor - low
	return chroma{end - first, c.factor, c.start + moved, c.offset + float64(moved)}, first, end
}
