package jpeg

import (
	"errors"
	"image"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A few bytes make a pass over the whole picture, so the number of scans is limited. Encoders write about ten, and one
// for each coefficient of three components would be 192.
const (
	maxScans      = 500
	maxLargeScans = 64
	largePixels   = 16_000_000
	// maxHeldBytes bounds the coded data of a file with several scans, for each block. Noise at quality 100 takes about 100.
	maxHeldBytes = 256
)

var errScanHeader = errors.New("a scan's header is malformed")

// addScan reads a scan's header. The usual file has one scan, whose data is then read from the file as bands are needed.
// Of any other file, all the scans are held in memory as they are coded, and each band is read from each in turn. That
// takes far less memory than the coefficients of the whole picture would.
func (d *Decoder) addScan(header []byte) error {
	switch pixels := int64(d.Size.X) * int64(d.Size.Y); {
	case d.complete():
		return errors.New("a scan follows the last")
	case len(d.scans) == maxScans:
		return picture.Limitf("it is over the limit of %d scans", maxScans)
	case len(d.scans) == maxLargeScans && pixels > largePixels:
		return picture.Limitf("it is over the limit of %d scans for over %d million pixels", maxLargeScans, largePixels/1_000_000)
	}
	s, err := d.parseScan(header)
	if err != nil {
		return err
	}
	d.scans = append(d.scans, s)
	if s.shift == 0 {
		for _, p := range s.parts {
			p.finished |= s.spectrum
		}
	}
	return nil
}

// singleScan reports whether the first scan is the only one.
func (d *Decoder) singleScan() bool {
	return !d.progressive && len(d.scans[0].parts) == len(d.components)
}

// holdScan moves the last scan's coded data into memory.
func (d *Decoder) holdScan() error {
	s, most := d.scans[len(d.scans)-1], 1<<20+maxHeldBytes*d.blocks()
	s.in = d.in.holdScan(most - d.heldBytes)
	if d.heldBytes += int64(len(s.in.unread)); d.heldBytes > most {
		return picture.Limitf("its scans are over the limit of %d bytes a sample", maxHeldBytes/64)
	}
	return nil
}

func (f *frame) blocks() int64 { return int64(f.bandSize) * int64(f.units.Y) }

func (d *Decoder) parseScan(data []byte) (*scan, error) {
	if len(data) < 6 || len(data) != 4+2*int(data[0]) {
		return nil, errScanHeader
	}
	s := &scan{decoder: d, in: &d.in, band: &d.band, last: 63, read: (*scan).sequential, interval: d.restartInterval}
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
	s.spectrum = 2<<s.last - 1<<s.first
	for entry := range slices.Chunk(data[1:len(data)-3], 2) {
		// Some writers give all components one number.
		i := slices.IndexFunc(d.components, func(c *component) bool {
			return c.id == entry[0] && !slices.ContainsFunc(s.parts, func(p *part) bool { return p.component == c })
		})
		if i < 0 {
			return nil, errScanHeader
		}
		// A DC scan takes a bit for each block, so with this rule a file's size bounds the work on it.
		if s.first > 0 && d.components[i].steps == nil {
			return nil, errors.New("a scan of details comes before the first scan of its channel")
		}
		p, err := d.newPart(d.components[i], classes, entry[1])
		if err != nil {
			return nil, err
		}
		s.parts = append(s.parts, p)
	}
	s.layout = newLayout(s.parts, d.units)
	s.restart()
	return s, nil
}

func (d *Decoder) newPart(c *component, classes []int, selectors byte) (*part, error) {
	// A later table of the same number is meant for another component.
	if c.steps == nil {
		if c.steps = d.steps[c.quantizer]; c.steps == nil {
			return nil, errors.New("a quantisation table is missing")
		}
	}
	p := &part{component: c}
	for _, class := range classes {
		i := int([...]byte{classDC: selectors >> 4, classAC: selectors & 15}[class])
		if i < len(standardHuffman[class]) && d.huffman[class][i].definition == "" {
			d.warn("it has no Huffman tables; the standard ones were used")
			d.huffman[class][i].definition = standardHuffman[class][i]
		}
		if i >= len(d.huffman[class]) || d.huffman[class][i].definition == "" {
			return nil, errors.New("a Huffman table is missing")
		}
		slot := &d.huffman[class][i]
		if slot.built == nil {
			slot.built = newHuffman(slot.definition, class)
			if class == classAC && !d.progressive {
				slot.built.pairs = slot.built.newPairTable()
			}
		}
		p.tables[class] = slot.built
	}
	return p, nil
}

// A layout is the order in which a scan visits the blocks.
type layout struct {
	// unit is the blocks of a minimum coded unit. The scan has units of them, and a band has bandRows rows of those.
	unit     []unitBlock
	units    image.Point
	bandRows int
}

// A unitBlock is one block of a unit: its index in the band for the first unit, and the step to that of the next.
type unitBlock struct {
	*part
	index, step int
}

// newLayout takes the frame's units. A component on its own comes in single blocks, and without those that only pad a
// unit (section A.2.2).
func newLayout(parts []*part, units image.Point) layout {
	if p := parts[0]; len(parts) == 1 {
		return layout{[]unitBlock{{p, p.start, 1}}, cover(p.size, image.Pt(8, 8)), p.sampling.Y}
	}
	l := layout{units: units, bandRows: 1}
	for _, p := range parts {
		for i := range p.sampling.X * p.sampling.Y {
			l.unit = append(l.unit, unitBlock{p, p.start + i/p.sampling.X*p.stride + i%p.sampling.X, p.sampling.X})
		}
	}
	return l
}
