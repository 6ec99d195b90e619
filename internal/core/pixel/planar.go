package pixel

import (
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
)

// A Layout says how a [Planar] image stores its samples.
type Layout struct {
	// Is16Bit means that samples have the layout of Gray16, and not that of Gray8.
	Is16Bit bool
	// Subsampling is how many luma samples share a chroma sample, across and down. It is zero when there is no chroma.
	Subsampling image.Point
	// Left and Top put a chroma sample on the first of its luma samples along that axis, and not midway.
	Left, Top bool
}

// A Planar is a frame of Y4M, which may lack chroma and names its own siting. Its matrix and range are unknown, so
// it is resized only into another Planar, plane by plane. Options.Siting does not apply to it.
type Planar struct {
	Layout
	Size image.Point
	// Pix holds the luma, then Cb and Cr if there is chroma, all without padding.
	Pix []byte
}

// NewPlanar returns a blank frame. The size must be within the library's limits.
func NewPlanar(l Layout, size image.Point) *Planar {
	return &Planar{Layout: l, Size: size, Pix: make([]byte, l.Bytes(size))}
}

// Bytes returns the length of Pix for a frame of that size.
func (l Layout) Bytes(size image.Point) int {
	m := Planar{Layout: l, Size: size}
	samples := size.X * size.Y
	if m.hasChroma() {
		x, y := m.chroma()
		samples += 2 * x.Count * y.Count
	}
	return samples * m.format().Size()
}

// Bounds returns the frame's bounds, whose origin is (0, 0).
func (m *Planar) Bounds() image.Rectangle { return image.Rectangle{Max: m.Size} }

// ColorModel returns the model of the colours that At gives.
func (m *Planar) ColorModel() color.Model { return color.Gray16Model }

// At returns the luma alone.
func (m *Planar) At(x, y int) color.Color {
	switch i := y*m.Size.X + x; {
	case !image.Pt(x, y).In(m.Bounds()):
		return color.Gray16{}
	case m.Is16Bit:
		return color.Gray16{Y: binary.BigEndian.Uint16(m.Pix[2*i:])}
	default:
		return color.Gray16{Y: 257 * uint16(m.Pix[i])}
	}
}

func (l Layout) hasChroma() bool { return l.Subsampling != image.Point{} }

func (l Layout) format() Format {
	if l.Is16Bit {
		return Gray16
	}
	return Gray8
}

func (m *Planar) chroma() (x, y Chroma) {
	return placeChroma(0, m.Size.X, m.Subsampling.X, m.Left), placeChroma(0, m.Size.Y, m.Subsampling.Y, m.Top)
}

// loadPlanar is classify for a frame of video.
func (im *Image) loadPlanar(m *Planar) (int, error) {
	im.kind, im.format, im.alpha = kindPlanar, m.format(), Opaque
	if m.Is16Bit {
		im.depth = gray16Depth
	}
	rest := m.Pix
	next := func(width, rows int) block {
		width *= im.format.Size()
		b := block{rest, width, width, rows, 0}
		rest = rest[min(width*rows, len(rest)):]
		return b
	}
	im.blocks[0] = next(im.Width, im.Height)
	if !m.hasChroma() {
		return 1, nil
	}
	if min(m.Subsampling.X, m.Subsampling.Y) < 1 {
		return 0, fmt.Errorf("has the subsampling %v, and each factor is at least 1", m.Subsampling)
	}
	im.ChromaX, im.ChromaY = m.chroma()
	im.blocks[1] = next(im.ChromaX.Count, im.ChromaY.Count)
	im.blocks[2] = next(im.ChromaX.Count, im.ChromaY.Count)
	return 3, nil
}

// Planes returns how many components a [Planar] has, 1 or 3, and 0 for any other image.
func (im *Image) Planes() int {
	switch {
	case im.kind != kindPlanar:
		return 0
	case im.blocks[1].rows == 0:
		return 1
	}
	return 3
}
