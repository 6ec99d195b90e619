// Package bmp reads and writes Windows and OS/2 bitmaps.
//
// golang.org/x/image/bmp reads neither run lengths, nor 16 bits, nor most bit fields, and keeps no profile or resolution.
package bmp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math/bits"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
)

var le = binary.LittleEndian

// The sizes of headers. A bitmap header tells its version by its size.
const (
	fileHeaderSize = 14
	coreSize       = 12
	infoSize       = 40
	v2Size         = 52
	v3Size         = 56
	v4Size         = 108
	v5Size         = 124
)

// Offsets in a bitmap header.
const (
	atWidth       = 4
	atHeight      = 8
	atPlanes      = 12
	atBits        = 14
	atCompression = 16
	atImageSize   = 20
	atResolution  = 24
	atColors      = 32
	atMasks       = 40
	atColorSpace  = 56
	atIntent      = 108
	atProfile     = 112
)

// The compressions.
const (
	plain          = 0
	rle8           = 1
	rle4           = 2
	bitFields      = 3
	wrappedJPEG    = 4
	wrappedPNG     = 5
	alphaBitFields = 6
)

// Colour spaces, as their bytes lie in the file.
const (
	embeddedProfile = "DEBM"
	standardRGB     = "BGRs"
)

// Metadata is what a bitmap says besides its pixels.
type Metadata struct {
	ICC []byte
	// PixelsPerMetre is zero where it is not known.
	PixelsPerMetre image.Point
}

// A Decoder is a bitmap whose header has been read.
type Decoder struct {
	Size image.Point
	// ProfileSize is the bytes that Decode will take for the profile.
	ProfileSize int64
	// Metadata and Warnings are complete after Decode.
	Metadata Metadata
	Warnings []string

	in                  stream
	pixelsAt, profileAt int64
	topDown             bool
	bits                int
	compression         uint32
	masks               [4]uint32
	// palette is black past the file's entries.
	palette [256][4]byte
	gray    bool
}

// A stream counts what it has read, so that it can go forward to an offset.
type stream struct {
	r      *bufio.Reader
	offset int64
}

func (s *stream) fill(p []byte) error {
	n, err := io.ReadFull(s.r, p)
	s.offset += int64(n)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (s *stream) skipTo(offset int64) error {
	if offset < s.offset {
		return errors.New("its parts overlap")
	}
	n, err := io.CopyN(io.Discard, s.r, offset-s.offset)
	s.offset += n
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// NewDecoder reads the header and the palette. It does not check the size, which the caller must before Decode.
func NewDecoder(r io.Reader) (*Decoder, error) {
	d := &Decoder{in: stream{r: bufio.NewReaderSize(r, 64<<10)}}
	// What an older header lacks stays zero, which is each field's default.
	var start [fileHeaderSize + v5Size]byte
	if err := d.in.fill(start[:fileHeaderSize+4]); err != nil {
		return nil, err
	}
	h := start[fileHeaderSize:]
	size := le.Uint32(h)
	if size != coreSize && (size < 16 || size > v5Size) {
		return nil, fmt.Errorf("no version has a header of %d bytes", size)
	}
	if err := d.in.fill(h[4:size]); err != nil {
		return nil, err
	}
	d.pixelsAt = int64(le.Uint32(start[10:]))
	if size == coreSize {
		d.Size, d.bits = image.Pt(int(le.Uint16(h[4:])), int(le.Uint16(h[6:]))), int(le.Uint16(h[10:]))
	} else {
		d.parseInfo(h, size)
	}
	if err := d.checkCoding(size); err != nil {
		return nil, err
	}
	if d.bits > 8 {
		return d, d.readMasks(h, size)
	}
	return d, d.readPalette(size, le.Uint32(h[atColors:]))
}

func (d *Decoder) parseInfo(h []byte, size uint32) {
	signed := func(at int) int { return int(int32(le.Uint32(h[at:]))) }
	height := signed(atHeight)
	d.Size, d.topDown = image.Pt(signed(atWidth), max(height, -height)), height < 0
	d.bits, d.compression = int(le.Uint16(h[atBits:])), le.Uint32(h[atCompression:])
	if x, y := signed(atResolution), signed(atResolution+4); x > 0 && y > 0 {
		d.Metadata.PixelsPerMetre = image.Pt(x, y)
	}
	if size == v5Size && string(h[atColorSpace:][:4]) == embeddedProfile {
		d.profileAt, d.ProfileSize = fileHeaderSize+int64(le.Uint32(h[atProfile:])), int64(le.Uint32(h[atProfile+4:]))
	}
}

func (d *Decoder) checkCoding(headerSize uint32) error {
	// OS/2 gave two of Windows's numbers to other compressions. The depth tells them apart.
	switch c, n := d.compression, d.bits; {
	case c == bitFields && n == 1:
		return canvas.UnsupportedError("OS/2 Huffman compression")
	case c == wrappedJPEG && n == 24 && headerSize <= 64:
		return canvas.UnsupportedError("RLE24 compression")
	case c == wrappedJPEG:
		return canvas.UnsupportedError("JPEG compression")
	case c == wrappedPNG:
		return canvas.UnsupportedError("PNG compression")
	case c > alphaBitFields:
		return canvas.UnsupportedError(fmt.Sprintf("compression %d", c))
	case n == 64:
		return canvas.UnsupportedError("64 bits a pixel")
	case c == plain && (n == 24 || n <= 32 && bits.OnesCount(uint(n)) == 1),
		c == rle8 && n == 8, c == rle4 && n == 4,
		(c == bitFields || c == alphaBitFields) && (n == 16 || n == 24 || n == 32):
		return nil
	}
	return fmt.Errorf("compression %d does not go with %d bits a pixel", d.compression, d.bits)
}

func (d *Decoder) readMasks(h []byte, size uint32) error {
	if d.compression == plain {
		d.masks = [4]uint32{0xff0000, 0xff00, 0xff}
		switch {
		case d.bits == 16:
			d.masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
		case d.bits == 32 && (size == v3Size || size >= v4Size) && le.Uint32(h[atMasks+12:]) == 0xff000000:
			d.masks[3] = 0xff000000
		}
		return nil
	}
	// Masks that the header has no room for follow it.
	end := uint32(v2Size)
	if d.compression == alphaBitFields {
		end = v3Size
	}
	if size < end {
		if err := d.in.fill(h[max(size, infoSize):end]); err != nil {
			return err
		}
	}
	for i := range d.masks {
		mask := le.Uint32(h[atMasks+4*i:])
		if run := mask >> bits.TrailingZeros32(mask); run&(run+1) != 0 {
			return fmt.Errorf("its bit mask %#x has a gap", mask)
		}
		d.masks[i] = mask & uint32(uint64(1)<<d.bits-1)
	}
	if d.masks[0]|d.masks[1]|d.masks[2] == 0 {
		return errors.New("its bit masks are empty")
	}
	return nil
}

func (d *Decoder) readPalette(headerSize, used uint32) error {
	entry := make([]byte, 4)
	if headerSize == coreSize {
		entry = entry[:3]
	}
	count := int64(1) << d.bits
	if used > 0 {
		count = min(count, int64(used))
	}
	if d.pixelsAt > 0 {
		count = min(count, (d.pixelsAt-d.in.offset)/int64(len(entry)))
	}
	if count <= 0 {
		return errors.New("it has no palette")
	}
	d.gray = true
	for i := range d.palette {
		clear(entry)
		if int64(i) < count {
			if err := d.in.fill(entry); err != nil {
				return err
			}
		}
		d.palette[i] = [4]byte{entry[2], entry[1], entry[0], 0xff}
		d.gray = d.gray && entry[0] == entry[1] && entry[1] == entry[2]
	}
	return nil
}
