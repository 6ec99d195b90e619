package png

import (
	"bytes"
	"image/color"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// newStillExpander is newExpander for a still, which keeps the indices of its palette.
func (d *Decoder) newStillExpander() *expander {
	e := d.newExpander(false)
	if d.has(paletteBit) {
		// Entries that the depth cannot reach are left out, so that a copy has the same depth.
		for _, c := range e.table[:min(e.entries, 1<<d.depth)] {
			e.palette = append(e.palette, color.NRGBA{R: c[0], G: c[1], B: c[2], A: c[3]})
		}
		for i := range e.table {
			e.table[i][0] = byte(i)
		}
	}
	return e
}

// withPalette returns the header of a file that has so many entries, at the least depth that reaches them.
func (h header) withPalette(entries int) header {
	for h.colorType, h.depth = colorBit|paletteBit, 1; 1<<h.depth < entries; {
		h.depth *= 2
	}
	return h
}

// writePalette writes PLTE, and tRNS if any entry needs it.
func writePalette(c *chunkWriter, p color.Palette) {
	var colors, alphas []byte
	for _, entry := range picture.Entries(p) {
		colors, alphas = append(colors, entry.R, entry.G, entry.B), append(alphas, entry.A)
	}
	c.write("PLTE", colors)
	for bytes.HasSuffix(alphas, []byte{0xff}) {
		alphas = alphas[:len(alphas)-1]
	}
	if len(alphas) > 0 {
		c.write("tRNS", alphas)
	}
}

// packIndices fills row with indices of the given depth, the first in the highest bits.
func packIndices(row, indices []byte, depth int) {
	clear(row)
	for x, index := range indices {
		bit := x * depth
		row[bit/8] |= index << (8 - depth - bit%8)
	}
}
