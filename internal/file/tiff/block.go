package tiff

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zlib"
	"golang.org/x/image/tiff/lzw"

	"github.com/gpuresize/gpuresize/internal/file/jpeg"
)

// A blockReader decompresses one strip or tile after another, a row at a time, so that a file of one huge strip needs
// no second copy of its pixels.
type blockReader struct {
	rows     io.Reader
	coded    *bufio.Reader
	inflater io.Reader
}

// open starts on block i, of which height rows will be read.
func (b *blockReader) open(d *Decoder, g *grid, i, height int) (err error) {
	if g.offsets[i] == 0 && g.sizes[i] == 0 { // GDAL leaves empty tiles out.
		b.rows = &rowReader{row: make([]byte, g.rowSize), next: func([]byte) error { return nil }}
		return nil
	}
	section := io.NewSectionReader(d.file, int64(g.offsets[i]), int64(g.sizes[i]))
	if b.coded == nil {
		b.coded = bufio.NewReaderSize(nil, 32<<10)
	}
	if b.coded.Reset(section); d.lowBitFirst {
		b.coded.Reset(bitReverser{section})
	}
	switch d.compression {
	case uncompressed:
		b.rows = b.coded
	case packBits:
		b.rows = &packBitsReader{in: b.coded}
	case lzwCompressed:
		if start, _ := b.coded.Peek(2); len(start) == 2 && start[0] == 0 && start[1]&1 != 0 {
			return unsupported("old-style LZW compression")
		}
		b.rows = lzw.NewReader(b.coded, lzw.MSB, 8)
	case deflated, oldDeflated:
		if used, ok := b.inflater.(zlib.Resetter); ok {
			err = used.Reset(b.coded, nil)
		} else {
			b.inflater, err = zlib.NewReader(b.coded)
		}
		b.rows = b.inflater
	case jpegCompressed:
		b.rows, err = d.openJPEG(section, g, height)
	default:
		fax := newFaxReader(b.coded, g.block.X, d.compression, d.mixedFax)
		b.rows = &rowReader{row: make([]byte, g.rowSize), next: fax.readRow}
	}
	return err
}

// verify reads past a block's padding to its checksum, if it has one.
func (b *blockReader) verify(padding int64) error {
	if b.rows == b.inflater {
		if _, err := io.CopyN(io.Discard, b.rows, padding+1); errors.Is(err, zlib.ErrChecksum) {
			return err
		}
	}
	return nil
}

// A rowReader gives the rows that next makes.
type rowReader struct {
	row, unread []byte
	next        func(row []byte) error
}

func (r *rowReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if err := r.next(r.row); err != nil {
			return 0, err
		}
		r.unread = r.row
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

type bitReverser struct{ in io.Reader }

func (r bitReverser) Read(p []byte) (int, error) {
	n, err := r.in.Read(p)
	for i, b := range p[:n] {
		p[i] = bits.Reverse8(b)
	}
	return n, err
}

type packBitsReader struct {
	in     *bufio.Reader
	run    [128]byte
	unread []byte
}

func (r *packBitsReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		code, err := r.in.ReadByte()
		switch {
		case err != nil:
		case code < 128:
			r.unread = r.run[:code+1]
			_, err = io.ReadFull(r.in, r.unread)
		case code > 128:
			r.unread = r.run[:257-int(code)]
			code, err = r.in.ReadByte()
			for i := range r.unread {
				r.unread[i] = code
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// openJPEG decodes a JPEG-compressed block. Its tables may be in the JPEGTables tag, as a JPEG without a picture.
func (d *Decoder) openJPEG(block *io.SectionReader, g *grid, height int) (io.Reader, error) {
	const markerSize = 2
	var stream io.Reader = block
	if tables := d.Tags.Get(tagJPEGTables); tables != nil && len(tables.Data) >= 2*markerSize {
		stream = io.MultiReader(
			bytes.NewReader(tables.Data[:len(tables.Data)-markerSize]), io.NewSectionReader(block, markerSize, block.Size()))
	}
	decoder, err := jpeg.NewDecoder(stream)
	if err != nil {
		return nil, err
	}
	// A last strip may be coded at the height of the others, which may be above the image's.
	channels, maxHeight := d.samples/d.planes, g.block.Y
	if g.across*g.down == 1 {
		maxHeight += maxOverhang
	}
	if size := decoder.Size; size.X != g.block.X || size.Y < height || size.Y > maxHeight || decoder.Components() != channels {
		return nil, fmt.Errorf("a JPEG of %dx%d does not fit its strip or tile", size.X, size.Y)
	}
	// The TIFF says whether the channels are YCbCr, which the JPEG decoder could only guess.
	decoder.NoColorTransform = d.photometric != yCbCr
	m, err := decoder.Decode()
	y := -1
	return &rowReader{row: make([]byte, g.rowSize), next: func(row []byte) error {
		y++
		packJPEGRow(row, m, y)
		return nil
	}}, err
}

// packJPEGRow fills row with the grey or RGB samples of row y.
func packJPEGRow(row []byte, m image.Image, y int) {
	switch m := m.(type) {
	case *image.Gray:
		copy(row, m.Pix[y*m.Stride:])
	case *image.RGBA:
		for x := range len(row) / 3 {
			copy(row[3*x:][:3], m.Pix[m.PixOffset(x, y):])
		}
	case *image.YCbCr:
		for x := range len(row) / 3 {
			c := m.YCbCrAt(x, y)
			row[3*x], row[3*x+1], row[3*x+2] = color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
		}
	}
}
