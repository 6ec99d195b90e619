package jpeg

import (
	"bytes"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// isYCbCr reports whether the first three components are Y, Cb and Cr. No standard says; these are libjpeg's rules.
func (d *Decoder) isYCbCr() bool {
	c := d.components
	switch {
	case d.NoColorTransform || len(c) == 1:
		return false
	case len(c) == 3 && d.jfif:
		return true
	case d.adobe:
		return d.adobeTransform != 0
	}
	return len(c) == 3 && string([]byte{c[0].id, c[1].id, c[2].id}) != "RGB"
}

// imageType returns an empty Gray, YCbCr or CMYK, or an RGBA for RGB and for a sampling that YCbCr lacks.
func (d *Decoder) imageType() image.Image {
	c := d.components
	switch len(c) {
	case 1:
		return &image.Gray{}
	case 4:
		return &image.CMYK{}
	}
	ratio := slices.Index(pixel.Subsampling[:], d.factorOf(c[1]))
	if d.ycbcr && d.factorOf(c[0]) == image.Pt(1, 1) && d.factorOf(c[1]) == d.factorOf(c[2]) && ratio >= 0 {
		return &image.YCbCr{SubsampleRatio: image.YCbCrSubsampleRatio(ratio)}
	}
	return &image.RGBA{}
}

// readRows fills the next rows of the picture, in an image of the imageType.
func (d *Decoder) readRows(m image.Image) error {
	_, planar := m.(*image.YCbCr)
	r := m.Bounds()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		if err := d.decodeThrough(y, !planar); err != nil {
			return err
		}
		switch m := m.(type) {
		case *image.Gray:
			copy(m.Pix[m.PixOffset(0, y):], d.planes[0].row(y))
		case *image.YCbCr:
			copy(m.Y[m.YOffset(0, y):], d.planes[0].row(y))
			if factor := d.planes[1].factor.Y; y%factor == 0 {
				copy(m.Cb[m.COffset(0, y):], d.planes[1].row(y/factor))
				copy(m.Cr[m.COffset(0, y):], d.planes[2].row(y/factor))
			}
		case *image.RGBA:
			d.interleave(m.Pix[m.PixOffset(0, y):][:4*r.Dx()], y)
		case *image.CMYK:
			row := m.Pix[m.PixOffset(0, y):][:4*r.Dx()]
			d.interleave(row, y)
			toInks(row, d.ycbcr)
		}
	}
	return nil
}

// toInks follows Photoshop, as every reader does. It stores the complement of each ink, and for YCCK treats the first three
// inks as if they were RGB.
func toInks(row []byte, ycck bool) {
	for ; len(row) >= 4; row = row[4:] {
		if row[3] = ^row[3]; !ycck {
			row[0], row[1], row[2] = ^row[0], ^row[1], ^row[2]
		}
	}
}

// ReadRow fills row with the next row of pixels, each of [Decoder.Components] bytes. Subsampled components are interpolated,
// and YCbCr becomes RGB. Inks stay as they are stored. The rest of the file is checked along with the last rows.
func (d *Decoder) ReadRow(row []byte) error {
	y := d.nextRow
	if y == d.Size.Y {
		return io.EOF
	}
	if err := d.decodeThrough(y, true); err != nil {
		return err
	}
	d.nextRow++
	switch len(d.components) {
	case 1:
		copy(row, d.planes[0].row(y))
	case 4:
		d.interleave(row[:4*d.Size.X], y)
	default:
		if d.pixels == nil {
			d.pixels = make([]byte, 4*d.Size.X)
		}
		d.interleave(d.pixels, y)
		for x := range d.Size.X {
			*(*[3]byte)(row[3*x:]) = [3]byte(d.pixels[4*x:])
		}
	}
	return nil
}

// rowBuffers hold a row on its way from planes to pixels.
type rowBuffers struct {
	// full has each component at full size. That of a missing fourth component is an opaque alpha.
	full   [4][]byte
	mixed  []uint16
	pixels []byte
}

// interleave fills dst with row y, at four bytes a pixel.
func (d *Decoder) interleave(dst []byte, y int) {
	if width := len(dst) / 4; d.mixed == nil {
		d.mixed = make([]uint16, width+2)
		for i := range d.full {
			d.full[i] = bytes.Repeat([]byte{0xff}, width+2*maxFactor)
		}
	}
	rows := d.full
	for i := range d.planes {
		if p := &d.planes[i]; p.factor == image.Pt(1, 1) {
			rows[i] = p.row(y)
		} else {
			p.upsample(rows[i], d.mixed, y)
		}
	}
	if d.ycbcr {
		simd.Best().ToRGBA(dst, rows[0], rows[1], rows[2], rows[3])
		return
	}
	for x := range len(dst) / 4 {
		*(*[4]byte)(dst[4*x:]) = [4]byte{rows[0][x], rows[1][x], rows[2][x], rows[3][x]}
	}
}

const (
	maxFactor = 4
	// wholeWeight makes every weight an integer, for factors up to maxFactor.
	wholeWeight = 24
)

// upsample interpolates linearly between samples that lie at the centres of their pixels, as libjpeg does for a factor of 2.
// It fills dst up to a whole sample.
func (p *plane) upsample(dst []byte, mixed []uint16, y int) {
	rows, n := neighborsOf(y, p.factor.Y, p.size.Y), p.size.X
	above, below := p.row(rows.before), p.row(rows.after)[:n]
	// The first and the last sample are repeated.
	for x, sample := range above {
		mixed[x+1] = uint16(rows.mix(uint32(sample), uint32(below[x])))
	}
	mixed[0], mixed[n+1] = mixed[1], mixed[n]
	for phase := range p.factor.X {
		columns := neighborsOf(p.factor.X+phase, p.factor.X, 3)
		in, at := mixed[columns.before:][:n+1], phase
		for x := 1; x < len(in); x, at = x+1, at+p.factor.X {
			dst[at] = byte((columns.mix(uint32(in[x-1]), uint32(in[x])) + wholeWeight*wholeWeight/2) / (wholeWeight * wholeWeight))
		}
	}
}

// neighbors are the samples on either side of a pixel, and the weight of the second.
type neighbors struct {
	before, after int
	weight        uint32
}

func neighborsOf(pixel, factor, samples int) neighbors {
	at := max((2*pixel+1-factor)*wholeWeight/(2*factor), 0)
	return neighbors{at / wholeWeight, min(ceilDiv(at, wholeWeight), samples-1), uint32(at % wholeWeight)}
}

func (n neighbors) mix(before, after uint32) uint32 {
	return before*wholeWeight + (after-before)*n.weight
}
