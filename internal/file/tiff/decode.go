package tiff

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/canvas"
)

const (
	// maxOverhang bounds how much larger than the image a tile may be, and so what a small image can allocate.
	maxOverhang = 1 << 13
	// maxPadding bounds the pixels past the right edge, which take time that the image's size does not tell.
	maxPadding = 1 << 28
	// maxRowSamples has room for four channels at the greatest width that the library takes.
	maxRowSamples = 1 << 26
)

// A grid is the blocks, strips or tiles, that are compressed independently.
type grid struct {
	block        image.Point
	across, down int
	// rowSize is the bytes in a row of a block, once decompressed.
	rowSize int
	// offsets and sizes go through the blocks of each plane in turn.
	offsets, sizes []uint64
}

func (d *Decoder) newGrid() (*grid, error) {
	g := &grid{block: image.Pt(d.Size.X, min(d.number(tagRowsPerStrip, 0), d.Size.Y))}
	if d.has(tagTileWidth) {
		g.block = image.Pt(d.number(tagTileWidth, 0), d.number(tagTileHeight, 0))
	} else if g.block.Y == 0 {
		g.block.Y = d.Size.Y
	}
	if g.offsets, g.sizes = d.Tags.Numbers(tagTileOffsets), d.Tags.Numbers(tagTileByteCounts); g.offsets == nil {
		g.offsets, g.sizes = d.Tags.Numbers(tagStripOffsets), d.Tags.Numbers(tagStripByteCounts)
	}
	if over := g.block.Sub(d.Size); min(g.block.X, g.block.Y) < 1 || max(over.X, over.Y) > maxOverhang ||
		g.block.X > maxRowSamples/d.samples {
		return nil, fmt.Errorf("its strips or tiles have the impossible size %dx%d", g.block.X, g.block.Y)
	}
	g.across, g.down = (d.Size.X-1)/g.block.X+1, (d.Size.Y-1)/g.block.Y+1
	if int64(g.across*g.block.X-d.Size.X)*int64(d.Size.Y) > maxPadding {
		return nil, fmt.Errorf("its tiles of %dx%d are mostly padding", g.block.X, g.block.Y)
	}
	g.rowSize = int((int64(g.block.X*d.samples/d.planes)*int64(d.bits) + 7) / 8)
	count := g.across * g.down * d.planes
	if len(g.offsets) < count {
		return nil, fmt.Errorf("it lists %d of its %d strips or tiles", len(g.offsets), count)
	}
	end := uint64(d.file.Size())
	for i, offset := range g.offsets[:count] {
		if i == len(g.sizes) {
			g.sizes = append(g.sizes, end-min(offset, end))
		}
		// Old programs get the sizes of uncompressed data wrong, and the grid gives them anyway.
		if d.compression == uncompressed && offset != 0 {
			top := i / g.across % g.down * g.block.Y
			g.sizes[i] = uint64(g.rowSize) * uint64(min(g.block.Y, d.Size.Y-top))
		}
		if offset > end || g.sizes[i] > end-offset {
			return nil, io.ErrUnexpectedEOF
		}
	}
	return g, nil
}

// Decode reads the pixels. The image is a FloatImage, a Gray, an RGBA, or with alpha an NRGBA; or the 16-bit form of one.
func (d *Decoder) Decode() (image.Image, error) {
	g, err := d.newGrid()
	if err != nil {
		return nil, err
	}
	m, store, err := d.newImage()
	if err != nil {
		return nil, err
	}
	planes := make([]blockReader, d.planes)
	row, samples := make([]byte, g.rowSize), make([]uint32, g.block.X*d.samples)
	readBlock := func(i int) error {
		corner := image.Pt(i%g.across*g.block.X, i/g.across*g.block.Y)
		size := image.Pt(min(g.block.X, d.Size.X-corner.X), min(g.block.Y, d.Size.Y-corner.Y))
		for p := range planes {
			if err := planes[p].open(d, g, p*g.across*g.down+i, size.Y); err != nil {
				return err
			}
		}
		for y := range size.Y {
			for p := range planes {
				if _, err := io.ReadFull(planes[p].rows, row); err != nil {
					return err
				}
				d.unpack(samples[p:], row)
			}
			store(corner.X, corner.Y+y, samples[:size.X*d.samples])
		}
		for p := range planes {
			if err := planes[p].verify(int64(g.rowSize) * int64(g.block.Y-size.Y)); err != nil {
				return err
			}
		}
		return nil
	}
	for i := range g.across * g.down {
		if err := readBlock(i); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errors.New("a strip or tile ends too soon") // though the file has all that its tags list
		} else if err != nil {
			return nil, err
		}
	}
	return m, nil
}

// newImage returns the image to decode into, and a function that stores the samples of some pixels, from (x, y) on.
func (d *Decoder) newImage() (image.Image, func(x, y int, samples []uint32), error) {
	if d.isFloat() {
		m, err := gpuresize.NewFloatImage(image.Rectangle{Max: d.Size}, d.colors)
		return m, func(x, y int, samples []uint32) { d.storeFloats(m.Pix[m.PixOffset(x, y):], samples) }, err
	}
	c := canvas.New(d.Size, !d.Layout.Color && !d.Layout.Alpha, d.Layout.SampleSize == 2)
	return c.Image(d.Layout.Alpha), func(x, y int, samples []uint32) {
		d.store(c, c.Span(x, y, len(samples)/d.samples), samples)
	}, nil
}
