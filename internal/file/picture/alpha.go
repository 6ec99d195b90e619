package picture

import (
	"image"
	"image/color"
)

// Flatten returns the stream laid over an opaque background, without an alpha channel. The stream must not be Opaque.
// Grey becomes colour when the background is not grey.
func (s *Stream) Flatten(background color.RGBA) *Stream {
	depth := s.Layout.Depth
	white := depth.Max()
	under := [3]uint32{uint32(background.R), uint32(background.G), uint32(background.B)}
	flat := s.removeAlpha(func(pixel []byte) {
		alpha := depth.Sample(pixel, 3)
		for c, level := range under {
			depth.SetSample(pixel, c, (depth.Sample(pixel, c)*alpha+level*(white/255)*(white-alpha)+white/2)/white)
		}
	})
	flat.Layout.Color = flat.Layout.Color || background.R != background.G || background.G != background.B
	return flat
}

// DropAlpha returns the stream without its alpha channel, and with its colour as it is. The stream must not be Opaque.
func (s *Stream) DropAlpha() *Stream {
	if s.Layout.Depth == DepthFloat {
		return s.FlattenFloats([3]float32{})
	}
	return s.removeAlpha(func([]byte) {})
}

// removeAlpha calls blend on each pixel that is not opaque, and then makes it so.
func (s *Stream) removeAlpha(blend func(pixel []byte)) *Stream {
	depth := s.Layout.Depth
	opaque := s.WithRead(func(band image.Image) error {
		r, p := band.Bounds(), planesOf(band)[0]
		if err := s.Read(View(band, s.Image, r.Min)); err != nil {
			return err
		}
		for y := range r.Dy() {
			for row := p.from(image.Pt(0, y))[:r.Dx()*p.pixelSize]; len(row) > 0; row = row[p.pixelSize:] {
				if depth.Sample(row, 3) != depth.Max() {
					blend(row)
					depth.SetSample(row, 3, depth.Max())
				}
			}
		}
		return nil
	})
	opaque.Layout.Alpha, opaque.Image = false, AsOpaque(s.Image)
	return opaque
}

// AsOpaque retypes straight pixels whose alpha is all full as premultiplied. The bytes are the same, and the back ends
// need not multiply and divide. Any other image is returned as it is.
func AsOpaque(m image.Image) image.Image {
	switch m := m.(type) {
	case *image.NRGBA:
		if m.Opaque() {
			return (*image.RGBA)(m)
		}
	case *image.NRGBA64:
		if m.Opaque() {
			return (*image.RGBA64)(m)
		}
	}
	return m
}
