package heif

import (
	"context"
	"encoding/binary"
	"errors"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Planes are a decoded picture. libheif is asked for them as they are stored, which saves a copy and keeps their colour
// space. Versions up to 1.17 give RGB all the same.
type Planes struct {
	// Channels are luma alone, luma with Cb and Cr, or if RGB is set, red, green and blue.
	Channels []Plane
	RGB      bool
	// Alpha has no Pix if there is none.
	Alpha Plane
	// Color is nil if the file states none.
	Color *Color
}

// A Plane has a byte for each sample of up to 8 bits, and otherwise a uint16 in the machine's order.
type Plane struct {
	Pix          []byte
	Stride, Bits int
	Size         image.Point
}

// A Color has code points of ITU-T H.273.
type Color struct {
	Primaries, Transfer, Matrix int
	FullRange                   bool
}

// The code points that this package acts on. unspecified is one for all three kinds.
const (
	unspecified = 2

	matrixGBR     = 0
	matrixYCgCo   = 8
	matrixDerived = 12
)

// lumaWeights returns the shares of red and blue in luma, or false for a matrix that is not of that kind.
func (c Color) lumaWeights() (red, blue float32, ok bool) {
	const bt709, bt2020, displayP3 = 1, 9, 12
	switch m, derived := c.Matrix, c.Matrix == matrixDerived; {
	case m == unspecified || m == 5 || m == 6:
		return 0.299, 0.114, true
	case m == bt709 || derived && c.Primaries == bt709:
		return 0.2126, 0.0722, true
	case m == bt2020 || derived && c.Primaries == bt2020:
		return 0.2627, 0.0593, true
	case derived && c.Primaries == displayP3:
		return 0.229, 0.0793, true
	case m == 4:
		return 0.3, 0.11, true
	case m == 7:
		return 0.212, 0.087, true
	}
	return 0, 0, false
}

// matrix returns the weights of the three channels in red, green and blue, and whether the last two are chroma.
func (p *Planes) matrix(c Color) (m [3][3]float32, chroma bool, err error) {
	switch red, blue, ok := c.lumaWeights(); {
	case len(p.Channels) == 1:
		return [3][3]float32{{1}, {1}, {1}}, false, nil
	case p.RGB:
		return [3][3]float32{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, false, nil
	case c.Matrix == matrixGBR:
		return [3][3]float32{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}, false, nil
	case c.Matrix == matrixYCgCo:
		return [3][3]float32{{1, -1, 1}, {1, 1, 0}, {1, -1, -1}}, true, nil
	case ok:
		green, cb, cr := 1-red-blue, 2-2*blue, 2-2*red
		return [3][3]float32{{1, 0, cr}, {1, -blue * cb / green, -red * cr / green}, {1, cb, 0}}, true, nil
	}
	return m, false, picture.Refusef("a picture with the colour matrix %d cannot be read; convert it to PNG", c.Matrix)
}

// A sampler gives the rows of a plane at the picture's resolution, scaled to run from 0 to 1, or for chroma from -0.5 to 0.5.
type sampler struct {
	Plane
	// halved says along which axes the plane is subsampled.
	halvedX, halvedY bool
	zero, scale      float32
	stored, row      []float32
}

// newSampler returns nil for a plane that does not fit a picture of the given size.
func newSampler(p Plane, size image.Point, width int, chroma, fullRange bool) *sampler {
	s := &sampler{Plane: p, halvedX: p.Size.X < size.X, halvedY: p.Size.Y < size.Y}
	if p.Bits < 1 || p.Bits > 16 || p.Size.X < max(size.X/2, 1) || p.Size.Y < max(size.Y/2, 1) {
		return nil
	}
	s.stored, s.row = make([]float32, p.Size.X), make([]float32, width)
	unit := float32(int(1)<<p.Bits) / 256
	switch {
	case fullRange:
		s.scale = 1 / (256*unit - 1)
	case chroma:
		s.scale = 1 / (224 * unit)
	default:
		s.zero, s.scale = 16*unit, 1/(219*unit)
	}
	if chroma {
		s.zero = 128 * unit
	}
	return s
}

// add adds a stored row, times a weight.
func (s *sampler) add(y int, weight float32) {
	row := s.Pix[min(max(y, 0), s.Size.Y-1)*s.Stride:]
	if s.Bits <= 8 {
		for x, v := range row[:len(s.stored)] {
			s.stored[x] += weight * float32(v)
		}
		return
	}
	for x := range s.stored {
		s.stored[x] += weight * float32(binary.NativeEndian.Uint16(row[2*x:]))
	}
}

// read returns row y from left on. A subsampled plane is interpolated between samples that lie amid their pixels.
func (s *sampler) read(left, y int) []float32 {
	if clear(s.stored); s.halvedY {
		s.add(y/2, 0.75)
		s.add(y/2+y%2*2-1, 0.25)
	} else {
		s.add(y, 1)
	}
	last := len(s.stored) - 1
	for i := range s.row {
		x := left + i
		if s.halvedX {
			s.row[i] = (0.75*s.stored[min(x>>1, last)] + 0.25*s.stored[min(max(x>>1+x&1*2-1, 0), last)] - s.zero) * s.scale
		} else {
			s.row[i] = (s.stored[x] - s.zero) * s.scale
		}
	}
	return s.row
}

var errPlanes = errors.New("its coded picture is smaller than its header says")

// samplers returns one for each channel, and then one for any alpha.
func (p *Planes) samplers(crop image.Rectangle, chroma, fullRange bool) (all []*sampler, layout picture.Layout, err error) {
	size := p.Channels[0].Size
	if !crop.In(image.Rectangle{Max: size}) {
		return nil, layout, errPlanes
	}
	for i, plane := range p.Channels {
		all = append(all, newSampler(plane, size, crop.Dx(), chroma && i > 0, fullRange))
	}
	if layout.Color, layout.Alpha = len(all) > 1, p.Alpha.Pix != nil; layout.Alpha {
		all = append(all, newSampler(p.Alpha, size, crop.Dx(), false, true))
	}
	for _, s := range all {
		if s == nil {
			return nil, layout, errPlanes
		}
		if s.Bits > 8 {
			layout.Depth = picture.Depth16
		}
	}
	return all, layout, nil
}

// picture converts the part of the planes inside crop.
func (p *Planes) picture(ctx context.Context, crop image.Rectangle, premultiplied bool) (*picture.Picture, error) {
	color := Color{Matrix: unspecified, FullRange: true}
	if p.Color != nil {
		color = *p.Color
	}
	matrix, chroma, err := p.matrix(color)
	if err != nil {
		return nil, err
	}
	samplers, layout, err := p.samplers(crop, chroma, color.FullRange || p.RGB)
	if err != nil {
		return nil, err
	}
	out := &picture.Picture{Image: picture.NewImage(layout, crop.Size(), false), Layout: layout}
	rows, err := picture.RowsOf(out)
	if err != nil {
		return nil, err
	}
	for y := 0; y < crop.Dy() && ctx.Err() == nil; y++ {
		var in [4][]float32
		for i, s := range samplers {
			in[i] = s.read(crop.Min.X, crop.Min.Y+y)
		}
		if !layout.Color {
			in = [4][]float32{in[0], in[0], in[0], in[1]}
		}
		storeRow(rows.Row(y), layout, &in, &matrix, premultiplied)
	}
	out.Image = picture.AsOpaque(out.Image)
	return out, ctx.Err()
}

// storeRow fills a row of a picture's image from three channels and alpha, which is nil if there is none.
func storeRow(out []byte, layout picture.Layout, in *[4][]float32, m *[3][3]float32, premultiplied bool) {
	depth := layout.Depth
	white := float32(depth.Max())
	level := func(v float32) uint32 { return uint32(min(max(int32(v*white+0.5), 0), int32(depth.Max()))) }
	if layout.Channels() == 1 {
		for x, v := range in[0] {
			depth.SetSample(out, x, level(v))
		}
		return
	}
	for x, a := range in[0] {
		b, c, alpha := in[1][x], in[2][x], float32(1)
		if in[3] != nil {
			alpha = in[3][x]
		}
		if premultiplied && alpha > 0 {
			// The floor keeps the quotient within an int32.
			divisor := max(alpha, 1.0/(1<<13))
			a, b, c = a/divisor, b/divisor, c/divisor
		}
		depth.SetSample(out, 4*x, level(m[0][0]*a+m[0][1]*b+m[0][2]*c))
		depth.SetSample(out, 4*x+1, level(m[1][0]*a+m[1][1]*b+m[1][2]*c))
		depth.SetSample(out, 4*x+2, level(m[2][0]*a+m[2][1]*b+m[2][2]*c))
		depth.SetSample(out, 4*x+3, level(alpha))
	}
}
