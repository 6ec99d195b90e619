package picture

// A JPEGCoding is how a JPEG source was compressed. It tells how noisy the picture is, and what a copy should spend on it.
type JPEGCoding struct {
	// Steps are the quantisation tables of luma and chroma, row by row. A file without chroma has the first twice.
	Steps [2][64]uint16
	// Quality, from 1 to 100, is that at which libjpeg's luma table is as coarse as the file's.
	Quality float64
	// FullChroma means that the file has colour, and that no component is subsampled.
	FullChroma bool
}

// transposed returns the coding of the picture with its axes swapped. It takes nil.
func (c *JPEGCoding) transposed() *JPEGCoding {
	if c == nil {
		return nil
	}
	t := *c
	for i := range t.Steps {
		for place := range t.Steps[i] {
			t.Steps[i][place] = c.Steps[i][place%8*8+place/8]
		}
	}
	return &t
}
