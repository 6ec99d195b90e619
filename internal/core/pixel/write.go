package pixel

import (
	"encoding/binary"
	"image/color"
	"image/draw"
)

// Writable reports whether the image can be written through Destination, ComponentFrom or ComponentOfColor.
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
		return im.ComponentOfColor(0, channels)
	case gray:
		return im.converted(Gray16, setGray)
	case im.kind == kindGeneric:
		return im.converted(RGBA16, setColor)
	default:
		return im.fromColor(setPremultiplied)
	}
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
		w := lumaWeights[im.standard]
		red, green, blue := float32(w[0]/weightSum), float32(w[1]/weightSum), float32(w[2]/weightSum)
		for ; len(in) >= 4 && len(out) >= 1; in, out = in[4:], out[1:] {
			out[0] = red*in[0] + green*in[1] + blue*in[2]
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
