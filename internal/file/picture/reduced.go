package picture

import "image"

// DiscountPadding returns s, the result of [Stream.Reduced] for a picture of the full size, with its last column and row
// blended into the ones before them as far as they lie outside that picture. A JPEG fills its last blocks with copies of
// the border, or with anything. Without this, a thin frame would be several times as wide on two sides of a thumbnail.
func (s *Stream) DiscountPadding(full image.Point, factor int) *Stream {
	// above has the last row but one of each plane. A reduced picture has 8-bit samples.
	var above [3][]byte
	blend := func(last, before []byte, inside, whole int) {
		for i, v := range before {
			last[i] = byte((int(last[i])*inside + int(v)*(whole-inside) + whole/2) / whole)
		}
	}
	return s.Map(func(band image.Image) error {
		for i, p := range planesOf(band) {
			// A sample covers cell pixels of the full picture.
			cell := image.Pt(factor, factor)
			if i > 0 {
				cell = ChromaFactor(band).Mul(factor)
			}
			r, size := planeRect(band, i, band.Bounds()), planeRect(band, i, image.Rectangle{Max: s.Size}).Max
			inside := image.Pt(full.X%cell.X, full.Y%cell.Y)
			for y := r.Min.Y; y < r.Max.Y; y++ {
				row, n := p.from(image.Pt(0, y-r.Min.Y))[:size.X*p.pixelSize], p.pixelSize
				if inside.X > 0 && size.X > 1 {
					blend(row[len(row)-n:], row[len(row)-2*n:][:n], inside.X, cell.X)
				}
				if y == size.Y-2 && inside.Y > 0 {
					above[i] = append(above[i], row...)
				} else if y == size.Y-1 {
					blend(row, above[i], inside.Y, cell.Y)
				}
			}
		}
		return nil
	})
}
