package viewer

import (
	"image"
	"image/color"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
)

// A point is a place in the framebuffer, or in the picture as fractions of its sides.
type point struct{ x, y float64 }

func (p point) in(r image.Rectangle) bool {
	return image.Pt(int(math.Floor(p.x)), int(math.Floor(p.y))).In(r)
}

func middle(r image.Rectangle) point {
	return point{float64(r.Min.X+r.Max.X) / 2, float64(r.Min.Y+r.Max.Y) / 2}
}

// A view places the output on the canvas.
type view struct {
	// zoom is screen pixels for one of the output's, or 0 to fit the canvas.
	zoom float64
	// center is the part of the picture at the middle of the canvas. It stays inside, so the picture is never lost.
	center point
}

var fitView = view{center: point{0.5, 0.5}}

const (
	// zoomStep is one notch of the wheel: four double the size.
	zoomStep = 1.189207115002721
	// maxPixelSize is how many screen pixels wide a source pixel can get.
	maxPixelSize = 256
)

func (v *Viewer) fitZoom() float64 {
	size := v.output().Size
	room := v.layout().canvas.Size()
	return min(float64(max(room.X, 1))/float64(max(size.X, 1)), float64(max(room.Y, 1))/float64(max(size.Y, 1)))
}

func (v *Viewer) zoom() float64 {
	if v.view.zoom == 0 {
		return v.fitZoom()
	}
	return v.view.zoom
}

// extent returns the whole picture's size on the screen.
func (v *Viewer) extent() point {
	size := v.output().Size
	zoom := v.zoom()
	return point{max(float64(size.X)*zoom, 1), max(float64(size.Y)*zoom, 1)}
}

// zoomTo sets the zoom, and keeps the part of the picture that is at anchor where it is.
func (v *Viewer) zoomTo(zoom float64, anchor point) {
	if v.picture == nil {
		return
	}
	out := v.output()
	fit := v.fitZoom()
	zoom = min(max(zoom, min(fit/8, 1)), max(maxPixelSize*out.Crop.Width/float64(out.Picture.Dx()), fit, 1))
	mid := middle(v.layout().canvas)
	before := v.extent()
	v.view.zoom = zoom
	after := v.extent()
	v.pan(point{(anchor.x - mid.x) * (1 - after.x/before.x), (anchor.y - mid.y) * (1 - after.y/before.y)})
}

func (v *Viewer) zoomBy(notches float64) {
	v.zoomTo(v.zoom()*math.Pow(zoomStep, notches), middle(v.layout().canvas))
}

func (v *Viewer) pan(by point) {
	extent, c := v.extent(), v.view.center
	v.view = view{v.zoom(), point{min(max(c.x-by.x/extent.x, 0), 1), min(max(c.y-by.y/extent.y, 0), 1)}}
	v.changed = true
}

// pictureRect returns where the whole output lies. It is on whole pixels, so that at 100% they are the output's own.
func (v *Viewer) pictureRect() image.Rectangle {
	extent, mid := v.extent(), middle(v.layout().canvas)
	size := image.Pt(int(math.Round(extent.x)), int(math.Round(extent.y)))
	corner := image.Pt(
		int(math.Round(mid.x-v.view.center.x*float64(size.X))), int(math.Round(mid.y-v.view.center.y*float64(size.Y))))
	return image.Rectangle{Min: corner, Max: corner.Add(size)}
}

// A Scene says what to resample, and where to show it.
type Scene struct {
	// Source is nil when there is no picture. It is an RGBA, NRGBA, RGBA64, NRGBA64 or four-channel FloatImage, of which
	// only the two with an N have transparency. Its pixels never change.
	Source image.Image
	// Target is the visible part of the picture in the framebuffer, from the top left.
	Target image.Rectangle
	// Sides is empty when only bars are visible.
	Sides []Side
	// Output is the visible part of the picture with its bars. Bars is their colour, which is opaque or zero.
	Output image.Rectangle
	Bars   color.RGBA
	// Checker is the side of a square of the checkerboard.
	Checker int
}

// A Side is the part of a Scene that one method draws.
type Side struct {
	// Options resize the source to the whole Target, so that moving the divider resamples nothing.
	Options gpuresize.Options
	// Shown is the part of the Target that is on this side of the divider.
	Shown image.Rectangle
}

// Scene returns the picture as it should be now.
func (v *Viewer) Scene() Scene {
	l, out, outer := v.layout(), v.output(), v.pictureRect()
	if v.preview.image == nil || !outer.Overlaps(l.canvas) {
		return Scene{}
	}
	whole := withoutBars(outer, out)
	format, _ := v.picture.output()
	s := Scene{
		Source: v.preview.image, Target: whole.Intersect(l.canvas), Checker: max(l.px(8), 1),
		Output: outer.Intersect(l.canvas), Bars: v.config.Options.BarColor(format.Fit(v.picture.layout)),
	}
	opts, crop, full := v.state.resampling, out.Crop, v.picture.size()
	// An isolated crop is cut out of the preview, since the option would isolate only the part that is in view.
	opts.IsolateCrop, opts.Method = false, v.resolved(opts.Method)
	switch window := v.isolatedWindow(); {
	case window != v.preview.window:
		s.Source = v.picture.display // until the new cut is ready
	case !window.Empty():
		_, crop = sizing.Isolate(full, crop)
		full = window.Size()
	}
	if s.Target.Empty() {
		return s
	}
	have := s.Source.Bounds().Size()
	if have != full {
		across, down := float64(have.X)/float64(full.X), float64(have.Y)/float64(full.Y)
		crop = gpuresize.Crop{X: crop.X * across, Y: crop.Y * down, Width: crop.Width * across, Height: crop.Height * down}
		opts.Grid = gpuresize.GridCenters // a draft's corners are not the source's
	}
	part := s.Target.Sub(whole.Min)
	opts.Crop.X, opts.Crop.Width = span(crop.X, crop.Width, part.Min.X, part.Dx(), whole.Dx(), opts.Grid)
	opts.Crop.Y, opts.Crop.Height = span(crop.Y, crop.Height, part.Min.Y, part.Dy(), whole.Dy(), opts.Grid)
	if _, float := s.Source.(*gpuresize.FloatImage); float {
		opts.Linear = false // floats are saved as floats, on which it has no effect; here it would brighten them
	}
	left, right := Side{opts, s.Target}, Side{opts, s.Target}
	if !v.comparing {
		s.Sides = []Side{left}
		return s
	}
	right.Options.Method = v.resolved(v.state.compareMethod)
	x := min(max(v.dividerX(), s.Target.Min.X), s.Target.Max.X)
	left.Shown.Max.X, right.Shown.Min.X = x, x
	s.Sides = []Side{left, right}
	return s
}

// withoutBars returns where the picture lies on the screen, when the whole output lies in outer.
func withoutBars(outer image.Rectangle, out sizing.Output) image.Rectangle {
	place := func(low, high, side, shown int) (from, to int) {
		zoom := float64(shown) / float64(side)
		from = min(int(math.Round(float64(low)*zoom)), shown-1)
		return from, max(int(math.Round(float64(high)*zoom)), from+1)
	}
	var r image.Rectangle
	r.Min.X, r.Max.X = place(out.Picture.Min.X, out.Picture.Max.X, out.Size.X, outer.Dx())
	r.Min.Y, r.Max.Y = place(out.Picture.Min.Y, out.Picture.Max.Y, out.Size.Y, outer.Dy())
	return r.Add(outer.Min)
}

// span returns the part of a crop's side that gives count outputs from first on, where the whole side gives total.
func span(start, length float64, first, count, total int, grid gpuresize.Grid) (from, extent float64) {
	switch {
	case count == total:
		return start, length
	case grid == gpuresize.GridCorners:
		step := (length - 1) / float64(total-1)
		return start + float64(first)*step, float64(count-1)*step + 1
	}
	step := length / float64(total)
	return start + float64(first)*step, float64(count) * step
}

func (v *Viewer) dividerX() int {
	return int(math.Round(v.divider * float64(v.layout().canvas.Dx())))
}
