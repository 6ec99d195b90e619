package imagefile

import (
	"bufio"
	"fmt"
	"image"
	"io"
)

var (
	pgmFormat = netpbmFormat("PGM", "pgm", "25", func(Layout) bool { return false })
	ppmFormat = netpbmFormat("PPM", "ppm", "36", func(Layout) bool { return true })
	// pnmFormat is a name to write under, for whichever of the two suits the picture.
	pnmFormat = netpbmFormat("PNM", "pnm", "", func(l Layout) bool { return l.Color })
	// pbmFormat is not written, since resizing makes greys of black and white.
	pbmFormat = &Format{name: "PBM", extensions: []string{"pbm"}, matches: netpbmMagic("14"), open: openNetpbm}

	netpbmFormats = []*Format{pbmFormat, pgmFormat, ppmFormat, pnmFormat, pamFormat, pfmFormat}
)

func netpbmFormat(name, extension, kinds string, color func(Layout) bool) *Format {
	return &Format{
		name:       name,
		extensions: []string{extension},
		matches:    netpbmMagic(kinds),
		open:       openNetpbm,
		fit:        func(l Layout) Layout { return Layout{Color: color(l), Depth: min(l.Depth, Depth16)} },
		encode:     encodeNetpbm,
	}
}

// A netpbmRaster reads the samples of a PBM, PGM, PPM or PAM.
type netpbmRaster struct {
	in      *source
	fields  *fields
	size    image.Point
	layout  Layout
	maximum uint32
	text    bool
	// bitmap means one bit a pixel, with 1 for black.
	bitmap bool
}

func openNetpbm(in *source) (header, error) {
	f, size, err := openFields(in)
	if err != nil {
		return header{}, err
	}
	kind := in.head[1]
	raster := &netpbmRaster{
		in: in, fields: f, size: size, layout: Layout{Color: kind == '3' || kind == '6'},
		maximum: 1, text: kind <= '3', bitmap: kind == '1' || kind == '4',
	}
	if !raster.bitmap {
		if raster.maximum, err = f.number("maximum value"); err != nil {
			return header{}, err
		}
	}
	return raster.header()
}

func (n *netpbmRaster) header() (header, error) {
	if n.maximum < 1 || n.maximum > Depth16.white() {
		return header{}, fmt.Errorf("its maximum value is %d, not from 1 to 65535", n.maximum)
	}
	if n.maximum > Depth8.white() {
		n.layout.Depth = Depth16
	}
	return header{size: n.size, decode: n.decode}, nil
}

func (n *netpbmRaster) decode() (*Picture, error) {
	p := &Picture{Image: newImage(n.layout, n.size, false), Layout: n.layout}
	r, err := rowsOf(p)
	if err != nil {
		return nil, err
	}
	if err := n.fields.startRaster(); err != nil {
		return nil, err
	}
	read := n.readRow
	if n.bitmap {
		read = n.readBits
	}
	row := r.newPackedRow()
	for y := range r.height {
		if err := read(row); err != nil {
			return nil, err
		}
		if n.layout.channels() == 2 {
			spreadGray(r.row(y), row, n.layout.Depth)
		} else {
			r.unpack(y, row)
		}
	}
	n.fields.warnOfMore(n.in)
	p.Image = asOpaque(p.Image)
	return p, nil
}

// spreadGray sets pixels of four channels from grey and alpha.
func spreadGray(out, in []byte, depth Depth) {
	for i := range len(out) / depth.size() {
		depth.put(out, i, depth.get(in, i/4*2+i%4/3))
	}
}

// readBits fills a row of 8-bit grey from a PBM.
func (n *netpbmRaster) readBits(row []byte) error {
	var bits byte
	for x := range row {
		var err error
		switch {
		case n.text:
			bits, err = n.fields.bit()
			bits <<= 7
		case x%8 == 0:
			bits, err = n.fields.ReadByte()
		}
		if err != nil {
			return err
		}
		row[x] = ^bits >> 7 * 0xff
		bits <<= 1
	}
	return nil
}

// readRow fills a packed row, with the file's maximum brought to white.
func (n *netpbmRaster) readRow(row []byte) error {
	depth := n.layout.Depth
	if !n.text {
		if _, err := io.ReadFull(n.fields, row); err != nil || n.maximum == depth.white() {
			return err
		}
	}
	for i := range len(row) / depth.size() {
		v := depth.get(row, i)
		if n.text {
			var err error
			if v, err = n.fields.number("next sample"); err != nil {
				return err
			}
		}
		if v > n.maximum {
			return fmt.Errorf("a sample is %d, above the maximum value of %d", v, n.maximum)
		}
		depth.put(row, i, (v*depth.white()+n.maximum/2)/n.maximum)
	}
	return nil
}

func encodeNetpbm(w io.Writer, p *Picture, _ EncodeOptions) error {
	r, err := rowsOf(p)
	if err != nil {
		return err
	}
	magic := "P5"
	if p.Layout.Color {
		magic = "P6"
	}
	head := fmt.Sprintf("%s\n%d %d\n%d\n", magic, r.width, r.height, p.Layout.Depth.white())
	return writeRaster(w, head, r.height, r.newPackedRow(), r.pack)
}

// writeRaster writes a header, and then row as each call of fill leaves it.
func writeRaster(w io.Writer, head string, height int, row []byte, fill func(row []byte, i int)) error {
	out := bufio.NewWriterSize(w, bufferSize)
	if _, err := out.WriteString(head); err != nil {
		return err
	}
	for i := range height {
		fill(row, i)
		if _, err := out.Write(row); err != nil {
			return err
		}
	}
	return out.Flush()
}
