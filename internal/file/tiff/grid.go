package tiff

import (
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// The limits on work that the picture's size does not reveal. The limit on pixels bounds the rest.
const (
	// maxBlocks bounds the strips or tiles of all planes. Their offsets and sizes then take 32 MiB.
	maxBlocks = 1 << 21
	// A file may decompress to surplusAllowance bytes of padding and dropped channels. It is allowed as many more as its
	// picture has, and surplusPerFileByte for each of its own bytes.
	surplusAllowance   = 32 << 20
	surplusPerFileByte = 64
	// Blocks may share their data, as blank tiles do. A file may have sharedBlocks more than it could store separately, and
	// may have sharedBytes read again, beyond a quarter of its picture's bytes.
	sharedBlocks = 1 << 14
	sharedBytes  = 8 << 20
)

// A grid is the blocks, strips or tiles, that are compressed independently. It measures in cells, which are pixels, or for
// subsampled YCbCr the groups of pixels that share their chroma.
type grid struct {
	size, block  image.Point
	across, down int
	// cellSamples counts the samples of a cell in one plane.
	cellSamples int
	// rowSize is the bytes in a row of a block, once decompressed.
	rowSize int
	// offsets and sizes go through the blocks of each plane in turn.
	offsets, sizes []uint64
	// readsPadding means that the rows below the picture are few enough to be decompressed, for the checksum after them.
	readsPadding bool
	// spare is what is left of the allowance for surplus bytes.
	spare int64
}

func ceilDiv(a, b int) int { return (a-1)/b + 1 }

func (d *decoder) newGrid() (*grid, error) {
	block := image.Pt(d.size.X, min(d.number(tagRowsPerStrip, 0), d.size.Y))
	if d.has(tagTileWidth) {
		block = image.Pt(d.number(tagTileWidth, 0), d.number(tagTileHeight, 0))
	} else if block.Y == 0 {
		block.Y = d.size.Y
	}
	cell := d.subsampling
	if min(block.X, block.Y) < 1 || block.X < d.size.X && block.X%cell.X != 0 || block.Y < d.size.Y && block.Y%cell.Y != 0 {
		return nil, fmt.Errorf("its strips or tiles have the impossible size %dx%d", block.X, block.Y)
	}
	inCells := func(p image.Point) image.Point { return image.Pt(ceilDiv(p.X, cell.X), ceilDiv(p.Y, cell.Y)) }
	g := &grid{size: inCells(d.size), block: inCells(block), cellSamples: d.samples / d.planes}
	if d.isSubsampled() {
		g.cellSamples = cell.X*cell.Y + 2
	}
	g.across, g.down = ceilDiv(g.size.X, g.block.X), ceilDiv(g.size.Y, g.block.Y)
	if err := d.checkSurplus(g); err != nil {
		return nil, err
	}
	g.rowSize = int((int64(g.block.X)*int64(g.cellSamples*d.bits) + 7) / 8)
	if err := d.locateBlocks(g); err != nil {
		return nil, err
	}
	return g, d.checkSharing(g)
}

// rowsOf returns how many rows of block i lie inside the picture.
func (g *grid) rowsOf(i int) int { return min(g.block.Y, g.size.Y-i/g.across%g.down*g.block.Y) }

// isSparse reports whether block i is left out of the file, as GDAL does with empty tiles.
func (g *grid) isSparse(i int) bool { return g.offsets[i] == 0 && g.sizes[i] == 0 }

// pictureBytes returns the size of the samples that are kept. A sample counts as a byte at least.
func (d *decoder) pictureBytes() int64 {
	return int64(d.size.X) * int64(d.size.Y) * int64(len(d.channels)*ceilDiv(d.bits, 8))
}

// couldBeBomb reports whether the picture is so large that the file should be checked for enough bytes. Fax coding, Zstandard
// and blocks that are shared or left out need next to none. A smaller one streams quickly, and may well be a blank scan.
func (d *decoder) couldBeBomb() bool {
	return max(d.size.X, d.size.Y) > 1<<17 || d.pictureBytes() > 128<<20
}

// checkSurplus refuses a file that would be decompressed mostly to be thrown away.
func (d *decoder) checkSurplus(g *grid) error {
	// The terms are floats, as a product of a hostile file's numbers may overflow.
	blocks := float64(g.across) * float64(len(d.planesRead()))
	blockRow := float64(g.block.X) * float64(g.cellSamples*ceilDiv(d.bits, 8))
	below := blockRow * (float64(g.down)*float64(g.block.Y) - float64(g.size.Y))
	kept := float64(d.pictureBytes())
	spare := surplusAllowance + 2*kept + surplusPerFileByte*float64(d.file.Size()) - blocks*blockRow*float64(g.size.Y)
	// These decompressors work ahead of what is read.
	switch d.compression {
	case zstandard:
		spare -= blocks * min(below, zstdBlockSize)
	case jpegCompressed:
		spare -= blocks * min(below, jpegRowsAhead*blockRow)
	}
	// This leaves room for a row of the widest picture, of floats with alpha.
	const maxRowSize = 1 << 29
	if spare < 0 || blockRow > maxRowSize {
		return picture.Limitf("its strips or tiles of %dx%d are mostly padding or unused channels, over the limit of %d MiB; "+
			"save it with smaller tiles or fewer channels", g.block.X, g.block.Y, surplusAllowance>>20)
	}
	// Reading padding is optional, so it gets no credit for the file's size.
	g.spare, g.readsPadding = int64(spare), blocks*below <= min(spare, surplusAllowance+kept)
	return nil
}

// locateBlocks sets the offsets and sizes, and checks that they lie inside the file.
func (d *decoder) locateBlocks(g *grid) error {
	if n := int64(g.across) * int64(g.down) * int64(d.planes); n > maxBlocks {
		return picture.Limitf("its %d strips or tiles are over the limit of %d; save it with larger ones", n, maxBlocks)
	}
	count := g.across * g.down * d.planes
	if g.offsets, g.sizes = d.numbers(tagTileOffsets, count), d.numbers(tagTileByteCounts, count); g.offsets == nil {
		g.offsets, g.sizes = d.numbers(tagStripOffsets, count), d.numbers(tagStripByteCounts, count)
	}
	if len(g.offsets) < count {
		return fmt.Errorf("it lists %d of its %d strips or tiles", len(g.offsets), count)
	}
	end := uint64(d.file.Size())
	for i, offset := range g.offsets {
		if i == len(g.sizes) { // A block of no stated size runs up to the next.
			next := end
			if i+1 < count && g.offsets[i+1] > offset {
				next = g.offsets[i+1]
			}
			g.sizes = append(g.sizes, next-min(offset, next))
		}
		// Old programs get the sizes of uncompressed data wrong, and the grid gives them anyway.
		if d.compression == uncompressed && offset != 0 {
			g.sizes[i] = uint64(g.rowSize) * uint64(g.rowsOf(i))
		}
		if offset > end || g.sizes[i] > end-offset {
			return io.ErrUnexpectedEOF
		}
	}
	return nil
}

// checkSharing refuses a file whose blocks would have the same compressed data decoded over and over.
func (d *decoder) checkSharing(g *grid) error {
	if d.compression == uncompressed {
		return nil
	}
	// smallestBlock is the least that a block of its own takes in a file, with its offset and size.
	smallestBlock, tables := int64(8), 0
	if d.compression == jpegCompressed {
		const usualTables = 2 << 10
		smallestBlock, tables = 32, max(len(d.jpegTables)-usualTables, 0)
	}
	var blocks, bytes int64
	for i, size := range g.sizes {
		if !g.isSparse(i) {
			blocks, bytes = blocks+1, bytes+int64(size)+int64(tables)
		}
	}
	if size := d.file.Size(); blocks > sharedBlocks+size/smallestBlock || bytes > sharedBytes+size+d.pictureBytes()/4 {
		return picture.Limitf("its %d strips or tiles repeat the same data, over the limit of %d times or %d MiB; save it again",
			blocks, sharedBlocks, sharedBytes>>20)
	}
	return nil
}
