package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// A Decoder is a file that has been read as far as its size. A truncated one gives io.ErrUnexpectedEOF.
// A container reads its pixels with ReadRow, and [Codec] reads them in bands.
type Decoder struct {
	Size image.Point
	// Metadata is complete once any pixels have been read.
	Metadata Metadata
	// Warnings describe damage that was repaired, and data that was dropped.
	Warnings []string
	// NoColorTransform, if set at once, says that three components are not YCbCr, whatever the file's markers imply.
	// It is for a container, such as TIFF, that states the colour space itself.
	NoColorTransform bool

	in input
	// err is the error that ended decoding.
	err      error
	canceled func() error

	frame
	appSegments
	ycbcr           bool
	steps           [4]*stepTable
	huffman         [2][4]huffmanSlot
	restartInterval int

	scans []*scan
	// heldBytes is the coded data that is in memory.
	heldBytes  int64
	endMissing bool

	// reduction is 1, or the 2, 4 or 8 by which the picture is shrunk.
	reduction int
	// fullChroma means that subsampled components are reduced less, to the size of the picture.
	fullChroma bool
	band       band
	planes     []plane
	// bands counts those that have been decoded, and nextRow the rows that ReadRow has given.
	bands, nextRow int
	rowBuffers
}

// NewDecoder reads up to the frame header, and allocates no memory for pixels.
func NewDecoder(r io.Reader) (*Decoder, error) {
	d := &Decoder{in: input{r: r}, reduction: 1, canceled: func() error { return nil }}
	if data := d.in.peek(markerSize); len(data) < markerSize {
		return nil, d.in.err
	} else if data[0] != 0xff || data[1] != markerSOI {
		return nil, errors.New("it has no start marker")
	}
	d.in.skip(markerSize)
	for d.components == nil {
		if marker, err := d.readSegment(); err != nil {
			return nil, err
		} else if marker == markerEOI {
			return nil, errors.New("it has no picture")
		}
	}
	return d, nil
}

// Components returns the number of channels: 1, 3 or 4.
func (d *Decoder) Components() int { return len(d.components) }

// start reads up to the first scan's coded data, unless that has been done.
func (d *Decoder) start() error {
	for d.scans == nil && d.err == nil {
		marker, err := d.readSegment()
		if d.err = err; marker == markerEOI {
			d.err = io.ErrUnexpectedEOF
		} else if d.scans != nil {
			d.joinProfile()
			d.ycbcr = d.isYCbCr()
			d.Metadata.JPEG = d.coding()
		}
	}
	return d.err
}

// Memory estimates the bytes that decoding holds besides a few rows. That is 0 for a file with one scan. Any other is held
// as it is coded, which even at the highest quality takes a photo less than a byte a sample.
func (d *Decoder) Memory() int64 {
	if d.start() != nil || d.singleScan() {
		return 0
	}
	return 64 * d.blocks()
}

// finish checks the file, once its last band has been decoded.
func (d *Decoder) finish() error {
	for _, s := range d.scans {
		if err := s.finish(); err != nil {
			return err
		}
	}
	if d.singleScan() {
		if err := d.readToEnd(); err != nil {
			return err
		}
	}
	if d.endMissing && !d.scans[len(d.scans)-1].cutShort {
		d.warn("its end marker is missing, but all pixels are present")
	}
	return nil
}

// readToEnd reads what follows the first scan.
func (d *Decoder) readToEnd() (err error) {
	for marker := byte(0); marker != markerEOI && err == nil; {
		if marker, err = d.readSegment(); marker == markerSOS && err == nil {
			if err := d.holdScan(); err != nil {
				return err
			}
		}
	}
	switch {
	case err == nil:
		// A progressive file need not give every bit, but it must give something of every component.
		if slices.ContainsFunc(d.components, func(c *component) bool { return c.steps == nil }) {
			return io.ErrUnexpectedEOF
		}
		d.checkTrailer(io.MultiReader(bytes.NewReader(d.in.unread), d.in.r))
	case !d.complete(), !errors.Is(err, io.ErrUnexpectedEOF) && errors.Is(err, d.in.err):
		return err
	default:
		d.endMissing = true
	}
	return nil
}

func (d *Decoder) warn(message string) {
	if !slices.Contains(d.Warnings, message) {
		d.Warnings = append(d.Warnings, message)
	}
}

const extraBytesWarning = "extra bytes between its segments were skipped"

// readSegment reads a marker and its segment. It stops before a scan's coded data.
func (d *Decoder) readSegment() (marker byte, err error) {
	marker, extraBytes, err := d.in.seekMarker()
	if err != nil {
		return 0, err
	}
	if d.in.skip(markerSize); extraBytes {
		d.warn(extraBytesWarning)
	}
	switch {
	case marker == markerEOI || marker == markerTEM || isRestart(marker):
		return marker, nil
	case marker == markerSOI:
		return 0, errors.New("it has a second start marker")
	case unsupportedProcess(marker) != "":
		return 0, unsupportedProcess(marker)
	}
	data, err := d.in.segment()
	if err != nil {
		return 0, err
	}
	switch marker {
	case markerSOF0, markerSOF1, markerSOF2:
		err = d.parseFrame(data, marker == markerSOF2)
	case markerDQT:
		err = d.parseQuantizers(data)
	case markerDHT:
		err = d.parseHuffman(data)
	case markerDRI:
		if len(data) != 2 {
			return 0, errors.New("its restart interval is malformed")
		}
		d.restartInterval = int(binary.BigEndian.Uint16(data))
	case markerSOS:
		err = d.addScan(data)
	default:
		if d.scans == nil {
			d.parseApplication(marker, data)
		} else if slices.Contains([]byte{markerAPP1, markerAPP2, markerAPP13, markerComment}, marker) {
			d.warn("metadata that follows its first pixels was skipped")
		}
	}
	return marker, err
}

func (d *Decoder) parseQuantizers(data []byte) error {
	for len(data) > 0 {
		width, i := int(data[0]>>4)+1, int(data[0]&15)
		if data = data[1:]; width > 2 || i >= len(d.steps) || len(data) < 64*width {
			return errors.New("a quantisation table is malformed")
		}
		steps := new(stepTable)
		for k, b := range data[:64*width] {
			place := simd.Zigzag[k/width]
			steps[place] = steps[place]<<8 | uint16(b)
		}
		d.steps[i], data = steps, data[64*width:]
	}
	return nil
}

func (d *Decoder) parseHuffman(data []byte) error {
	for len(data) > 0 {
		if len(data) < 17 {
			return errHuffmanTable
		}
		class, i, end := int(data[0]>>4), int(data[0]&15), 17
		for _, count := range data[1:17] {
			end += int(count)
		}
		if class > classAC || i >= len(d.huffman[class]) || end > min(len(data), 17+256) {
			return errHuffmanTable
		}
		if d.huffman[class][i] = (huffmanSlot{definition: string(data[1:end])}); !hasRoom(d.huffman[class][i].definition) {
			return errHuffmanTable
		}
		data = data[end:]
	}
	return nil
}
