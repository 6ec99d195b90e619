package picture

import "image"

// DiscountPadding returns s, the result of [Stream.Reduced] for a picture of the full size, with its last column and row
// blended into the ones before them as far as they lie outside that picture. A JPEG fills its last blocks with copies of
// the border, or with anything. Without this, a thin frame would be several times as wide on two sides of a thumbnail.
func (s *Stream) DiscountPadding(full image.Point, factor int) *Stream {
	inside := image.Pt(full.X%factor, full.Y%factor)
	// above has the last row but one of each plane. A reduced picture has 8-bit samples, and no subsampling.
	var above [3][]byte
	blend := func(last, before []byte, inside int) {
		for i, v := range before {
			last[i] = byte((int(last[i])*inside + int(v)*(factor-inside) + factor/2) / factor)
		}
	}
	return s.Map(func(band image.Image) error {
		r := band.Bounds()
		for i, p := range planesOf(band) {
			for y := r.Min.Y; y < r.Max.Y; y++ {
				row, n := p.from(image.Pt(0, y-r.Min.Y))[:s.Size.X*p.pixelSize], p.pixelSize
				if inside.X > 0 && s.Size.X > 1 {
					blend(row[len(row)-n:], row[len(row)-2*n:][:n], inside.X)
				}
				if y == s.Size.Y-2 && inside.Y > 0 {
					above[i] = append(above[i], row...)
				} else if y == s.Size.Y-1 {
					blend(row, above[i], inside.Y)
				}
			}
		}
		return nil
	})
}
