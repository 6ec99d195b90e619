package pixel

import (
	"encoding/binary"
	"image"
	"image/color"
)

// Source returns the whole image as one plane to read. YCbCr comes as RGB, with its chroma brought to the luma grid.
// A Planar has only its components.
func (im *Image) Source() Plane {
	if im.kind == kindDirect {
		return im.direct()
	}
	return im.converted(im.format, readers[im.kind])
}

var readers = [...]func(*Image, []byte, int, int){
	kindFloat2:   readFloat2,
	kindFloat3:   readFloat3,
	kindPaletted: readPaletted,
	kindCMYK:     readCMYK,
	kindYCbCr:    readYCbCr,
	kindNYCbCrA:  readYCbCr,
	kindGeneric:  readGeneric,
}

func put16(pixel []byte, r, g, b, a uint16) {
	binary.BigEndian.PutUint64(pixel, uint64(r)<<48|uint64(g)<<32|uint64(b)<<16|uint64(a))
}

func readFloat2(im *Image, row []byte, x, y int) {
	in := Floats(im.blocks[0].row(y))[2*x:]
	for out := Floats(row); len(out) >= 4 && len(in) >= 2; out, in = out[4:], in[2:] {
		out[0], out[1], out[2], out[3] = in[0], in[1], 0, 1
	}
}

func readFloat3(im *Image, row []byte, x, y int) {
	in := Floats(im.blocks[0].row(y))[3*x:]
	for out := Floats(row); len(out) >= 4 && len(in) >= 3; out, in = out[4:], in[3:] {
		out[0], out[1], out[2], out[3] = in[0], in[1], in[2], 1
	}
}

func (im *Image) loadPalette(palette color.Palette) {
	for i := range im.palette {
		var c color.NRGBA64
		if i < len(palette) && palette[i] != nil {
			c = straight(palette[i])
		}
		put16(im.palette[i][:], c.R, c.G, c.B, c.A)
	}
}

// straight converts c to straight alpha. It keeps the colour under low alpha, which color.NRGBA64Model loses by
// premultiplying first.
func straight(c color.Color) color.NRGBA64 {
	switch c := c.(type) {
	case color.NRGBA:
		return color.NRGBA64{R: uint16(c.R) * 257, G: uint16(c.G) * 257, B: uint16(c.B) * 257, A: uint16(c.A) * 257}
	case color.NRGBA64:
		return c
	}
	r, g, b, a := c.RGBA()
	if a == 0 {
		return color.NRGBA64{}
	}
	divide := func(v uint32) uint16 { return uint16((min(v, a)*0xffff + a/2) / a) }
	return color.NRGBA64{R: divide(r), G: divide(g), B: divide(b), A: uint16(a)}
}

func readPaletted(im *Image, row []byte, x, y int) {
	for i, index := range im.blocks[0].row(y)[x:][:len(row)/8] {
		*(*[8]byte)(row[8*i:]) = im.palette[index]
	}
}

func readCMYK(im *Image, row []byte, x, y int) {
	for in := im.blocks[0].row(y)[4*x:]; len(row) >= 8; row, in = row[8:], in[4:] {
		r, g, b, a := color.CMYK{C: in[0], M: in[1], Y: in[2], K: in[3]}.RGBA()
		put16(row, uint16(r), uint16(g), uint16(b), uint16(a))
	}
}

func readGeneric(im *Image, row []byte, x, y int) {
	x, y = x+im.origin.X, y+im.origin.Y
	fast, _ := im.original.(image.RGBA64Image)
	for ; len(row) >= 8; row, x = row[8:], x+1 {
		switch {
		case im.alpha == Straight:
			c := straight(im.original.At(x, y))
			put16(row, c.R, c.G, c.B, c.A)
		case fast != nil:
			c := fast.RGBA64At(x, y)
			put16(row, c.R, c.G, c.B, c.A)
		default:
			r, g, b, a := im.original.At(x, y).RGBA()
			put16(row, uint16(r), uint16(g), uint16(b), uint16(a))
		}
	}
}
