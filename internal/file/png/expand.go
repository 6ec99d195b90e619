package png

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
)

var le = binary.LittleEndian

// An expander converts unfiltered rows to the pixel format of a canvas.
type expander struct {
	header
	layout Layout
	// table maps each palette index, or grey sample of up to 8 bits, to its pixel. Only the first entries values are in
	// the palette.
	table   [256][4]byte
	entries int
	// colorKey is the stored pixel value that tRNS marks as transparent. It is used where there is no table.
	colorKey        []byte
	indexOutOfRange bool
	// palette, unless nil, means that indices are kept. The table then maps each to itself.
	palette color.Palette
	apple   bool
}

// newExpander gives the layout alpha if the file has it in any form, or if the caller needs it.
func (d *Decoder) newExpander(alpha bool) *expander {
	e := &expander{header: d.header, entries: 256, apple: d.apple}
	e.layout = Layout{Color: d.has(colorBit), Alpha: alpha || d.has(alphaBit), Wide: d.depth == 16}
	if d.has(paletteBit) {
		e.entries = len(d.palette) / 3
		for i := range e.table {
			e.table[i][3] = 0xff
		}
		for i := range e.entries {
			copy(e.table[i][:3], d.palette[3*i:])
			if i < len(d.transparency) && d.transparency[i] != 0xff {
				e.table[i][3], e.layout.Alpha = d.transparency[i], true
			}
		}
		return e
	}

	key := d.transparency
	e.layout.Alpha = e.layout.Alpha || key != nil
	switch {
	case d.depth == 16:
		e.colorKey = key
	case d.colorType == 0:
		white := 1<<d.depth - 1
		for i := range white + 1 {
			grey := byte(i * 0xff / white)
			e.table[i] = [4]byte{grey, grey, grey, 0xff}
		}
		if key != nil {
			e.table[int(key[1])&white][3] = 0
		}
	case key != nil:
		e.colorKey = []byte{key[1], key[3], key[5]}
	}
	return e
}

// newCanvas returns a canvas for the expander's pixels.
func (e *expander) newCanvas(size image.Point) *canvas {
	if e.palette == nil {
		return newCanvas(e.layout, size)
	}
	c := newCanvas(Layout{}, size)
	c.palette = e.palette
	return c
}

func (e *expander) expand(out, in []byte) {
	switch {
	case e.depth >= 8 && len(out) == len(in) && e.palette == nil:
		copy(out, in)
	case e.depth <= 8 && e.channels() == 1:
		e.lookUp(out, in)
	case e.depth == 8 && e.channels() == 3 && e.colorKey == nil:
		for ; len(in) >= 4 && len(out) >= 4; in, out = in[3:], out[4:] {
			le.PutUint32(out, le.Uint32(in)|0xff<<24)
		}
		out[0], out[1], out[2], out[3] = in[0], in[1], in[2], 0xff
	case e.depth == 8:
		e.expand8(out, in)
	default:
		e.expand16(out, in)
	}
	if e.apple && e.channels() >= 3 {
		revertApple(out, e.layout.Wide, e.has(alphaBit))
	}
}

func (e *expander) lookUp(out, in []byte) {
	grey, depth := !e.layout.Color && !e.layout.Alpha || e.palette != nil, e.depth
	width := len(out)
	if !grey {
		width /= 4
	}
	var highest byte
	for x := range width {
		bit := uint(x * depth)
		index := in[bit/8] << (bit % 8) >> (uint(8-depth) % 8)
		highest = max(highest, index)
		if grey {
			out[x] = e.table[index][0]
		} else {
			*(*[4]byte)(out[4*x:]) = e.table[index]
		}
	}
	e.indexOutOfRange = e.indexOutOfRange || int(highest) >= e.entries
}

// expand8 expands 8-bit grey with alpha, and 8-bit RGB with a colour key.
func (e *expander) expand8(out, in []byte) {
	if e.has(alphaBit) {
		for ; len(in) >= 2 && len(out) >= 4; in, out = in[2:], out[4:] {
			out[0], out[1], out[2], out[3] = in[0], in[0], in[0], in[1]
		}
		return
	}
	for key := [3]byte(e.colorKey); len(in) >= 3 && len(out) >= 4; in, out = in[3:], out[4:] {
		out[0], out[1], out[2], out[3] = in[0], in[1], in[2], 0xff
		if [3]byte(in) == key {
			out[3] = 0
		}
	}
}

func (e *expander) expand16(out, in []byte) {
	for n := e.bpp(); len(in) >= n && len(out) >= 8; in, out = in[n:], out[8:] {
		if e.has(colorBit) {
			*(*[6]byte)(out) = [6]byte(in)
		} else {
			*(*[6]byte)(out) = [6]byte{in[0], in[1], in[0], in[1], in[0], in[1]}
		}
		switch {
		case e.has(alphaBit):
			out[6], out[7] = in[2], in[3]
		case bytes.Equal(in[:n], e.colorKey):
			out[6], out[7] = 0, 0
		default:
			out[6], out[7] = 0xff, 0xff
		}
	}
}
