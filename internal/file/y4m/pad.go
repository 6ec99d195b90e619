package y4m

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// Levels are the Y, Cb and Cr of a colour, as a [Frame] holds them.
type Levels [3]uint16

// Levels converts an opaque colour for this stream. The range is limited unless the header says that it is full. Y4M
// names no matrix, so it is guessed as players do: BT.709 for high definition, and else BT.601. Greys need none.
func (h Header) Levels(c color.RGBA) Levels {
	opts := gpuresize.Options{LimitedRange: !slices.Contains(h.tags, "XCOLORRANGE=FULL")}
	if h.Size.X >= 1280 || h.Size.Y > 576 {
		opts.Matrix = gpuresize.MatrixBT709
	}
	// This solves the matrix's three equations for y, cb and cr.
	m := pixel.NewMatrix(&opts, pixel.Gray16, h.sampling.bits)
	red, green, blue := float64(c.R)/0xff, float64(c.G)/0xff, float64(c.B)/0xff
	perBlue, perRed := m.GreenFromCb/m.BlueFromCb, m.GreenFromCr/m.RedFromCr
	y := (green - perBlue*blue - perRed*red) / (1 - perBlue - perRed)
	var levels Levels
	for i, v := range [...]float64{m.Black + y/m.Luma, m.Neutral + (blue-y)/m.BlueFromCb, m.Neutral + (red-y)/m.RedFromCr} {
		levels[i] = uint16(min(int(math.Round(v*0xffff)), 1<<h.sampling.bits-1)) << (16 - h.sampling.bits)
	}
	return levels
}

// Fill gives the whole frame one colour.
func (f *Frame) Fill(levels Levels) error {
	var im pixel.Image
	if err := im.Inspect(f.Image, "destination", gpuresize.SitingCenter); err != nil {
		return err
	}
	for i := range im.Planes() {
		plane := im.Component(i)
		sample := []byte{byte(levels[i] >> 8), byte(levels[i])}[:plane.Format.Size()]
		row := slices.Repeat(sample, plane.Width)
		for y := range plane.Height {
			plane.Write(row, 0, y)
		}
	}
	return nil
}

// Paste copies a smaller frame of the same format, and its tags. Its corner goes to a multiple of the subsampling.
func (f *Frame) Paste(src *Frame, at image.Point) error {
	var to, from pixel.Image
	if err := cmp.Or(
		to.Inspect(f.Image, "destination", gpuresize.SitingCenter), from.Inspect(src.Image, "source", gpuresize.SitingCenter),
	); err != nil {
		return err
	}
	f.Tags = src.Tags
	for i := range to.Planes() {
		corner := at
		if i > 0 {
			corner = image.Pt(at.X/to.ChromaX.Factor, at.Y/to.ChromaY.Factor)
		}
		out, in := to.Component(i), from.Component(i)
		for y := range in.Height {
			out.Write(in.Row(0, y, in.Width), corner.X, corner.Y+y)
		}
	}
	return nil
}
