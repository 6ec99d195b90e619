package conformance

import (
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// A Type is a kind of image.
type Type uint8

// The types before Paletted are both sources and destinations. The generic ones offer only At and Set.
const (
	Gray Type = iota
	Gray16
	RGBA
	NRGBA
	RGBA64
	NRGBA64
	Float1
	Float2
	Float3
	Float4
	YCbCr444
	YCbCr422
	YCbCr420
	YCbCr440
	YCbCr411
	YCbCr410
	NV12
	P010
	YUV422P12
	GenericRGBA64
	GenericNRGBA
	Paletted
	CMYK
	NYCbCrA
	Alpha
	typeCount
)

var typeNames = [typeCount]string{
	"Gray", "Gray16", "RGBA", "NRGBA", "RGBA64", "NRGBA64", "Float1", "Float2", "Float3", "Float4",
	"YCbCr444", "YCbCr422", "YCbCr420", "YCbCr440", "YCbCr411", "YCbCr410", "NV12", "P010", "YUV422P12",
	"GenericRGBA64", "GenericNRGBA",
	"Paletted", "CMYK", "NYCbCrA", "Alpha",
}

func (t Type) String() string { return typeNames[t] }

// Sources returns every type.
func Sources() []Type { return typesBetween(Gray, typeCount) }

// Destinations returns the types that Compare can check.
func Destinations() []Type { return typesBetween(Gray, Paletted) }

func typesBetween(first, end Type) []Type {
	var types []Type
	for t := first; t < end; t++ {
		types = append(types, t)
	}
	return types
}

// A genericImage hides an image's type, and every method but those of draw.Image.
type genericImage struct{ draw.Image }

// New returns a blank image.
func (t Type) New(r image.Rectangle) image.Image {
	switch t {
	case Gray:
		return image.NewGray(r)
	case Gray16:
		return image.NewGray16(r)
	case RGBA:
		return image.NewRGBA(r)
	case NRGBA:
		return image.NewNRGBA(r)
	case RGBA64:
		return image.NewRGBA64(r)
	case NRGBA64:
		return image.NewNRGBA64(r)
	case Float1, Float2, Float3, Float4:
		n := int(t-Float1) + 1
		return &gpuresize.FloatImage{Pix: make([]float32, n*r.Dx()*r.Dy()), Stride: n * r.Dx(), Rect: r, Channels: n}
	case NV12:
		return newFrame(r, image.YCbCrSubsampleRatio420, 8, true)
	case P010:
		return newFrame(r, image.YCbCrSubsampleRatio420, 10, true)
	case YUV422P12:
		return newFrame(r, image.YCbCrSubsampleRatio422, 12, false)
	case GenericRGBA64:
		return &genericImage{image.NewRGBA64(r)}
	case GenericNRGBA:
		return &genericImage{image.NewNRGBA(r)}
	case Paletted:
		return image.NewPaletted(r, testPalette())
	case CMYK:
		return image.NewCMYK(r)
	case NYCbCrA:
		return image.NewNYCbCrA(r, image.YCbCrSubsampleRatio420)
	case Alpha:
		return image.NewAlpha(r)
	default:
		return image.NewYCbCr(r, image.YCbCrSubsampleRatio444+image.YCbCrSubsampleRatio(t-YCbCr444))
	}
}

// newFrame returns a blank frame. As in the common formats, chroma in pairs goes with samples in the high bits.
func newFrame(r image.Rectangle, ratio image.YCbCrSubsampleRatio, bits int, paired bool) *gpuresize.VideoFrame {
	like, size := image.NewYCbCr(r, ratio), (bits+7)/8
	m := &gpuresize.VideoFrame{
		Y: make([]byte, size*len(like.Y)), YStride: size * like.YStride, CStride: size * like.CStride,
		SubsampleRatio: ratio, Rect: r, Bits: bits, HighBits: paired,
	}
	if n := size * len(like.Cb); paired {
		m.CbCr, m.CStride = make([]byte, 2*n), 2*m.CStride
	} else {
		m.Cb, m.Cr = make([]byte, n), make([]byte, n)
	}
	return m
}

// testPalette mixes colour types, and is shorter than 256, so that noise indexes past its end.
func testPalette() color.Palette {
	var palette color.Palette
	for i := range uint8(80) {
		r, g, b, a := i*37, i*101+7, i*59+90, i*83
		palette = append(palette,
			color.NRGBA{R: r, G: g, B: b, A: a}, color.RGBA{R: min(g, a), G: min(b, a), B: min(r, a), A: a}, color.Gray{Y: b})
	}
	return palette
}

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// Noise returns an image of random samples, the same for the same seed. Floats lie from 0 to 1, and premultiplied
// colour never exceeds its alpha. A quarter of the samples are black or white, so that results overshoot and alpha
// reaches both its ends.
func (t Type) Noise(r image.Rectangle, seed uint64) image.Image {
	m, random := t.New(r), newRandom(seed)
	value := func(int, int, int) float64 { return min(max(random.Float64()*4/3-1.0/6, 0), 1) }
	var pix []byte
	switch m := m.(type) {
	case *image.Paletted:
		pix = m.Pix
	case *image.CMYK:
		pix = m.Pix
	case *image.Alpha:
		pix = m.Pix
	default:
		paint(m, value)
	}
	for i := range pix {
		pix[i] = byte(255 * value(0, 0, 0))
	}
	return m
}

// paint sets each plane c of m from straight values, with white at 1, and returns m.
func paint(m image.Image, value func(x, y, c int) float64) image.Image {
	s := reference.Read(m)
	for c, p := range s.Planes {
		s.Planes[c] = reference.NewPlane(p.Width, p.Height, func(x, y int) float64 { return s.White * value(x, y, c) })
	}
	if len(s.Planes) == 4 && !s.Straight {
		for _, p := range s.Planes[:3] {
			for i := range p.Pix {
				p.Pix[i] *= s.Planes[3].Pix[i] / s.White
			}
		}
	}
	s.Write(m)
	return m
}

func box(width, height int) image.Rectangle { return image.Rect(0, 0, width, height) }
