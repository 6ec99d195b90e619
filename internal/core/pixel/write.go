package pixel

import (
	"encoding/binary"
	"image/color"
	"image/draw"
)

// Writable reports whether the image can be written through Destination, Component or ComponentOfColor.
func (im *Image) Writable() bool {
	_, ok := im.original.(draw.Image)
	return ok || im.IsYCbCr() || im.kind == kindPlanar
}

// Destination returns a plane that takes rows of 1 or 4 channels, for any writable image but YCbCr and Planar.
func (im *Image) Destination(channels int) Plane {
	gray := channels == 1
	switch {
	case im.kind == kindDirect && im.format.Channels() == channels:
		return im.direct()
	case im.format.IsFloat() && gray:
		return im.converted(Float1, expandGrayFloat)
	case im.format.IsFloat():
		return im.converted(Float4, reduceChannelsFloat)
	case im.kind == kindDirect && im.format == RGBA8:
		return im.converted(Gray8, expandGray8)
	case im.kind == kindDirect && gray:
		return im.converted(Gray16, expandGray16)
	case im.kind == kindDirect:
		return im.fromColor(writeLuma)
	case gray:
		return im.converted(Gray16, setGray)
	case im.kind == kindGeneric:
		return im.converted(RGBA16, setColor)
	default:
		return im.fromColor(setPremultiplied)
	}
}

// ComponentOfColor returns a plane that takes rows of 1 or 4 channels, and keeps their Y (0), Cb (1) or Cr (2) in
// that plane of a YCbCr image.
func (im *Image) ComponentOfColor(i, channels int) Plane {
	var p Plane
	switch {
	case channels == 4:
		p = im.fromColor([...]func(*Image, []byte, int, int){writeLuma, writeCb, writeCr}[i])
	case i == 0:
		return im.Component(0)
	default:
		p = im.converted(Gray8, [...]func(*Image, []byte, int, int){1: neutralCb, 2: neutralCr}[i])
	}
	p.Width, p.Height = im.blocks[i].width, im.blocks[i].rows
	return p
}

// fromColor returns a plane that takes premultiplied colour, which is the picture over black.
func (im *Image) fromColor(convert func(*Image, []byte, int, int)) Plane {
	p := im.converted(RGBA16, convert)
	p.Alpha = Premultiplied
	return p
}

func (im *Image) floatRow(x, y int) (row []float32, channels int) {
	channels = im.blocks[0].width / im.Width / 4
	return Floats(im.blocks[0].row(y))[x*channels:], channels
}

func expandGrayFloat(im *Image, row []byte, x, y int) {
	out, channels := im.floatRow(x, y)
	for i, v := range Floats(row) {
		copy(out[i*channels:][:channels], []float32{v, v, v, 1})
	}
}

func reduceChannelsFloat(im *Image, row []byte, x, y int) {
	in := Floats(row)
	switch out, channels := im.floatRow(x, y); channels {
	case 1:
		for ; len(in) >= 4 && len(out) >= 1; in, out = in[4:], out[1:] {
			out[0] = LumaRed*in[0] + LumaGreen*in[1] + LumaBlue*in[2]
		}
	case 2:
		for ; len(in) >= 4 && len(out) >= 2; in, out = in[4:], out[2:] {
			out[0], out[1] = in[0], in[1]
		}
	default:
		for ; len(in) >= 4 && len(out) >= 3; in, out = in[4:], out[3:] {
			out[0], out[1], out[2] = in[0], in[1], in[2]
		}
	}
}

func expandGray8(im *Image, row []byte, x, y int) {
	out := im.blocks[0].row(y)[4*x:]
	for i, v := range row {
		binary.LittleEndian.PutUint32(out[4*i:], uint32(v)*0x010101|0xff000000)
	}
}

func expandGray16(im *Image, row []byte, x, y int) {
	for out := im.blocks[0].row(y)[8*x:]; len(row) >= 2; row, out = row[2:], out[8:] {
		v := binary.BigEndian.Uint16(row)
		put16(out, v, v, v, 0xffff)
	}
}

func get16(pixel []byte) color.RGBA64 {
	v := binary.BigEndian.Uint64(pixel)
	return color.RGBA64{R: uint16(v >> 48), G: uint16(v >> 32), B: uint16(v >> 16), A: uint16(v)}
}

// luma1000 is 1000 times the luma, exactly.
func luma1000(c color.RGBA64) int64 {
	return 1000*LumaRed*int64(c.R) + 1000*LumaGreen*int64(c.G) + 1000*LumaBlue*int64(c.B)
}

func writeLuma(im *Image, row []byte, x, y int) {
	out := im.blocks[0].row(y)
	for ; len(row) >= 8; row, x = row[8:], x+1 {
		if luma := luma1000(get16(row)); im.format == Gray16 {
			binary.BigEndian.PutUint16(out[2*x:], uint16((luma+500)/1000))
		} else {
			out[x] = byte((luma + 257*500) / (257 * 1000))
		}
	}
}

// chromaLevel returns the 8-bit chroma for a colour's difference from luma. span is the matrix's divisor for that
// difference. Both are scaled by 1000.
func chromaLevel(difference, span int64) byte {
	unit := 257 * span
	return byte(min((difference+128*unit+unit/2)/unit, 255))
}

func writeCb(im *Image, row []byte, x, y int) {
	for out := im.blocks[1].row(y)[x:]; len(row) >= 8; row, out = row[8:], out[1:] {
		c := get16(row)
		out[0] = chromaLevel(1000*int64(c.B)-luma1000(c), 1000*BlueFromCb)
	}
}

func writeCr(im *Image, row []byte, x, y int) {
	for out := im.blocks[2].row(y)[x:]; len(row) >= 8; row, out = row[8:], out[1:] {
		c := get16(row)
		out[0] = chromaLevel(1000*int64(c.R)-luma1000(c), 1000*RedFromCr)
	}
}

func neutralCb(im *Image, row []byte, x, y int) { neutral(im.blocks[1].row(y)[x:][:len(row)]) }

func neutralCr(im *Image, row []byte, x, y int) { neutral(im.blocks[2].row(y)[x:][:len(row)]) }

func neutral(chroma []byte) {
	for i := range chroma {
		chroma[i] = 128
	}
}

func (im *Image) set(x, y int, c color.Color) {
	if target, ok := im.original.(draw.Image); ok {
		target.Set(x+im.origin.X, y+im.origin.Y, c)
	}
}

func setGray(im *Image, row []byte, x, y int) {
	for ; len(row) >= 2; row, x = row[2:], x+1 {
		im.set(x, y, color.Gray16{Y: binary.BigEndian.Uint16(row)})
	}
}

func setPremultiplied(im *Image, row []byte, x, y int) {
	for ; len(row) >= 8; row, x = row[8:], x+1 {
		im.set(x, y, get16(row))
	}
}

func setColor(im *Image, row []byte, x, y int) {
	if im.alpha != Straight {
		setPremultiplied(im, row, x, y)
		return
	}
	// color.NRGBAModel would premultiply an NRGBA64 and divide again, which loses the colour under low alpha.
	narrow := im.original.ColorModel() == color.NRGBAModel
	round := func(v uint16) uint8 { return uint8((uint32(v) + 128) / 257) }
	for ; len(row) >= 8; row, x = row[8:], x+1 {
		if c := get16(row); narrow {
			im.set(x, y, color.NRGBA{R: round(c.R), G: round(c.G), B: round(c.B), A: round(c.A)})
		} else {
			im.set(x, y, color.NRGBA64(c))
		}
	}
}
