package imagefile

import (
	"encoding/binary"
	"fmt"
	"image"

	"github.com/gpuresize/gpuresize/internal/file/animation"
)

// rows moves integer pixels between an image and the packed, big-endian rows that PNG and Netpbm store.
type rows struct {
	pix           []byte
	stride        int
	width, height int
	layout        Layout
	// pixelSize is the bytes in one of the image's pixels, which has one channel or four.
	pixelSize int
}

func rowsOf(p *Picture) (rows, error) {
	size := p.Image.Bounds().Size()
	r := rows{width: size.X, height: size.Y, layout: p.Layout}
	switch m := p.Image.(type) {
	case *image.Gray:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 1
	case *image.Gray16:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 2
	case *image.RGBA:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 4
	case *image.NRGBA:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 4
	case *image.RGBA64:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 8
	case *image.NRGBA64:
		r.pix, r.stride, r.pixelSize = m.Pix, m.Stride, 8
	}
	channels := 4
	if p.Layout.channels() == 1 {
		channels = 1
	}
	if r.pixelSize != channels*p.Layout.Depth.size() {
		return rows{}, fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	return r, nil
}

// packedPixelSize returns the bytes in a pixel of the file.
func (r *rows) packedPixelSize() int { return r.layout.channels() * r.layout.Depth.size() }

func (r *rows) newPackedRow() []byte { return make([]byte, r.width*r.packedPixelSize()) }

func (r *rows) row(y int) []byte { return r.pix[y*r.stride:][:r.width*r.pixelSize] }

// part shares the pixels in rect.
func (r *rows) part(rect image.Rectangle) *rows {
	part := *r
	part.pix, part.width, part.height = r.pix[rect.Min.Y*r.stride+rect.Min.X*r.pixelSize:], rect.Dx(), rect.Dy()
	return &part
}

// pixels returns the image's pixels in the form that [animation.ChangedRect] compares.
func (r *rows) pixels() animation.Pixels {
	return animation.Pixels{Pix: r.pix, Stride: r.stride, PixelSize: r.pixelSize, Size: image.Pt(r.width, r.height)}
}

// pack fills out with row y.
func (r *rows) pack(out []byte, y int) {
	in := r.row(y)
	switch packed := r.packedPixelSize(); {
	case packed == r.pixelSize:
		copy(out, in)
	case r.layout.Alpha: // with grey, which is in all three colour channels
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

// unpack sets row y from grey or RGB samples without alpha.
func (r *rows) unpack(y int, in []byte) {
	out := r.row(y)
	switch r.packedPixelSize() {
	case r.pixelSize:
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

// white returns the greatest integer sample.
func (d Depth) white() uint32 { return 1<<(8*d.size()) - 1 }

// get returns the i-th integer sample of a row.
func (d Depth) get(row []byte, i int) uint32 {
	if d == Depth8 {
		return uint32(row[i])
	}
	return uint32(binary.BigEndian.Uint16(row[2*i:]))
}

// put sets the i-th integer sample of a row.
func (d Depth) put(row []byte, i int, v uint32) {
	if d == Depth8 {
		row[i] = uint8(v)
	} else {
		binary.BigEndian.PutUint16(row[2*i:], uint16(v))
	}
}
