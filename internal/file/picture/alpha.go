package picture

import (
	"image"
	"image/color"
)

// Flatten lays the picture over an opaque background, in place, and takes away its alpha channel.
// Grey becomes colour when the background is not grey.
func (p *Picture) Flatten(background color.RGBA) {
	if !p.Opaque() && (background.R != background.G || background.G != background.B) {
		p.Layout.Color = true
	}
	depth := p.Layout.Depth
	white := depth.Max()
	under := [3]uint32{uint32(background.R), uint32(background.G), uint32(background.B)}
	p.removeAlpha(func(pixel []byte) {
		alpha := depth.Sample(pixel, 3)
		for c, level := range under {
			depth.SetSample(pixel, c, (depth.Sample(pixel, c)*alpha+level*(white/255)*(white-alpha)+white/2)/white)
		}
	})
}

// DropAlpha takes away the alpha channel, in place, and leaves the colour as it is.
func (p *Picture) DropAlpha() { p.removeAlpha(func([]byte) {}) }

// removeAlpha calls blend on each pixel that is not opaque, and then makes it so.
func (p *Picture) removeAlpha(blend func(pixel []byte)) {
	p.Layout.Alpha = false
	var pix []byte
	switch m := p.Image.(type) {
	case *image.NRGBA:
		pix = m.Pix
	case *image.NRGBA64:
		pix = m.Pix
	}
	depth := p.Layout.Depth
	for size := 4 * depth.Size(); len(pix) >= size; pix = pix[size:] {
		if depth.Sample(pix, 3) != depth.Max() {
			blend(pix)
			depth.SetSample(pix, 3, depth.Max())
		}
	}
	p.Image = AsOpaque(p.Image)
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
