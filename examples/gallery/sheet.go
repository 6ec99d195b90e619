package main

import (
	"image"
	"image/color"
	"image/draw"

	"golang.org/x/image/font"
	"golang.org/x/image/font/inconsolata"
	"golang.org/x/image/math/fixed"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

const (
	margin      = 8
	labelHeight = 24
)

// background is the colour behind the panels. It is opaque and dark, so that labels can be read on a light page and on
// a dark one.
var background = image.NewUniform(color.RGBA{R: 0x1f, G: 0x23, B: 0x28, A: 0xff})

// A sheet is a picture made of labelled panels. It keeps the first error.
type sheet struct {
	*image.RGBA
	err error
}

func newSheet(width, height int) *sheet {
	s := &sheet{RGBA: image.NewRGBA(image.Rect(0, 0, width, height))}
	draw.Draw(s.RGBA, s.Rect, background, image.Point{}, draw.Src)
	return s
}

// panel resizes a part of src straight into a rectangle of the sheet.
func (s *sheet) panel(r image.Rectangle, src image.Image, part image.Rectangle, m gpuresize.Method) {
	if s.err != nil {
		return
	}
	s.err = cpu.Resize(s.SubImage(r), src, &gpuresize.Options{Method: m, Crop: gpuresize.Crop{
		X: float64(part.Min.X), Y: float64(part.Min.Y), Width: float64(part.Dx()), Height: float64(part.Dy()),
	}})
}

// label writes text above r.
func (s *sheet) label(r image.Rectangle, text string) {
	pen := font.Drawer{Dst: s.RGBA, Src: image.White, Face: inconsolata.Bold8x16, Dot: fixed.P(r.Min.X, r.Min.Y-7)}
	pen.DrawString(text)
}

func box(x, y, width, height int) image.Rectangle { return image.Rect(x, y, x+width, y+height) }
