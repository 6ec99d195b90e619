package tiff

import (
	"bytes"
	"fmt"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/jpeg"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// jpegRowsAhead bounds the rows that the JPEG decoder makes before it gives the first: two rows of its largest units.
const jpegRowsAhead = 64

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
	// The TIFF says whether the channels are YCbCr, which the JPEG decoder could only guess.
	j.NoColorTransform = !d.jpegConvertsColor()
	// TIFF allows one scan. A block with more is read, but each is another pass, so its work counts as surplus.
	const passes = 3
	if g.spare -= passes * j.Memory(); g.spare < 0 {
		return nil, picture.Limitf("its strips or tiles are progressive JPEGs, over the limit of %d MiB; save it again",
			surplusAllowance>>20)
	}
	return func(row []byte) error {
		err := j.ReadRow(row)
		if height--; height == 0 {
			for _, warning := range j.Warnings {
				d.in.Warnf("in a JPEG strip or tile, %s", warning)
			}
		}
		return err
	}, nil
}
