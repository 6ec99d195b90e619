package pixel

import "image"

// Narrow makes a source stand for its part r, which is measured from its top left corner and lies inside it.
func (im *Image) Narrow(r image.Rectangle) {
	var chroma image.Rectangle
	chromaWidth := im.ChromaX.Count
	if im.blocks[1].rows > 0 {
		chroma.Min.X, chroma.Max.X = im.ChromaX.narrow(im.origin.X, r.Min.X, r.Max.X)
		chroma.Min.Y, chroma.Max.Y = im.ChromaY.narrow(im.origin.Y, r.Min.Y, r.Max.Y)
	}
	for i := range im.blocks {
		switch b := &im.blocks[i]; {
		case b.rows == 0:
		case i == 1 || i == 2:
			b.narrow(chroma, b.width/chromaWidth)
		default:
			b.narrow(r, b.width/im.Width)
		}
	}
	im.Width, im.Height, im.origin = r.Dx(), r.Dy(), im.origin.Add(r.Min)
}

// narrow keeps the part r of a block whose pixels have the given size in bytes.
func (b *block) narrow(r image.Rectangle, size int) {
	// A band may start below r, or end above it.
	skipped := max(r.Min.Y-b.top, 0)
	b.pix, b.top = b.pix[min(skipped*b.stride+r.Min.X*size, len(b.pix)):], b.top+skipped-r.Min.Y
	b.width, b.rows = r.Dx()*size, r.Dy()
}

// narrow keeps the chroma samples that belong to the luma samples from low up to high, and returns their range. They
// stay where they are in the picture. origin is the coordinate of the image's first luma sample.
func (c *Chroma) narrow(origin, low, high int) (first, end int) {
	skipped := skippedLuma(origin, c.Factor)
	end = min((skipped+high+c.Factor-1)/c.Factor, c.Count)
	first = min((skipped+low)/c.Factor, end-1)
	c.Count, c.Offset = end-first, c.Offset+float64(first*c.Factor-low)
	return first, end
}
