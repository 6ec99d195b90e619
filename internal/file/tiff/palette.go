package tiff

import (
	"image"
	"image/color"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// keepsIndices reports whether the pixels stay indices into the palette.
func (d *decoder) keepsIndices() bool { return d.palette != nil && d.bits <= 8 && !d.layout.Alpha }

// colorMap returns the palette at 8 bits.
func (d *decoder) colorMap() color.Palette {
	level := func(v uint16) uint8 { return uint8((uint32(v) + 128) / 257) }
	p := make(color.Palette, len(d.palette))
	for i, c := range d.palette {
		p[i] = color.NRGBA{R: level(c[0]), G: level(c[1]), B: level(c[2]), A: 0xff}
	}
	return p
}

// palette returns nil unless the pixels are indices.
func (e *encoder) palette() color.Palette {
	if m, ok := e.Image.(*image.Paletted); ok {
		return m.Palette
	}
	return nil
}

// setColorMap stores a palette for indices of 8 bits: all reds, then all greens, then all blues.
func setColorMap(tags *exif.Directory, p color.Palette) {
	const count = 256
	levels := make([]uint32, 3*count)
	for i, c := range picture.Entries(p) {
		levels[i], levels[count+i], levels[2*count+i] = 257*uint32(c.R), 257*uint32(c.G), 257*uint32(c.B)
	}
	tags.SetNumbers(tagColorMap, exif.Short, levels...)
}
