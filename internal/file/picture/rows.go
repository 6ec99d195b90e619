package picture

import (
	"encoding/binary"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// Rows moves integer pixels between an image and the packed, big-endian rows that PNG and Netpbm store.
type Rows struct {
	Pix           []byte
	stride        int
	Width, Height int
	Layout        Layout
	// PixelSize is the bytes in one of the image's pixels, which has one channel or four.
	PixelSize int
}

// RowsOf returns the rows of p. It fails if the type of p's image does not match its layout. Indices count as grey.
func RowsOf(p *Picture) (Rows, error) {
	size := p.Image.Bounds().Size()
	r := Rows{Width: size.X, Height: size.Y, Layout: p.Layout}
	switch m := p.Image.(type) {
	case *image.Gray:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 1
	case *image.Paletted:
		r.Pix, r.stride, r.PixelSize, r.Layout = m.Pix, m.Stride, 1, Layout{}
	case *image.Gray16:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 2
	case *image.RGBA:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 4
	case *image.NRGBA:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 4
	case *image.RGBA64:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 8
	case *image.NRGBA64:
		r.Pix, r.stride, r.PixelSize = m.Pix, m.Stride, 8
	}
	channels := 4
	if r.Layout.Channels() == 1 {
		channels = 1
	}
	if r.PixelSize != channels*p.Layout.Depth.Size() {
		return Rows{}, fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	return r, nil
}

// packedPixelSize returns the bytes in a pixel of the file.
func (r *Rows) packedPixelSize() int { return r.Layout.Channels() * r.Layout.Depth.Size() }

// NewPackedRow returns a buffer for one row of the file.
func (r *Rows) NewPackedRow() []byte { return make([]byte, r.Width*r.packedPixelSize()) }

// Row returns the image's bytes of row y.
func (r *Rows) Row(y int) []byte { return r.Pix[y*r.stride:][:r.Width*r.PixelSize] }

// Part shares the pixels in rect.
func (r *Rows) Part(rect image.Rectangle) *Rows {
	part := *r
	part.Pix, part.Width, part.Height = r.Pix[rect.Min.Y*r.stride+rect.Min.X*r.PixelSize:], rect.Dx(), rect.Dy()
	return &part
}

// Pixels returns the image's pixels in the form that [animation.ChangedRect] compares.
func (r *Rows) Pixels() animation.Pixels {
	return animation.Pixels{Pix: r.Pix, Stride: r.stride, PixelSize: r.PixelSize, Size: image.Pt(r.Width, r.Height)}
}

// Pack fills out with row y.
func (r *Rows) Pack(out []byte, y int) {
	in := r.Row(y)
	switch packed := r.packedPixelSize(); {
	case packed == r.PixelSize:
		copy(out, in)
	case r.Layout.Alpha: // with grey, which is in all three colour channels
		for n := packed / 2; len(in) > 0; in, out = in[4*n:], out[2*n:] {
			copy(out, in[:n])
			copy(out[n:], in[3*n:4*n])
		}
	case packed == 3:
		// Four pixels at a time, as this is a good part of the time that a photo takes to write.
		for le := binary.LittleEndian; len(in) >= 16 && len(out) >= 12; in, out = in[16:], out[12:] {
			a, b := le.Uint64(in), le.Uint64(in[8:])
			le.PutUint64(out, a&0xffffff|a>>32&0xffffff<<24|b<<48)
			le.PutUint32(out[8:], uint32(b>>16&0xff|b>>32<<8))
		}
		for ; len(in) >= 4 && len(out) >= 3; in, out = in[4:], out[3:] {
			out[0], out[1], out[2] = in[0], in[1], in[2]
		}
	default:
		for ; len(in) >= 8 && len(out) >= 6; in, out = in[8:], out[6:] {
			*(*[6]byte)(out) = [6]byte(in)
		}
	}
}

// Unpack sets row y from grey or RGB samples without alpha.
func (r *Rows) Unpack(y int, in []byte) {
	out := r.Row(y)
	switch r.packedPixelSize() {
	case r.PixelSize:
		copy(out, in)
	case 3:
		for ; len(in) >= 3 && len(out) >= 4; in, out = in[3:], out[4:] {
			out[0], out[1], out[2], out[3] = in[0], in[1], in[2], 0xff
		}
	default:
		for ; len(in) >= 6 && len(out) >= 8; in, out = in[6:], out[8:] {
			*(*[6]byte)(out) = [6]byte(in)
			out[6], out[7] = 0xff, 0xff
		}
	}
}

// Max returns the greatest integer sample.
func (d Depth) Max() uint32 { return 1<<(8*d.Size()) - 1 }

// Sample returns the i-th integer sample of a row.
func (d Depth) Sample(row []byte, i int) uint32 {
	if d == Depth8 {
		return uint32(row[i])
	}
	return uint32(binary.BigEndian.Uint16(row[2*i:]))
}

// SetSample sets the i-th integer sample of a row.
func (d Depth) SetSample(row []byte, i int, v uint32) {
	if d == Depth8 {
		row[i] = uint8(v)
	} else {
		binary.BigEndian.PutUint16(row[2*i:], uint16(v))
	}
}
