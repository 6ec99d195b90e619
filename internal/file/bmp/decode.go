package bmp

import (
	"image"
	"io"
	"math/bits"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Decode reads the rest of the file. The image is a Paletted if there is a palette, an NRGBA if there is an alpha channel,
// and otherwise an RGBA; or the 16-bit equivalent for bit fields of more than 8 bits. Call it once.
func (d *Decoder) Decode() (image.Image, error) {
	profileFirst := d.profileOffset < d.pixelOffset
	if profileFirst {
		if err := d.readProfile(); err != nil {
			return nil, err
		}
	}
	if d.pixelOffset > 0 { // Some programs leave the offset zero, and the pixels follow the header directly.
		if err := d.in.skipTo(d.pixelOffset); err != nil {
			return nil, err
		}
	}
	wide := slices.ContainsFunc(d.masks[:], func(mask uint32) bool { return bits.OnesCount32(mask) > 8 })
	c := canvas.New(d.Size, d.palette != nil, wide)
	read := d.readRows
	if d.isRLE() {
		read = d.readRLE
	}
	if err := read(c); err != nil {
		return nil, err
	}
	if !profileFirst {
		if err := d.readProfile(); err != nil {
			return nil, err
		}
	}
	if d.palette != nil {
		m := &image.Paletted{Pix: c.Pix, Stride: d.Size.X, Rect: image.Rectangle{Max: d.Size}, Palette: picture.NewPalette(d.palette)}
		picture.CoverIndices(m)
		return m, nil
	}
	return c.Image(d.masks[3] != 0 && !repairUnusedAlpha(c)), nil
}

func (d *Decoder) readProfile() error {
	if d.ProfileSize == 0 {
		return nil
	}
	if d.profileOffset < d.in.offset {
		d.Warnings = append(d.Warnings, "its colour profile overlaps other data, and is dropped")
		return nil
	}
	if err := d.in.skipTo(d.profileOffset); err != nil {
		return err
	}
	// Memory grows with the bytes that are read, not with the declared size.
	icc, err := io.ReadAll(io.LimitReader(d.in.r, d.ProfileSize))
	if d.Metadata.ICC, d.in.offset = icc, d.in.offset+int64(len(icc)); err == nil && int64(len(icc)) < d.ProfileSize {
		return io.ErrUnexpectedEOF
	}
	return err
}

// row returns the pixels of the file's i-th row.
func (d *Decoder) row(c *canvas.Canvas, i int) []byte {
	if !d.topDown {
		i = d.Size.Y - 1 - i
	}
	return c.Span(0, i, d.Size.X)
}

// rowSize returns the bytes in a row of the file, which is padded to a multiple of four.
func rowSize(width, bits int) int { return (width*bits + 31) / 32 * 4 }

// uncompressedSize returns the bytes of all rows, or 0 for RLE.
func (d *Decoder) uncompressedSize() int64 {
	if d.isRLE() {
		return 0
	}
	return int64(rowSize(d.Size.X, d.bitCount)) * int64(d.Size.Y)
}

func (d *Decoder) readRows(c *canvas.Canvas) error {
	in := make([]byte, rowSize(d.Size.X, d.bitCount))
	var fourthBytes [256]bool
	for i := range d.Size.Y {
		if err := d.in.readFull(in); err != nil {
			return err
		}
		if d.bitCount == 32 && d.compression == uncompressed && d.masks[3] == 0 {
			for at := 3; at < len(in); at += 4 {
				fourthBytes[in[at]] = true
			}
		}
		switch out := d.row(c, i); {
		case d.bitCount == 8:
			copy(out, in)
		case d.bitCount < 8:
			for x := range d.Size.X {
				out[x] = uint8(canvas.Bits(in, x, d.bitCount))
			}
		case d.masks == [4]uint32{0xff0000, 0xff00, 0xff}:
			for in := in; len(out) >= 4; in, out = in[d.bitCount/8:], out[4:] {
				out[0], out[1], out[2], out[3] = in[2], in[1], in[0], 0xff
			}
		case d.masks == [4]uint32{0xff0000, 0xff00, 0xff, 0xff000000}:
			for in := in; len(out) >= 4; in, out = in[4:], out[4:] {
				out[0], out[1], out[2], out[3] = in[2], in[1], in[0], in[3]
			}
		default:
			d.unpackBitFields(c, out, in)
		}
	}
	// Some programs put alpha in the byte that the format leaves unused, and others leave junk there.
	if slices.Contains(fourthBytes[slices.Index(fourthBytes[:], true)+1:], true) {
		d.Warnings = append(d.Warnings, "it declares no alpha, so the fourth byte of its pixels, which varies, is dropped")
	}
	return nil
}

func (d *Decoder) unpackBitFields(c *canvas.Canvas, out, in []byte) {
	size := d.bitCount / 8
	for x := range d.Size.X {
		var word [4]byte
		copy(word[:], in[x*size:][:size])
		rgba := [4]uint16{3: 0xffff}
		for i, mask := range d.masks {
			if shift := bits.TrailingZeros32(mask); mask != 0 {
				rgba[i] = canvas.Stretch(le.Uint32(word[:])&mask>>shift, mask>>shift)
			}
		}
		c.Put(out, x, rgba)
	}
}

// repairUnusedAlpha makes an image opaque if its alpha is zero throughout, and reports whether it did. Many programs
// declare the channel and never fill it, and browsers show such files too.
func repairUnusedAlpha(c *canvas.Canvas) bool {
	n := c.SampleSize
	for i := 3 * n; i < len(c.Pix); i += 4 * n {
		if c.Pix[i]|c.Pix[i+n-1] != 0 {
			return false
		}
	}
	for i := 3 * n; i < len(c.Pix); i += 4 * n {
		c.Pix[i], c.Pix[i+n-1] = 0xff, 0xff
	}
	return true
}
