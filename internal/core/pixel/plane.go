package pixel

// A Plane is an image, or one component of it, as rows of one Format, with its origin at (0, 0).
// A direct plane is the image's own memory. Any other is converted by Read and Write, a run of pixels at a time.
type Plane struct {
	Format        Format
	Alpha         Alpha
	Width, Height int
	// Pix and Stride are the memory of a direct plane. Pix is nil for any other.
	Pix    []byte
	Stride int
	// Top is the row at which Pix starts. It is 0 except in a source that is a band.
	Top int
	// Serial means that Read and Write call the user's own code, so only one goroutine may use the plane.
	Serial bool

	image   *Image
	convert func(im *Image, row []byte, x, y int)
	// A plane that is one component has convertComponent in place of convert.
	component        int
	convertComponent func(im *Image, component int, row []byte, x, y int)
}

// Direct reports whether Pix holds the plane.
func (p *Plane) Direct() bool { return p.Pix != nil }

// Row returns n pixels of a direct plane, from (x, y).
func (p *Plane) Row(x, y, n int) []byte {
	size := p.Format.Size()
	return p.Pix[(y-p.Top)*p.Stride+x*size:][:n*size]
}

// Read returns n pixels of a source from (x, y). It converts them into buffer, which must hold them and be aligned
// for floats, unless the plane is direct.
func (p *Plane) Read(buffer []byte, x, y, n int) []byte {
	if p.Direct() {
		return p.Row(x, y, n)
	}
	row := buffer[:n*p.Format.Size()]
	p.convertRow(row, x, y)
	return row
}

// Write stores the pixels of row in a destination, from (x, y).
func (p *Plane) Write(row []byte, x, y int) {
	if p.Direct() {
		copy(p.Pix[y*p.Stride+x*p.Format.Size():], row)
		return
	}
	p.convertRow(row, x, y)
}

func (p *Plane) convertRow(row []byte, x, y int) {
	if p.convertComponent != nil {
		p.convertComponent(p.image, p.component, row, x, y)
		return
	}
	p.convert(p.image, row, x, y)
}
