package jpeg

import (
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
)

// maxScans bounds the time that a small file can take, since a few bytes make a pass over the whole picture. Encoders
// write about ten.
const maxScans = 500

// A scan is one pass over the blocks of some components.
type scan struct {
	components []*component
	// It holds the coefficients from first to last in zigzag order, without their lowest shift bits.
	first, last int
	shift       uint8
	read        func(*scan, *component, *block) bool

	window *window
	// eobRun is how many more blocks gain no new coefficient.
	eobRun int
	// units counts the minimum coded units that have been read.
	units int
}

var (
	errScanHeader = errors.New("a scan's header is malformed")
	errCodedData  = errors.New("its compressed pixels are corrupt")
)

func (d *Decoder) parseScan(data []byte) (*scan, error) {
	if len(data) < 6 || len(data) != 4+2*int(data[0]) {
		return nil, errScanHeader
	}
	s := &scan{last: 63, read: (*scan).sequential, window: &d.window}
	classes := []int{classDC, classAC}
	if tail := data[len(data)-3:]; d.progressive {
		s.first, s.last, s.shift = int(tail[0]), int(tail[1]), tail[2]&15
		switch refines := tail[2]>>4 != 0; {
		case s.first > s.last || s.last > 63 || s.shift > 13 || s.first == 0 && s.last != 0 || s.first != 0 && data[0] != 1:
			return nil, errScanHeader
		case s.first == 0 && refines:
			s.read, classes = (*scan).refineDC, nil
		case s.first == 0:
			s.read, classes = (*scan).firstDC, []int{classDC}
		case refines:
			s.read, classes = (*scan).refineAC, []int{classAC}
		default:
			s.read, classes = (*scan).firstAC, []int{classAC}
		}
	}
	for entry := range slices.Chunk(data[1:len(data)-3], 2) {
		// Some writers give all components one number.
		i := slices.IndexFunc(d.components, func(c *component) bool { return c.id == entry[0] && !slices.Contains(s.components, c) })
		if i < 0 {
			return nil, errScanHeader
		}
		if err := d.bindTables(d.components[i], classes, entry[1]); err != nil {
			return nil, err
		}
		s.components = append(s.components, d.components[i])
	}
	return s, nil
}

func (d *Decoder) bindTables(c *component, classes []int, selectors byte) error {
	// A later table of the same number is meant for another component.
	if c.dequantizer == nil {
		c.steps = d.steps[c.quantizer]
		if c.dequantizer = d.dequantizers[c.quantizer]; c.dequantizer == nil {
			return errors.New("a quantisation table is missing")
		}
	}
	for _, class := range classes {
		i := int([...]byte{classDC: selectors >> 4, classAC: selectors & 15}[class])
		if i < len(standardHuffman[class]) && d.huffman[class][i] == nil {
			d.warn("it has no Huffman tables; the standard ones were used")
			d.huffman[class][i], _ = newHuffman(standardHuffman[class][i])
		}
		if i >= len(d.huffman[class]) || d.huffman[class][i] == nil {
			return errors.New("a Huffman table is missing")
		}
		c.tables[class] = d.huffman[class][i]
	}
	return nil
}

func (d *Decoder) readScan(header []byte) error {
	if d.complete() {
		return errors.New("a scan follows the last")
	}
	if d.scans++; d.scans > maxScans {
		return UnsupportedError(fmt.Sprintf("over %d scans", maxScans))
	}
	s, err := d.parseScan(header)
	if err != nil {
		return err
	}
	// The usual file has one scan, whose bands can be reconstructed and reused while the next are read.
	only := d.scans == 1 && !d.progressive && len(s.components) == len(d.components)
	if only {
		d.reconstructor = d.newReconstructor()
	}
	s.restart()
	for row := range d.units.Y {
		var b band
		if only {
			b = d.reconstructor.blank(row)
		} else {
			if row == len(d.bands) {
				d.bands = append(d.bands, band{row, make([]block, d.bandSize)})
			}
			b = d.bands[row]
		}
		if err := d.readBand(s, b); err != nil {
			return err
		}
		if only {
			d.reconstructor.reconstruct(b)
		}
	}
	if err := d.endInterval(); err != nil {
		return err
	}
	if s.shift == 0 {
		for _, c := range s.components {
			c.finished |= 2<<s.last - 1<<s.first
		}
	}
	return nil
}

func (s *scan) restart() {
	s.window.reset()
	s.eobRun = 0
	for _, c := range s.components {
		c.dcPredictor = 0
	}
}

func (d *Decoder) readBand(s *scan, b band) error {
	// A component on its own comes in single blocks, and without those that only pad a unit (section A.2.2).
	units, single := image.Pt(d.units.X, 1), len(s.components) == 1
	if c := s.components[0]; single {
		units = c.blocksIn(b.row)
	}
	for y := range units.Y {
		for x := range units.X {
			if d.restartInterval > 0 && s.units > 0 && s.units%d.restartInterval == 0 {
				if err := d.readRestart(s); err != nil {
					return err
				}
			}
			s.units++
			if !d.readUnit(s, b, x, y, single) {
				// A code that is truncated by the end of the data is invalid too.
				if w := s.window; w.last && w.at+16 > w.end {
					return d.prematureEnd()
				}
				return errCodedData
			}
		}
	}
	return nil
}

func (d *Decoder) readUnit(s *scan, b band, x, y int, single bool) bool {
	w := s.window
	for _, c := range s.components {
		n := c.sampling
		if single {
			n = image.Pt(1, 1)
		}
		for j := range n.Y {
			row := b.blocks[c.start+(y+j)*c.stride+x*n.X:]
			for i := range n.X {
				if w.at > w.limit && !w.refill(&d.in) || !s.read(s, c, &row[i]) {
					return false
				}
			}
		}
	}
	return true
}

func (d *Decoder) readRestart(s *scan) error {
	if err := d.endInterval(); err != nil {
		return err
	}
	marker, err := d.nextMarker()
	switch {
	case err != nil:
		return err
	case marker == markerEOI:
		return io.ErrUnexpectedEOF
	case marker != markerRST0+byte((s.units/d.restartInterval-1)%8):
		return errors.New("a restart marker is missing, and pixels with it")
	}
	s.restart()
	return nil
}

// endInterval checks that the blocks took just the data that there was.
func (d *Decoder) endInterval() error {
	if d.window.at > d.window.end {
		return d.prematureEnd()
	}
	d.extraBytes = d.window.end-d.window.at >= 8
	return nil
}

// prematureEnd returns the error for coded data that ends before the last block.
func (d *Decoder) prematureEnd() error {
	marker, _, err := d.in.marker()
	switch {
	case err != nil:
		return err
	case marker == markerEOI:
		return io.ErrUnexpectedEOF
	}
	return errCodedData
}
