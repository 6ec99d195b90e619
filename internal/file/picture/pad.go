package picture

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// SubImage returns the part of a Picture's image that lies in r. It shares the pixels, and keeps their coordinates.
func SubImage(m image.Image, r image.Rectangle) image.Image {
	part, ok := m.(interface {
		SubImage(r image.Rectangle) image.Image
	})
	if !ok {
		panic("gpuresize: a picture's image has no SubImage method")
	}
	return part.SubImage(r)
}

// Fill gives every pixel the value of the first. It takes an image of [NewImage].
func (p *Picture) Fill() error {
	rows, err := anyRowsOf(p)
	if err != nil {
		return err
	}
	for done := rows.PixelSize; done < len(rows.Pix); done *= 2 {
		copy(rows.Pix[done:], rows.Pix[:done])
	}
	return nil
}

// Paste copies m, an image of [NewImage] with the picture's layout, so that its corner lies at the given point.
func (p *Picture) Paste(m image.Image, at image.Point) error {
	from, err := anyRowsOf(&Picture{Image: m, Layout: p.Layout})
	if err != nil {
		return err
	}
	whole, err := anyRowsOf(p)
	if err != nil {
		return err
	}
	to := whole.Part(m.Bounds().Add(at))
	for y := range to.Height {
		copy(to.Row(y), from.Row(y))
	}
	return nil
}

// anyRowsOf is RowsOf for floats too, whose rows can only be copied.
func anyRowsOf(p *Picture) (Rows, error) {
	m, ok := p.Image.(*gpuresize.FloatImage)
	if !ok {
		return RowsOf(p)
	}
	size := DepthFloat.Size()
	return Rows{
		Pix: pixel.Bytes(m.Pix), stride: size * m.Stride, Width: m.Rect.Dx(), Height: m.Rect.Dy(),
		Layout: p.Layout, PixelSize: size * m.Channels,
	}, nil
}
