package pixel

// SetPictureHeight makes a source that is a band of rows stand for the whole picture, whose rows count from 0. Only the
// band's rows can be read.
func (im *Image) SetPictureHeight(height int) {
	top, factor := im.origin.Y, im.ChromaY.Factor
	if im.blocks[1].rows > 0 {
		im.ChromaY.Count = (height + factor - 1) / factor
		im.ChromaY.Offset += float64(skippedLuma(top, factor))
	}
	for i := range im.blocks {
		switch b := &im.blocks[i]; {
		case b.rows == 0:
		case i == 1 || i == 2:
			b.top, b.rows = top/factor, im.ChromaY.Count
		default:
			b.top, b.rows = top, height
		}
	}
	im.Height, im.origin.Y = height, 0
}

// RowBytes returns the memory of one row, with its share of any subsampled chroma.
func (im *Image) RowBytes() int {
	bytes := im.blocks[0].width + im.blocks[3].width
	if im.blocks[1].rows > 0 {
		bytes += (im.blocks[1].width + im.blocks[2].width) / im.ChromaY.Factor
	}
	return bytes
}
