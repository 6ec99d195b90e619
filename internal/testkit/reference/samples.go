package reference

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"math"

	"github.com/gpuresize/gpuresize"
)

// The values of Samples.White, but for a VideoFrame of 9 to 15 bits.
const (
	WhiteFloat = 1
	White8     = 0xff
	White16    = 0xffff
)

// Samples is an image's channels as it stores them, in its own levels.
type Samples struct {
	// Planes is grey; or red, green, blue and alpha, as far as the image has them; or Y, Cb, Cr and maybe alpha.
	Planes []Plane
	White  float64
	// Straight means that colour is not premultiplied by the fourth plane.
	Straight bool
}

// A channel reads and writes one plane of an image, with its origin at (0, 0).
type channel struct {
	size image.Point
	get  func(x, y int) float64
	set  func(x, y int, v float64)
}

func integers(pix []byte, stride, step, count int, white float64, size image.Point) []channel {
	channels := make([]channel, count)
	for c := range channels {
		if white == White8 {
			at := func(x, y int) *byte { return &pix[y*stride+x*step+c] }
			channels[c] = channel{
				size,
				func(x, y int) float64 { return float64(*at(x, y)) },
				func(x, y int, v float64) { *at(x, y) = byte(math.Round(v)) },
			}
			continue
		}
		at := func(x, y int) []byte { return pix[y*stride+x*step+2*c:] }
		channels[c] = channel{
			size,
			func(x, y int) float64 { return 256*float64(at(x, y)[0]) + float64(at(x, y)[1]) },
			func(x, y int, v float64) {
				level := uint16(math.Round(v))
				at(x, y)[0], at(x, y)[1] = byte(level>>8), byte(level)
			},
		}
	}
	return channels
}

func floats(m *gpuresize.FloatImage) []channel {
	channels := make([]channel, m.Channels)
	for c := range channels {
		at := func(x, y int) *float32 { return &m.Pix[y*m.Stride+x*m.Channels+c] }
		channels[c] = channel{
			m.Rect.Size(),
			func(x, y int) float64 { return float64(*at(x, y)) },
			func(x, y int, v float64) { *at(x, y) = float32(v) },
		}
	}
	return channels
}

func chromaSize(m image.Image) image.Point {
	c, _ := chromaOf(m, gpuresize.SitingCenter)
	return image.Pt(c.x.count, c.y.count)
}

func frameLayout(m *gpuresize.VideoFrame) (Samples, []channel) {
	bits, size, unit := max(m.Bits, 8), 1, 1
	if bits > 8 {
		size = 2
	}
	if bits > 8 && m.HighBits {
		unit = 1 << (16 - bits)
	}
	component := func(pix []byte, stride, step int, count image.Point) channel {
		if size == 1 {
			return integers(pix, stride, step, 1, White8, count)[0]
		}
		at := func(x, y int) []byte { return pix[y*stride+x*step:] }
		return channel{
			count,
			func(x, y int) float64 { return float64(int(binary.LittleEndian.Uint16(at(x, y))) / unit % (1 << bits)) },
			func(x, y int, v float64) { binary.LittleEndian.PutUint16(at(x, y), uint16(int(math.Round(v))*unit)) },
		}
	}
	cb, cr, step := m.Cb, m.Cr, size
	if m.CbCr != nil {
		cb, cr, step = m.CbCr, m.CbCr[size:], 2*size
	}
	return Samples{White: float64(int(1)<<bits - 1)}, []channel{
		component(m.Y, m.YStride, size, m.Rect.Size()),
		component(cb, m.CStride, step, chromaSize(m)), component(cr, m.CStride, step, chromaSize(m)),
	}
}

func components(m *image.YCbCr) []channel {
	size := chromaSize(m)
	return []channel{
		integers(m.Y, m.YStride, 1, 1, White8, m.Rect.Size())[0],
		integers(m.Cb, m.CStride, 1, 1, White8, size)[0],
		integers(m.Cr, m.CStride, 1, 1, White8, size)[0],
	}
}

// layout returns the format of an image, without planes, and its channels. Those are nil for an image that is reached
// through its colours.
func layout(m image.Image) (Samples, []channel) {
	size := m.Bounds().Size()
	switch m := m.(type) {
	case *image.Gray:
		return Samples{White: White8}, integers(m.Pix, m.Stride, 1, 1, White8, size)
	case *image.Gray16:
		return Samples{White: White16}, integers(m.Pix, m.Stride, 2, 1, White16, size)
	case *image.RGBA:
		return Samples{White: White8}, integers(m.Pix, m.Stride, 4, 4, White8, size)
	case *image.NRGBA:
		return Samples{White: White8, Straight: true}, integers(m.Pix, m.Stride, 4, 4, White8, size)
	case *image.RGBA64:
		return Samples{White: White16}, integers(m.Pix, m.Stride, 8, 4, White16, size)
	case *image.NRGBA64:
		return Samples{White: White16, Straight: true}, integers(m.Pix, m.Stride, 8, 4, White16, size)
	case *gpuresize.FloatImage:
		return Samples{White: WhiteFloat}, floats(m)
	case *image.YCbCr:
		return Samples{White: White8}, components(m)
	case *gpuresize.VideoFrame:
		return frameLayout(m)
	case *image.NYCbCrA:
		return Samples{White: White8, Straight: true},
			append(components(&m.YCbCr), integers(m.A, m.AStride, 1, 1, White8, size)...)
	}
	if m.ColorModel() == color.NRGBAModel {
		return Samples{White: White8, Straight: true}, nil
	}
	return Samples{White: White16, Straight: m.ColorModel() == color.NRGBA64Model}, nil
}

// Read returns the samples of any image. A palette gives straight colours, and is transparent past its end.
func Read(m image.Image) Samples {
	s, channels := layout(m)
	for _, c := range channels {
		s.Planes = append(s.Planes, NewPlane(c.size.X, c.size.Y, c.get))
	}
	if channels != nil {
		return s
	}
	r, at := m.Bounds(), m.At
	if p, ok := m.(*image.Paletted); ok {
		s.Straight = true
		at = func(x, y int) color.Color {
			if i := int(p.ColorIndexAt(x, y)); i < len(p.Palette) {
				return p.Palette[i]
			}
			return color.Transparent
		}
	}
	for c := range 4 {
		s.Planes = append(s.Planes, NewPlane(r.Dx(), r.Dy(), func(x, y int) float64 {
			return levels(at(r.Min.X+x, r.Min.Y+y), s.Straight)[c] * s.White / White16
		}))
	}
	return s
}

// levels returns a colour in 16-bit levels.
func levels(c color.Color, straight bool) [4]float64 {
	if n, ok := c.(color.NRGBA); ok && straight {
		return [4]float64{257 * float64(n.R), 257 * float64(n.G), 257 * float64(n.B), 257 * float64(n.A)}
	}
	if n, ok := c.(color.NRGBA64); ok && straight {
		return [4]float64{float64(n.R), float64(n.G), float64(n.B), float64(n.A)}
	}
	r, g, b, a := c.RGBA()
	v := [4]float64{float64(r), float64(g), float64(b), float64(a)}
	if straight {
		for i := range 3 {
			v[i] = math.Round(min(divide(v[i]*White16, v[3]), White16))
		}
	}
	return v
}

// Write stores samples in the format of m, rounding integers to nearest.
func (s Samples) Write(m image.Image) {
	_, channels := layout(m)
	for i, c := range channels {
		for y := range c.size.Y {
			for x := range c.size.X {
				c.set(x, y, s.Planes[i].At(x, y))
			}
		}
	}
	target, ok := m.(draw.Image)
	if channels != nil || !ok {
		return
	}
	r := m.Bounds()
	for y := range r.Dy() {
		for x := range r.Dx() {
			target.Set(r.Min.X+x, r.Min.Y+y, s.colorAt(x, y))
		}
	}
}

func (s Samples) colorAt(x, y int) color.Color {
	level := func(c int) uint16 { return uint16(math.Round(s.Planes[c].At(x, y))) }
	switch {
	case s.White == White8:
		return color.NRGBA{R: uint8(level(0)), G: uint8(level(1)), B: uint8(level(2)), A: uint8(level(3))}
	case s.Straight:
		return color.NRGBA64{R: level(0), G: level(1), B: level(2), A: level(3)}
	default:
		return color.RGBA64{R: level(0), G: level(1), B: level(2), A: level(3)}
	}
}
