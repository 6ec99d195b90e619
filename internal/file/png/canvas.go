package png

import (
	"image"
	"image/color"
)

// A canvas is the pixels of an image, with one channel or four.
type canvas struct {
	layout            Layout
	size              image.Point
	pix               []byte
	stride, pixelSize int
	// palette is nil unless the one channel holds indices.
	palette color.Palette
}

func newCanvas(l Layout, size image.Point) *canvas {
	c := &canvas{layout: l, size: size, pixelSize: 1}
	if l.Color || l.Alpha {
		c.pixelSize = 4
	}
	if l.Wide {
		c.pixelSize *= 2
	}
	c.stride = size.X * c.pixelSize
	c.pix = make([]byte, c.stride*size.Y)
	return c
}

func (c *canvas) row(y int) []byte { return c.pix[y*c.stride:][:c.size.X*c.pixelSize] }

// subCanvas returns a canvas that shares the pixels in r with c.
func (c *canvas) subCanvas(r image.Rectangle) *canvas {
	part := *c
	part.size, part.pix = r.Size(), c.pix[r.Min.Y*c.stride+r.Min.X*c.pixelSize:]
	return &part
}

func (c *canvas) image() image.Image {
	r := image.Rectangle{Max: c.size}
	switch l := c.layout; {
	case c.palette != nil:
		return &image.Paletted{Pix: c.pix, Stride: c.stride, Rect: r, Palette: c.palette}
	case l.Alpha && l.Wide:
		return &image.NRGBA64{Pix: c.pix, Stride: c.stride, Rect: r}
	case l.Alpha:
		return &image.NRGBA{Pix: c.pix, Stride: c.stride, Rect: r}
	case l.Color && l.Wide:
		return &image.RGBA64{Pix: c.pix, Stride: c.stride, Rect: r}
	case l.Color:
		return &image.RGBA{Pix: c.pix, Stride: c.stride, Rect: r}
	case l.Wide:
		return &image.Gray16{Pix: c.pix, Stride: c.stride, Rect: r}
	default:
		return &image.Gray{Pix: c.pix, Stride: c.stride, Rect: r}
	}
}

func (c *canvas) clear() {
	for y := range c.size.Y {
		clear(c.row(y))
	}
}

func (c *canvas) copyFrom(from *canvas) {
	for y := range c.size.Y {
		copy(c.row(y), from.row(y))
	}
}

// blend composites top over c. Both have straight alpha.
func (c *canvas) blend(top *canvas) {
	white := uint64(0xff)
	get := func(pixel []byte, i int) uint64 { return uint64(pixel[i]) }
	put := func(pixel []byte, i int, v uint64) { pixel[i] = byte(v) }
	if c.layout.Wide {
		white = 0xffff
		get = func(pixel []byte, i int) uint64 { return uint64(be.Uint16(pixel[2*i:])) }
		put = func(pixel []byte, i int, v uint64) { be.PutUint16(pixel[2*i:], uint16(v)) }
	}
	n := c.pixelSize
	for y := range c.size.Y {
		for under, over := c.row(y), top.row(y); len(over) > 0; under, over = under[n:], over[n:] {
			switch alpha := get(over, 3); alpha {
			case 0:
			case white:
				copy(under, over[:n])
			default:
				upper, lower := alpha*white, (white-alpha)*get(under, 3)
				both := upper + lower
				for i := range 3 {
					put(under, i, (get(over, i)*upper+get(under, i)*lower+both/2)/both)
				}
				put(under, 3, (both+white/2)/white)
			}
		}
	}
}
