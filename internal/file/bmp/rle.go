package bmp

import "github.com/gpuresize/gpuresize/internal/file/canvas"

// The escape codes, which follow a count of zero. A greater value starts absolute mode, and is its number of pixels.
const (
	endOfLine = iota
	endOfBitmap
	delta
)

func (d *Decoder) isRLE() bool { return d.compression == rle8 || d.compression == rle4 }

// readRLE decodes RLE4 and RLE8. Pixels that the file skips have the palette's first colour. Those past the right
// edge are ignored, since some programs code each row's padding as well.
func (d *Decoder) readRLE(c *canvas.Canvas) error {
	buffer := make([]byte, 256)
	for x, y := 0, 0; y < d.Size.Y; {
		if err := d.in.readFull(buffer[:2]); err != nil {
			if y == d.Size.Y-1 && x == d.Size.X {
				break // Only the end-of-bitmap code is missing.
			}
			return err
		}
		count, value := int(buffer[0]), buffer[1]
		var err error
		switch {
		case count > 0:
			for i := range count {
				buffer[i] = value
			}
		case value == endOfLine:
			x, y = 0, y+1
			continue
		case value == endOfBitmap:
			return nil
		case value == delta:
			err = d.in.readFull(buffer[:2])
			x, y = min(x+int(buffer[0]), d.Size.X), y+int(buffer[1])
		default:
			count = int(value)
			err = d.in.readFull(buffer[:(count*d.bitCount+15)/16*2])
		}
		if err != nil {
			return err
		}
		for i := range min(count, d.Size.X-x) {
			d.row(c, y)[x] = uint8(canvas.Bits(buffer, i, d.bitCount))
			x++
		}
	}
	return nil
}
