package picture

import (
	"image"
	"image/color"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// Of returns a Picture of any image, without metadata. It shares the pixels if they are of a type that a Picture has.
func Of(m image.Image) (*Picture, error) {
	// This checks the pixels against the bounds, as every resize does.
	if err := cpu.Resize(image.NewGray(image.Rect(0, 0, 1, 1)), m, &gpuresize.Options{Method: gpuresize.Nearest()}); err != nil {
		return nil, err
	}
	layout, shared := layoutOf(m)
	if shared {
		return &Picture{Image: View(m, m, image.Point{}), Layout: layout}, nil
	}
	converted := NewImage(layout, m.Bounds().Size(), false)
	return &Picture{Image: converted, Layout: layout}, cpu.Resize(converted, m, nil)
}

// layoutOf returns the layout that holds m, and whether a Picture with that layout may have m's type.
func layoutOf(m image.Image) (l Layout, usable bool) {
	l.Color, l.Alpha = true, true
	if o, ok := m.(interface{ Opaque() bool }); ok {
		l.Alpha = !o.Opaque()
	}
	switch m := m.(type) {
	case *image.Gray:
		return Layout{}, true
	case *image.Gray16:
		return Layout{Depth: Depth16}, true
	case *image.RGBA:
		return l, !l.Alpha
	case *image.NRGBA:
		return Layout{Color: true, Alpha: true}, true
	case *image.RGBA64:
		l.Depth = Depth16
		return l, !l.Alpha
	case *image.NRGBA64:
		return Layout{Color: true, Alpha: true, Depth: Depth16}, true
	case *image.YCbCr:
		factor := ChromaFactor(m)
		return l, m.Rect.Min.X%factor.X == 0 && m.Rect.Min.Y%factor.Y == 0
	case *image.CMYK:
		return l, true
	case *image.Paletted, *image.NYCbCrA, *image.Alpha:
		return l, false
	case *gpuresize.FloatImage:
		if m.Channels != 2 {
			return Layout{Color: m.Channels > 1, Alpha: m.Channels == 4, Depth: DepthFloat}, true
		}
	}
	if model := m.ColorModel(); model != color.RGBAModel && model != color.NRGBAModel {
		l.Depth = Depth16
	}
	return l, false
}
