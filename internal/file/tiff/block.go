package tiff

import (
	"bufio"
	"errors"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"
)

// A blockReader decompresses one strip or tile after another, and reuses its buffers.
type blockReader struct {
	rows  io.Reader
	coded *bufio.Reader
	// row is the buffer of a decompressor that makes whole rows.
	row      []byte
	inflater io.Reader
	zstd     *zstd.Decoder
}

// decompressorSize estimates the memory of a blockReader.
func (d *decoder) decompressorSize(g *grid) int64 {
	const buffers = 128 << 10
	switch d.compression {
	case zstandard:
		const usualWindow = 8 << 20
		return usualWindow
	case jpegCompressed:
		return buffers + jpegRowsAhead*int64(g.rowSize)
	}
	return buffers
}

// read fills out with whole rows of block i, from its row y on, which is 0 or follows the rows of the last call.
func (b *blockReader) read(d *decoder, g *grid, i, y int, out []byte) error {
	if g.isSparse(i) {
		clear(out)
		return nil
	}
	if y == 0 {
		if err := b.open(d, g, i); err != nil {
			return err
		}
	}
	if _, err := io.ReadFull(b.rows, out); err != nil {
		return err
	}
	if y += len(out) / g.rowSize; y < g.rowsOf(i) || y < g.block.Y && !g.readsPadding {
		return nil
	}
	return b.verify(d, int64(g.rowSize)*int64(g.block.Y-y))
}

// open starts on block i.
func (b *blockReader) open(d *decoder, g *grid, i int) (err error) {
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
	case zstandard:
		err = b.openZstd(g)
	case jpegCompressed:
		var next func([]byte) error
		next, err = d.openJPEG(section, g, g.rowsOf(i))
		b.useRows(g, next)
	default:
		b.useRows(g, d.newFaxReader(b.coded, g.block.X).readRow)
	}
	return err
}

func (b *blockReader) useRows(g *grid, next func(row []byte) error) {
	if b.row == nil {
		b.row = make([]byte, g.rowSize)
	}
	b.rows = &rowReader{row: b.row, next: next}
}

// verify reads past a block's padding to its checksum, if it has one.
func (b *blockReader) verify(d *decoder, padding int64) error {
	if d.compression != deflated && d.compression != oldDeflated && d.compression != zstandard {
		return nil
	}
	// The padding may be missing, and more may follow it.
	if _, err := io.CopyN(io.Discard, b.rows, padding+1); errors.Is(err, zlib.ErrChecksum) || errors.Is(err, zstd.ErrCRCMismatch) {
		return err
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
