package png

import (
	"bufio"
	"errors"
	"fmt"
	"hash"
	"hash/adler32"
	"image"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/gpuresize/gpuresize/internal/core/panics"
)

// A pass is one interlace pass: the pixels from (x, y) on, at every dx-th column of every dy-th row.
type pass struct{ x, y, dx, dy int }

var adam7 = []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}

func (p pass) size(whole image.Point) image.Point {
	return image.Pt((whole.X-p.x+p.dx-1)/p.dx, (whole.Y-p.y+p.dy-1)/p.dy)
}

// A batch is consecutive filtered rows of one pass, starting with row number first.
type batch struct {
	pass  pass
	first int
	data  []byte
}

// batchSize is about how many bytes a batch holds. It is large enough to make the channel operations cheap, and small
// enough to stay in the cache.
const batchSize = 128 << 10

// readPixels fills c from a zlib stream.
func (d *Decoder) readPixels(c *canvas, data io.Reader, e *expander) error {
	return d.newRowDecoder(data, c.size, e).read(c, 0)
}

// A rowDecoder turns a zlib stream of filtered rows into pixels.
type rowDecoder struct {
	header
	decoder  *Decoder
	in       *bufio.Reader
	z        io.Reader
	expander *expander
	sum      hash.Hash32
	// empty holds the buffers of the batches, between calls of read.
	empty chan []byte

	// canvas has the rows from top on.
	canvas *canvas
	top    int
	// prior is the last row of the batch before.
	prior []byte
	// passRow is a row of an interlaced pass, before its pixels are placed in their columns.
	passRow []byte
	err     error
}

// newRowDecoder returns a decoder for a picture or a frame of the given size.
func (d *Decoder) newRowDecoder(data io.Reader, size image.Point, e *expander) *rowDecoder {
	const buffers = 4
	// The inflater has a fast path for a bufio.Reader, and takes no byte from it past the stream's end.
	p := &rowDecoder{
		header: d.header, decoder: d, in: bufio.NewReaderSize(data, 32<<10), expander: e, sum: adler32.New(),
		empty: make(chan []byte, buffers),
	}
	p.size = size
	for range buffers {
		p.empty <- nil
	}
	return p
}

// read fills c with the next rows, of which top is the first. An interlaced picture is read in one call.
func (p *rowDecoder) read(c *canvas, top int) error {
	if top == 0 {
		if err := p.start(); err != nil {
			return err
		}
	}
	p.canvas, p.top = c, top
	if err := p.decode(); err != nil {
		return err
	}
	if top+c.size.Y == p.size.Y {
		p.finish()
	}
	return nil
}

func (p *rowDecoder) start() error {
	p.z = flate.NewReader(p.in)
	if p.decoder.apple {
		return nil
	}
	var head [2]byte
	if _, err := io.ReadFull(p.in, head[:]); err != nil {
		return noEOF(err)
	}
	const deflate, presetDictionary = 8, 0x20
	if head[0]&0x0f != deflate || head[1]&presetDictionary != 0 || be.Uint16(head[:])%31 != 0 {
		return errors.New("its pixels are not a zlib stream")
	}
	return nil
}

// finish warns of what is wrong after the last row.
func (p *rowDecoder) finish() {
	warn := p.decoder.warn
	if p.expander.indexOutOfRange {
		warn("pixels that are not in its palette are made black")
	}
	// Reading one byte detects surplus data without inflating all of it.
	n, err := io.ReadFull(p.z, make([]byte, 1))
	sum, _ := p.in.Peek(5)
	switch {
	case n > 0:
		warn("surplus data after its last row is ignored")
	case p.decoder.apple: // which has no checksum
	case !errors.Is(err, io.EOF) || len(sum) < 4:
		warn("its zlib stream has no proper end, but the pixels are whole")
	case be.Uint32(sum) != p.sum.Sum32():
		// This is only a warning, since damage after the file was written fails a chunk's CRC, which is an error.
		warn("its zlib stream was written with a wrong checksum; check the picture")
	case len(sum) > 4:
		warn("surplus data after its last row is ignored")
	}
}

// decode inflates on this goroutine, while another one unfilters and expands the rows. The two halves take about
// equally long.
func (p *rowDecoder) decode() error {
	full, failed := make(chan batch, cap(p.empty)), make(chan struct{})
	var worker panics.Group
	worker.Go(func() {
		defer close(failed)
		for b := range full {
			if p.err = p.decodeBatch(b); p.err != nil {
				return
			}
			p.empty <- b.data
		}
	})
	err := func() error {
		defer worker.Wait()
		defer close(full)
		return p.inflate(full, failed)
	}()
	if p.err != nil {
		return p.err
	}
	return err
}

func (p *rowDecoder) inflate(full chan<- batch, failed <-chan struct{}) error {
	passes := []pass{{0, 0, 1, 1}}
	if p.interlaced {
		passes = adam7
	}
	for _, pass := range passes {
		size := pass.size(p.canvas.size)
		stride := 1 + p.rowSize(size.X)
		rows := max(batchSize/stride, 1)
		for y := 0; y < size.Y && size.X > 0; y += rows {
			var data []byte
			select {
			case data = <-p.empty:
			case <-failed:
				return nil
			}
			data = resized(data, stride*min(rows, size.Y-y))
			if err := p.decoder.canceled(); err != nil {
				return err
			}
			if _, err := io.ReadFull(p.z, data); err != nil {
				return noEOF(err)
			}
			full <- batch{pass, p.top + y, data}
		}
	}
	return nil
}

// resized returns n bytes of any content, in buffer if they fit.
func resized(buffer []byte, n int) []byte {
	if cap(buffer) < n {
		return make([]byte, n)
	}
	return buffer[:n]
}

func (p *rowDecoder) decodeBatch(b batch) error {
	_, _ = p.sum.Write(b.data) // a Hash does not fail
	width := b.pass.size(p.canvas.size).X
	n, pixelSize := p.rowSize(width), p.canvas.pixelSize
	if b.first == 0 {
		p.prior = resized(p.prior, n)
		clear(p.prior)
	}
	prior := p.prior
	for data, y := b.data, b.pass.y+b.first*b.pass.dy; len(data) > 0; data, y = data[1+n:], y+b.pass.dy {
		row, out := data[1:][:n], p.canvas.row(y-p.top)
		if data[0] >= filterCount {
			return fmt.Errorf("row %d has the unknown filter %d", y, data[0])
		}
		unfilter(data[0], row, prior, p.bpp())
		prior = row
		if b.pass.dx == 1 {
			p.expander.expand(out, row)
			continue
		}
		p.passRow = resized(p.passRow, width*pixelSize)
		p.expander.expand(p.passRow, row)
		for x := range width {
			copy(out[(b.pass.x+x*b.pass.dx)*pixelSize:], p.passRow[x*pixelSize:][:pixelSize])
		}
	}
	copy(p.prior, prior)
	return nil
}
