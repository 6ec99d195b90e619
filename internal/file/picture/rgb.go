package picture

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// AsRGB returns a stream of YCbCr as one of RGBA, and any other stream as it is. The pixels do not depend on the bands,
// because it reads ahead and keeps the rows from which chroma is interpolated.
func (s *Stream) AsRGB(threads int) *Stream {
	if _, ok := s.Image.(*image.YCbCr); !ok {
		return s
	}
	margin, height, converter := s.RoundUp(8), s.RoundUp(128), cpu.New(cpu.Config{Threads: threads})
	var buffer, held image.Image
	rgb := s.WithRead(func(band image.Image) error {
		if buffer == nil {
			buffer = s.NewBand(0, min(height+2*margin, s.Size.Y))
			held = MoveBand(buffer, 0, 0)
		}
		for r := band.Bounds(); r.Min.Y < r.Max.Y; r.Min.Y += height {
			part := image.Rect(0, r.Min.Y, s.Size.X, min(r.Min.Y+height, r.Max.Y))
			top, bottom := max(part.Min.Y-margin, 0), min(part.Max.Y+margin, s.Size.Y)
			window, unread := MoveBand(buffer, top, bottom), image.Rect(0, held.Bounds().Max.Y, s.Size.X, bottom)
			Copy(window, held)
			if held = window; !unread.Empty() {
				if err := s.Read(SubImage(window, unread)); err != nil {
					return err
				}
			}
			crop := gpuresize.Crop{Y: float64(part.Min.Y - top), Width: float64(part.Dx()), Height: float64(part.Dy())}
			if err := converter.Resize(SubImage(band, part), window, &gpuresize.Options{Crop: crop}); err != nil {
				return err
			}
		}
		return nil
	})
	rgb.Image = new(image.RGBA)
	return rgb
}
