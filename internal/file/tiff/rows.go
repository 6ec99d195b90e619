package tiff

import (
	"errors"
	"io"
)

// A span is the part of a row that lies in one block: n cells from x on. Each plane has their big-endian samples.
type span struct {
	x, n   int
	planes [][]byte
}

// A gridReader gives a picture's rows in order, each as the spans of the blocks that it crosses.
//
// Of a row of blocks, it holds whichever is smaller: their decompressed bytes, or a decompressor for each. So neither one
// huge strip nor tall tiles take memory that grows with the height.
type gridReader struct {
	*decoder
	grid *grid
	// planes lists those that are read.
	planes []int
	y      int

	// readers has one for each plane of each column, or just one if cache holds the blocks.
	readers []blockReader
	cache   []byte
	span    span
	scratch []byte
}

func (d *decoder) newGridReader(g *grid) *gridReader {
	return &gridReader{decoder: d, grid: g, planes: d.planesRead()}
}

// blockSize returns the most bytes that are used of a block.
func (r *gridReader) blockSize() int64 { return int64(r.grid.rowSize) * int64(r.grid.rowsOf(0)) }

// open returns the number of blocks that a row crosses.
func (r *gridReader) open() int { return r.grid.across * len(r.planes) }

func (r *gridReader) caches() bool {
	return r.open() > 1 && r.blockSize() <= r.decompressorSize(r.grid)
}

// memory estimates the bytes that are held for a row of several blocks.
func (r *gridReader) memory() int64 {
	if r.open() == 1 {
		return 0
	}
	return int64(r.open()) * min(r.blockSize(), r.decompressorSize(r.grid))
}

func (r *gridReader) allocate() {
	r.span.planes = make([][]byte, len(r.planes))
	if r.predictor == floatPredictor {
		r.scratch = make([]byte, r.grid.rowSize)
	}
	if r.caches() {
		r.readers, r.cache = make([]blockReader, 1), make([]byte, int64(r.open())*r.blockSize())
		return
	}
	r.readers = make([]blockReader, r.open())
	for p := range r.planes {
		r.span.planes[p] = make([]byte, r.grid.rowSize)
	}
}

// readRow passes the spans of the next row to use, from left to right. Each holds until use returns.
func (r *gridReader) readRow(use func(*span)) error {
	if r.readers == nil {
		r.allocate()
	}
	g := r.grid
	for column := range g.across {
		if err := r.in.Canceled(); err != nil {
			return err
		}
		for p := range r.planes {
			if err := r.readPlane(column, p); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				return errors.New("a strip or tile ends too soon") // though the file has all that its tags list
			} else if err != nil {
				return err
			}
			if r.normalize(r.span.planes[p], r.scratch); g.isSparse(r.blockAt(column, p)) {
				r.fillSparse(r.span.planes[p])
			}
		}
		r.span.x = column * g.block.X
		r.span.n = min(g.block.X, g.size.X-r.span.x)
		use(&r.span)
	}
	r.y++
	return nil
}

// blockAt returns the index of the block that has the current row of a column and a plane.
func (r *gridReader) blockAt(column, p int) int {
	g := r.grid
	return (r.planes[p]*g.down+r.y/g.block.Y)*g.across + column
}

// readPlane sets one plane of the span to the current row of a column's block.
func (r *gridReader) readPlane(column, p int) error {
	g, slot := r.grid, column*len(r.planes)+p
	i, y := r.blockAt(column, p), r.y%g.block.Y
	if r.cache == nil {
		return r.readers[slot].read(r.decoder, g, i, y, r.span.planes[p])
	}
	block := r.cache[slot*int(r.blockSize()):][:g.rowsOf(i)*g.rowSize]
	r.span.planes[p] = block[y*g.rowSize:][:g.rowSize]
	if y > 0 {
		return nil
	}
	return r.readers[0].read(r.decoder, g, i, 0, block)
}
