package jpeg

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image"
	"io"
	"slices"
)

// A Decoder is a file that has been read as far as its size. A truncated one gives io.ErrUnexpectedEOF.
type Decoder struct {
	Size image.Point
	// Metadata is complete once Decode has returned.
	Metadata Metadata
	// Warnings describe damage that was repaired, and data that was dropped.
	Warnings []string
	// NoColorTransform, if set before Decode, says that three components are not YCbCr, whatever the file's markers imply.
	// It is for a container, such as TIFF, that states the colour space itself.
	NoColorTransform bool

	in     input
	window window
	// extraBytes means that the last coded data had extra bytes.
	extraBytes bool

	frame
	appSegments
	dequantizers    [4]*dequantizer
	steps           [4]*stepTable
	huffman         [2][4]*huffman
	restartInterval int

	scans int
	// bands gathers the coefficients of a file with several scans, at two bytes a sample.
	bands         []band
	reconstructor *reconstructor
}

// NewDecoder reads up to the frame header, and allocates no memory for pixels.
func NewDecoder(r io.Reader) (*Decoder, error) {
	// The buffer holds the longest segment.
	d := &Decoder{in: input{r: bufio.NewReaderSize(r, 1<<16)}}
	if data := d.in.peek(2); len(data) < 2 {
		return nil, d.in.err
	} else if data[0] != 0xff || data[1] != markerSOI {
		return nil, errors.New("it has no start marker")
	}
	d.in.skip(2)
	for d.components == nil {
		if end, err := d.readSegment(); err != nil {
			return nil, err
		} else if end {
			return nil, errors.New("it has no picture")
		}
	}
	return d, nil
}

// Components returns the number of channels: 1, 3 or 4.
func (d *Decoder) Components() int { return len(d.components) }

// Decode returns a Gray, a YCbCr, a CMYK, or an RGBA for RGB and for a sampling that YCbCr lacks. Call it once.
func (d *Decoder) Decode() (image.Image, error) {
	defer func() {
		if d.reconstructor != nil { // after an error or a panic
			d.reconstructor.wait()
		}
	}()
	if err := d.readToEnd(); err != nil {
		return nil, err
	}
	d.joinProfile()
	if d.reconstructor == nil {
		d.reconstructor = d.newReconstructor()
		for _, b := range d.bands {
			d.reconstructor.reconstruct(b)
		}
	}
	d.reconstructor.wait()
	picture := d.reconstructor.canvas
	d.bands, d.reconstructor = nil, nil
	picture.finish()
	return picture.image, nil
}

func (d *Decoder) readToEnd() (err error) {
	for end := false; !end && err == nil; {
		end, err = d.readSegment()
	}
	truncated := errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case err == nil:
		// A progressive file need not give every bit, but it must give something of every component.
		if slices.ContainsFunc(d.components, func(c *component) bool { return c.dequantizer == nil }) {
			return io.ErrUnexpectedEOF
		}
		d.checkTrailer(d.in.r)
	// An interrupted download may be padded with zeros, which decode as blocks, but do not end where the blocks do.
	case !d.complete(), truncated && d.extraBytes, !truncated && errors.Is(err, d.in.err):
		return err
	default:
		d.warn("its end marker is missing, but all pixels are present")
	}
	return nil
}

func (d *Decoder) warn(message string) {
	if !slices.Contains(d.Warnings, message) {
		d.Warnings = append(d.Warnings, message)
	}
}

func (d *Decoder) nextMarker() (byte, error) {
	marker, extraBytes, err := d.in.marker()
	if err == nil && (extraBytes || d.extraBytes) {
		d.warn("extra bytes between its segments were skipped")
		d.extraBytes = false
	}
	return marker, err
}

// readSegment reads a marker and all that belongs to it.
func (d *Decoder) readSegment() (end bool, err error) {
	marker, err := d.nextMarker()
	switch {
	case err != nil || marker == markerEOI:
		return true, err
	case marker == markerSOI:
		return false, errors.New("it has a second start marker")
	case marker == markerTEM || markerRST0 <= marker && marker <= markerRST7:
		return false, nil
	case marker < markerSOF0:
		d.extraBytes = true // These are reserved, so stray bytes only look like a marker.
		return false, nil
	case unsupportedProcess(marker) != "":
		return false, unsupportedProcess(marker)
	}
	data, err := d.in.segment()
	if err != nil {
		return false, err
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
			return false, errors.New("its restart interval is malformed")
		}
		d.restartInterval = int(binary.BigEndian.Uint16(data))
	case markerSOS:
		err = d.readScan(data)
	default:
		d.parseApplication(marker, data)
	}
	return false, err
}

func (d *Decoder) parseQuantizers(data []byte) error {
	for len(data) > 0 {
		width, i := int(data[0]>>4)+1, int(data[0]&15)
		if data = data[1:]; width > 2 || i >= len(d.dequantizers) || len(data) < 64*width {
			return errors.New("a quantisation table is malformed")
		}
		var steps [64]uint16
		for k, b := range data[:64*width] {
			steps[k/width] = steps[k/width]<<8 | uint16(b)
		}
		d.steps[i] = new(stepTable)
		for k, step := range steps {
			d.steps[i][zigzag[k]] = step
		}
		d.dequantizers[i], data = newDequantizer(&steps), data[64*width:]
	}
	return nil
}

func (d *Decoder) parseHuffman(data []byte) (err error) {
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
		if d.huffman[class][i], err = newHuffman(string(data[1:end])); err != nil {
			return err
		}
		data = data[end:]
	}
	return nil
}
