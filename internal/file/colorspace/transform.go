package colorspace

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"math"
	"sync"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Transform converts pixels to sRGB. Colours outside its gamut are clipped, except in floats, and HDR is tone mapped.
// It is safe for concurrent use.
type Transform struct {
	// LinearFloats leaves float samples in linear light, with sRGB's primaries.
	LinearFloats bool

	space *Space
	table *table
	// matrix goes from the space's linear RGB to sRGB's, and luminance to Y.
	matrix    [3][3]float32
	luminance [3]float32
	// light8 and light16 have the linear light of each level of each channel.
	light8, light16 func() [3][]float32
}

// ToSRGB returns the transform from s to sRGB.
func (s *Space) ToSRGB() (t *Transform, err error) {
	t = &Transform{space: s}
	if s.table != nil {
		t.table, err = s.table()
		return t, err
	}
	for i, row := range srgbToXYZ.inverse().times(s.toXYZ) {
		t.matrix[i] = [3]float32{float32(row[0]), float32(row[1]), float32(row[2])}
		t.luminance[i] = float32(s.toXYZ[1][i])
	}
	tabulate := func(white int) func() [3][]float32 {
		return sync.OnceValue(func() (light [3][]float32) {
			for c := range light {
				light[c] = make([]float32, white+1)
				for level := range light[c] {
					light[c][level] = float32(s.curves[c](float64(level) / float64(white)))
				}
			}
			return light
		})
	}
	t.light8, t.light16 = tabulate(math.MaxUint8), tabulate(math.MaxUint16)
	return t, nil
}

// FromCMYK returns the transform from the inks of a CMYK profile to sRGB.
func FromCMYK(profile []byte) (*Transform, error) {
	if Channels(profile) != 4 {
		return nil, errors.New("the colour profile is not for CMYK")
	}
	s, err := parseProfile(profile)
	if err != nil {
		return nil, err
	}
	return s.ToSRGB()
}

// Inks converts one 16-bit colour, for a transform from [FromCMYK]. The result is opaque RGBA.
func (t *Transform) Inks(cmyk [4]uint16) [4]uint16 {
	const white = math.MaxUint16
	var in [4]float32
	for c, v := range cmyk {
		in[c] = float32(v) / white
	}
	r, g, b := t.table.lookup(in)
	return [4]uint16{uint16(r*white + 0.5), uint16(g*white + 0.5), uint16(b*white + 0.5), white}
}

// Apply converts m in place. It may be a band of a larger picture. An RGBA or RGBA64 must be opaque. A CMYK, which needs
// the space of a CMYK profile, is left with the bytes of an RGBA.
func (t *Transform) Apply(m image.Image) error {
	size := m.Bounds().Size()
	rows := func(pix []byte, stride int, layout rowLayout) {
		for y := range size.Y {
			t.convertRow(pix[y*stride:][:size.X*layout.channels*layout.sampleSize], layout)
		}
	}
	switch m := m.(type) {
	case *image.Gray:
		rows(m.Pix, m.Stride, rowLayout{channels: 1, sampleSize: 1})
	case *image.Gray16:
		rows(m.Pix, m.Stride, rowLayout{channels: 1, sampleSize: 2})
	case *image.RGBA:
		rows(m.Pix, m.Stride, rowLayout{channels: 4, sampleSize: 1})
	case *image.NRGBA:
		rows(m.Pix, m.Stride, rowLayout{channels: 4, sampleSize: 1})
	case *image.CMYK:
		rows(m.Pix, m.Stride, rowLayout{channels: 4, sampleSize: 1, inks: true})
	case *image.RGBA64:
		rows(m.Pix, m.Stride, rowLayout{channels: 4, sampleSize: 2})
	case *image.NRGBA64:
		rows(m.Pix, m.Stride, rowLayout{channels: 4, sampleSize: 2})
	case *gpuresize.FloatImage:
		for y := range size.Y {
			for row := m.Pix[y*m.Stride:][:size.X*m.Channels]; len(row) > 0; row = row[m.Channels:] {
				t.convertFloats(row[:m.Channels])
			}
		}
	default:
		return fmt.Errorf("the colours of a %T cannot be converted", m)
	}
	return nil
}

// A rowLayout describes integer pixels. A fourth channel is black ink if inks is set, and otherwise straight alpha.
type rowLayout struct {
	channels, sampleSize int
	inks                 bool
}

func (t *Transform) convertRow(row []byte, l rowLayout) {
	wide, gray, size := l.sampleSize == 2, l.channels == 1, l.channels*l.sampleSize
	white, tabulate := float32(math.MaxUint8), t.light8
	if wide {
		white, tabulate = math.MaxUint16, t.light16
	}
	var light [3][]float32
	if t.table == nil {
		light = tabulate()
	}
	encoding, unit, be := srgbEncoding(), 1/white, binary.BigEndian
	for ; len(row) >= size; row = row[size:] {
		var x, y, z, k uint16
		switch {
		case gray && wide:
			x = be.Uint16(row)
			y, z = x, x
		case gray:
			x, y, z = uint16(row[0]), uint16(row[0]), uint16(row[0])
		case wide:
			x, y, z = be.Uint16(row), be.Uint16(row[2:]), be.Uint16(row[4:])
		default:
			x, y, z, k = uint16(row[0]), uint16(row[1]), uint16(row[2]), uint16(row[3])
		}
		var r, g, b float32
		if t.table != nil {
			r, g, b = t.table.lookup([4]float32{float32(x) * unit, float32(y) * unit, float32(z) * unit, float32(k) * unit})
		} else {
			r, g, b = t.toLinearSRGB(light[0][x], light[1][y], light[2][z])
			r, g, b = encoding.at(r), encoding.at(g), encoding.at(b)
		}
		x, y, z = uint16(r*white+0.5), uint16(g*white+0.5), uint16(b*white+0.5)
		switch {
		case gray && wide:
			be.PutUint16(row, y)
		case gray:
			row[0] = uint8(y)
		case wide:
			be.PutUint32(row, uint32(x)<<16|uint32(y))
			be.PutUint16(row[4:], z)
		case l.inks:
			row[0], row[1], row[2], row[3] = uint8(x), uint8(y), uint8(z), math.MaxUint8
		default:
			row[0], row[1], row[2] = uint8(x), uint8(y), uint8(z)
		}
	}
}

// convertFloats converts one pixel: grey or RGB, and then perhaps alpha, by which the colour is premultiplied.
func (t *Transform) convertFloats(samples []float32) {
	alpha := float32(1)
	if len(samples)%2 == 0 {
		if samples, alpha = samples[:len(samples)-1], samples[len(samples)-1]; alpha == 0 {
			return
		}
	}
	var v [4]float32
	for c := range 3 {
		v[c] = samples[c%len(samples)] / alpha
	}
	finish := identity
	if t.table != nil {
		if v[0], v[1], v[2] = t.table.lookup(v); t.LinearFloats {
			finish = pixel.DecodeSRGB
		}
	} else {
		light := func(c int) float32 { return float32(t.space.curves[c](float64(v[c]))) }
		if v[0], v[1], v[2] = t.toLinearSRGB(light(0), light(1), light(2)); !t.LinearFloats {
			finish = pixel.EncodeSRGB
		}
	}
	for c := range samples {
		samples[c] = float32(finish(float64(v[c]))) * alpha
	}
}

func (t *Transform) toLinearSRGB(x, y, z float32) (r, g, b float32) {
	m := &t.matrix
	r, g, b = m[0][0]*x+m[0][1]*y+m[0][2]*z, m[1][0]*x+m[1][1]*y+m[1][2]*z, m[2][0]*x+m[2][1]*y+m[2][2]*z
	if t.space.peak == 0 {
		return r, g, b
	}
	gain := float32(1)
	if t.space.hlg {
		gain = hlgGain(t.luminance[0]*x + t.luminance[1]*y + t.luminance[2]*z)
	}
	gain *= toneMapGain(gain*max(r, g, b), float32(t.space.peak))
	return r * gain, g * gain, b * gain
}

// encodingSegments makes interpolation in an encodingTable accurate to a tenth of a 16-bit level.
const encodingSegments = 1 << 14

// An encodingTable has pixel.EncodeSRGB at the ends of equal segments.
type encodingTable [encodingSegments + 2]float32

var srgbEncoding = sync.OnceValue(func() *encodingTable {
	var t encodingTable
	for i := range t {
		t[i] = float32(pixel.EncodeSRGB(min(float64(i)/encodingSegments, 1)))
	}
	return &t
})

func (t *encodingTable) at(light float32) float32 {
	position := clamp(light) * encodingSegments
	i := int(position)
	return t[i] + (position-float32(i))*(t[i+1]-t[i])
}
