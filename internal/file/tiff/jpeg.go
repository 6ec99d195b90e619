package tiff

import (
	"bytes"
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/jpeg"
)

// jpegConvertsColor reports whether the JPEG decoder turns the file's YCbCr into RGB, and enlarges its chroma.
func (d *decoder) jpegConvertsColor() bool {
	return d.compression == jpegCompressed && d.photometric == yCbCr && d.samples/d.planes == 3
}

// openJPEG starts on a JPEG-compressed block, of which height rows are used, and returns a function that reads the next.
// The block's tables may be in the JPEGTables tag, as a JPEG without a picture.
func (d *decoder) openJPEG(block *io.SectionReader, g *grid, height int) (func(row []byte) error, error) {
	const markerSize = 2
	var stream io.Reader = block
	if tables := d.jpegTables; len(tables) >= 2*markerSize {
		stream = io.MultiReader(bytes.NewReader(tables[:len(tables)-markerSize]), io.NewSectionReader(block, markerSize, block.Size()))
	}
	j, err := jpeg.NewDecoder(stream)
	if err != nil {
		return nil, err
	}
	// A last strip may be coded at the height of the others, which may be above the picture's.
	if j.Size.X != g.block.X || j.Size.Y < height || j.Components() != g.cellSamples {
		return nil, fmt.Errorf("a JPEG of %dx%d does not fit its strip or tile", j.Size.X, j.Size.Y)
	}
	if g.spare -= int64(j.Size.Y-height) * int64(g.rowSize); g.spare < 0 {
		return nil, errSurplus(g)
	}
	// The TIFF says whether the channels are YCbCr, which the JPEG decoder could only guess.
	j.NoColorTransform = !d.jpegConvertsColor()
	m, err := j.Decode()
	if planar, ok := m.(*image.YCbCr); ok {
		smooth := image.NewRGBA(planar.Rect)
		m, err = smooth, cpu.Resize(smooth, planar, nil)
	}
	y := -1
	return func(row []byte) error {
		y++
		packJPEGRow(row, m, y)
		return nil
	}, err
}

// packJPEGRow fills row with the samples of row y.
func packJPEGRow(row []byte, m image.Image, y int) {
	switch m := m.(type) {
	case *image.Gray:
		copy(row, m.Pix[y*m.Stride:])
	case *image.RGBA:
		for x := range len(row) / 3 {
			copy(row[3*x:][:3], m.Pix[m.PixOffset(x, y):])
		}
	case *image.CMYK: // The decoder inverts inks as in a JPEG file, and a TIFF does not store them so.
		for i, v := range m.Pix[y*m.Stride:][:len(row)] {
			row[i] = ^v
		}
	}
}
