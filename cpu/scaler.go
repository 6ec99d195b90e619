package cpu

import (
	"errors"
	"fmt"
	"image"
	"image/color"

	"golang.org/x/image/draw"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// CatmullRom is a drop-in replacement for the scaler of the same name in golang.org/x/image/draw, and runs on every
// core.
var CatmullRom draw.Scaler = scaler{&shared, gpuresize.Options{Method: gpuresize.Keys(-0.5), Edge: gpuresize.EdgeTrim}}

// Scaler returns a scaler for golang.org/x/image/draw that resizes with a copy of opts. They must have no NoData, and no
// crop, since each call of Scale gives its source rectangle. The edge rule applies at the borders of that rectangle.
//
// Scale honours draw.Src and draw.Over, both masks, and the destination's bounds. Source and destination may overlap.
// It has no error to return, so it draws nothing if an image is nil, has too few bytes, or is past the size limits.
func (r *Resizer) Scaler(opts *gpuresize.Options) (draw.Scaler, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	s := scaler{resizer: r}
	if opts != nil {
		s.opts = *opts
	}
	if s.opts.Crop != (gpuresize.Crop{}) {
		return nil, fmt.Errorf("%w: a Scaler takes no crop; pass the source rectangle to Scale", gpuresize.ErrInvalidOptions)
	}
	if s.opts.NoData != (gpuresize.NoData{}) {
		return nil, fmt.Errorf("%w: a Scaler blends pictures, and so takes no NoData; use Resize", gpuresize.ErrInvalidOptions)
	}
	s.opts.IsolateCrop = false // Scale crops only to clip, which must not change the visible pixels
	return s, nil
}

type scaler struct {
	resizer *Resizer
	opts    gpuresize.Options
}

// Scale draws the part sr of src over the part dr of dst.
func (s scaler) Scale(dst draw.Image, dr image.Rectangle, src image.Image, sr image.Rectangle, op draw.Op, masks *draw.Options) {
	if masks == nil {
		masks = new(draw.Options)
	}
	if !usable(dst) || !usable(src) {
		return
	}
	visible := dr.Intersect(dst.Bounds())
	if masks.DstMask != nil {
		visible = visible.Intersect(masks.DstMask.Bounds().Sub(masks.DstMaskP))
	}
	if visible.Empty() || sr.Empty() {
		return
	}
	src = sourcePart(src, sr, masks)
	opts, area := s.opts, visible
	if opts.Grid == gpuresize.GridCorners && min(visible.Dx(), visible.Dy()) == 1 {
		area = visible.Inset(-1).Intersect(dr) // on this grid, a crop cannot give the step of a single sample
	}
	if area != dr {
		opts.Crop = cropFor(area, dr, sr.Size(), opts.Grid)
	}
	if o, ok := src.(interface{ Opaque() bool }); op == draw.Over && ok && o.Opaque() {
		op = draw.Src
	}
	if op == draw.Src && masks.DstMask == nil && area == visible && s.resizer.Resize(part(dst, visible), src, &opts) == nil {
		return
	}
	// Resize into a temporary image, either to composite it or because the images overlap. It has 8 bits where package
	// draw has a fast path for that.
	var resized image.Image
	if _, fast := dst.(*image.RGBA); fast {
		resized = image.NewRGBA(area)
	} else {
		resized = image.NewRGBA64(area)
	}
	if s.resizer.Resize(resized, src, &opts) == nil {
		compose(dst, visible, resized, op, masks)
	}
}

// usable reports whether the methods of m can be called without a panic, as far as can be told.
func usable(m image.Image) bool {
	var im pixel.Image
	return !errors.Is(im.Inspect(m, "image", gpuresize.SitingCenter), gpuresize.ErrInvalidImage)
}

// cropFor returns the part of a source of the given size that lands on the part r of dr.
func cropFor(r, dr image.Rectangle, size image.Point, grid gpuresize.Grid) gpuresize.Crop {
	along := func(skipped, count, total, size int) (start, extent float64) {
		if grid == gpuresize.GridCorners && total > 1 {
			step := float64(size-1) / float64(total-1)
			return float64(skipped) * step, float64(count-1)*step + 1
		}
		return float64(skipped) * float64(size) / float64(total), float64(count) * float64(size) / float64(total)
	}
	var c gpuresize.Crop
	c.X, c.Width = along(r.Min.X-dr.Min.X, r.Dx(), dr.Dx(), size.X)
	c.Y, c.Height = along(r.Min.Y-dr.Min.Y, r.Dy(), dr.Dy(), size.Y)
	return c
}

// compose puts the resized picture on dst. Under a mask, package x/image/draw blends draw.Src with what was there.
func compose(dst draw.Image, r image.Rectangle, resized image.Image, op draw.Op, masks *draw.Options) {
	if op == draw.Over {
		draw.DrawMask(dst, r, resized, r.Min, masks.DstMask, r.Min.Add(masks.DstMaskP), op)
		return
	}
	draw.Copy(dst, r.Min, resized, r, op, &draw.Options{DstMask: masks.DstMask, DstMaskP: masks.DstMaskP})
}

// sourcePart returns the part r of src, under its mask.
func sourcePart(src image.Image, r image.Rectangle, masks *draw.Options) image.Image {
	if masks.SrcMask == nil && r.In(src.Bounds()) {
		return part(src, r)
	}
	return &imageView{src, r, masks.SrcMask, masks.SrcMaskP}
}

// part returns the part r of m, which shares its pixels.
func part(m image.Image, r image.Rectangle) image.Image {
	if r == m.Bounds() {
		return m
	}
	switch m.(type) {
	case *image.Gray, *image.Gray16, *image.RGBA, *image.NRGBA, *image.RGBA64, *image.NRGBA64, *image.YCbCr,
		*image.NYCbCrA, *image.Paletted, *image.CMYK, *gpuresize.FloatImage, *gpuresize.VideoFrame:
		// Another type may have SubImage only from an image that it embeds, and then that would bypass its At and Set.
		if whole, ok := m.(interface {
			SubImage(image.Rectangle) image.Image
		}); ok {
			return whole.SubImage(r)
		}
	}
	return &imageView{m: m, bounds: r}
}

// An imageView is an image with other bounds. If it has a mask, its colours are multiplied by the mask's alpha.
type imageView struct {
	m      image.Image
	bounds image.Rectangle
	mask   image.Image
	maskAt image.Point
}

func (w *imageView) Bounds() image.Rectangle { return w.bounds }

func (w *imageView) ColorModel() color.Model {
	if w.mask != nil {
		return color.RGBA64Model
	}
	return w.m.ColorModel()
}

func (w *imageView) At(x, y int) color.Color {
	c := w.m.At(x, y)
	if w.mask == nil {
		return c
	}
	r, g, b, a := c.RGBA()
	_, _, _, cover := w.mask.At(x+w.maskAt.X, y+w.maskAt.Y).RGBA()
	scale := func(v uint32) uint16 { return uint16((v*cover + 0x7fff) / 0xffff) }
	return color.RGBA64{R: scale(r), G: scale(g), B: scale(b), A: scale(a)}
}

func (w *imageView) Set(x, y int, c color.Color) {
	if m, ok := w.m.(draw.Image); ok {
		m.Set(x, y, c)
	}
}
