// Package bmp reads and writes Windows and OS/2 bitmaps.
//
// It replaces golang.org/x/image/bmp, which reads neither RLE, nor 16 bits per pixel, nor most bit fields, and keeps no
// profile or resolution.
//
// Start with header.go, which parses every version of the header. decode.go reads uncompressed pixels, rle.go reads RLE4
// and RLE8, and encode.go writes files.
// format.go is the adapter that presents this codec to the table of image formats.
package bmp

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math/bits"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
)

var le = binary.LittleEndian

// The sizes of headers. The size of a bitmap header identifies its version.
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
	offsetWidth       = 4
	offsetHeight      = 8
	offsetPlanes      = 12
	offsetBitCount    = 14
	offsetCompression = 16
	offsetImageSize   = 20
	offsetResolution  = 24
	offsetColorsUsed  = 32
	offsetMasks       = 40
	offsetColorSpace  = 56
	offsetIntent      = 108
	offsetProfile     = 112
)

// The values of the compression field, from BI_RGB to BI_ALPHABITFIELDS.
const (
	uncompressed   = 0
	rle8           = 1
	rle4           = 2
	bitFields      = 3
	embeddedJPEG   = 4
	embeddedPNG    = 5
	alphaBitFields = 6
)

// The colour space types PROFILE_EMBEDDED and LCS_sRGB, in the file's byte order.
const (
	embeddedProfile = "DEBM"
	standardRGB     = "BGRs"
)

// Metadata is what a bitmap holds besides its pixels.
type Metadata struct {
	ICC []byte
	// PixelsPerMetre is zero where it is not known.
	PixelsPerMetre image.Point
}

// A Decoder is a bitmap whose header has been read.
type Decoder struct {
	Size image.Point
	// ProfileSize is the number of bytes that the header declares for the profile.
	ProfileSize int64
	// Metadata and Warnings are complete after Decode.
	Metadata Metadata
	Warnings []string

	in                         offsetReader
	pixelOffset, profileOffset int64
	topDown                    bool
	bitCount                   int
	compression                uint32
	masks                      [4]uint32
	palette                    []color.NRGBA
}

// An offsetReader counts the bytes that it has read, so that it can skip forward to a file offset.
type offsetReader struct {
	r      *bufio.Reader
	offset int64
}

func (s *offsetReader) readFull(p []byte) error {
	n, err := io.ReadFull(s.r, p)
	s.offset += int64(n)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

func (s *offsetReader) skipTo(offset int64) error {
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
	d := &Decoder{in: offsetReader{r: bufio.NewReaderSize(r, 64<<10)}}
	// What an older header lacks stays zero, which is each field's default.
	var start [fileHeaderSize + v5Size]byte
	if err := d.in.readFull(start[:fileHeaderSize+4]); err != nil {
		return nil, err
	}
	h := start[fileHeaderSize:]
	size := le.Uint32(h)
	if size != coreSize && (size < 16 || size > v5Size) {
		return nil, fmt.Errorf("no version has a header of %d bytes", size)
	}
	if err := d.in.readFull(h[4:size]); err != nil {
		return nil, err
	}
	d.pixelOffset = int64(le.Uint32(start[10:]))
	if size == coreSize {
		d.Size, d.bitCount = image.Pt(int(le.Uint16(h[4:])), int(le.Uint16(h[6:]))), int(le.Uint16(h[10:]))
	} else {
		d.parseInfo(h, size)
	}
	if err := d.checkCompression(size); err != nil {
		return nil, err
	}
	if d.bitCount > 8 {
		return d, d.readMasks(h, size)
	}
	return d, d.readPalette(size, le.Uint32(h[offsetColorsUsed:]))
}

func (d *Decoder) parseInfo(h []byte, size uint32) {
	signed := func(at int) int { return int(int32(le.Uint32(h[at:]))) }
	height := signed(offsetHeight)
	d.Size, d.topDown = image.Pt(signed(offsetWidth), max(height, -height)), height < 0
	d.bitCount, d.compression = int(le.Uint16(h[offsetBitCount:])), le.Uint32(h[offsetCompression:])
	if x, y := signed(offsetResolution), signed(offsetResolution+4); x > 0 && y > 0 {
		d.Metadata.PixelsPerMetre = image.Pt(x, y)
	}
	if size == v5Size && string(h[offsetColorSpace:][:4]) == embeddedProfile {
		d.profileOffset, d.ProfileSize = fileHeaderSize+int64(le.Uint32(h[offsetProfile:])), int64(le.Uint32(h[offsetProfile+4:]))
	}
}

func (d *Decoder) checkCompression(headerSize uint32) error {
	// OS/2 gave two of Windows's numbers to other compressions. The depth tells them apart.
	switch c, n := d.compression, d.bitCount; {
	case c == bitFields && n == 1:
		return canvas.UnsupportedError("OS/2 Huffman compression")
	case c == embeddedJPEG && n == 24 && headerSize <= 64:
		return canvas.UnsupportedError("RLE24 compression")
	case c == embeddedJPEG:
		return canvas.UnsupportedError("JPEG compression")
	case c == embeddedPNG:
		return canvas.UnsupportedError("PNG compression")
	case c > alphaBitFields:
		return canvas.UnsupportedError(fmt.Sprintf("compression %d", c))
	case n == 64:
		return canvas.UnsupportedError("64 bits a pixel")
	case c == uncompressed && (n == 24 || n <= 32 && bits.OnesCount(uint(n)) == 1),
		c == rle8 && n == 8, c == rle4 && n == 4,
		(c == bitFields || c == alphaBitFields) && (n == 16 || n == 24 || n == 32):
		return nil
	}
	return fmt.Errorf("compression %d does not go with %d bits a pixel", d.compression, d.bitCount)
}

func (d *Decoder) readMasks(h []byte, size uint32) error {
	if d.compression == uncompressed {
		d.masks = [4]uint32{0xff0000, 0xff00, 0xff}
		switch {
		case d.bitCount == 16:
			d.masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
		case d.bitCount == 32 && (size == v3Size || size >= v4Size) && le.Uint32(h[offsetMasks+12:]) == 0xff000000:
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
		if err := d.in.readFull(h[max(size, infoSize):end]); err != nil {
			return err
		}
	}
	for i := range d.masks {
		mask := le.Uint32(h[offsetMasks+4*i:])
		if run := mask >> bits.TrailingZeros32(mask); run&(run+1) != 0 {
			return fmt.Errorf("its bit mask %#x has a gap", mask)
		}
		d.masks[i] = mask & uint32(uint64(1)<<d.bitCount-1)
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
	count := int64(1) << d.bitCount
	if used > 0 {
		count = min(count, int64(used))
	}
	if d.pixelOffset > 0 {
		count = min(count, (d.pixelOffset-d.in.offset)/int64(len(entry)))
	}
	if count <= 0 {
		return errors.New("it has no palette")
	}
	for range count {
		if err := d.in.readFull(entry); err != nil {
			return err
		}
		d.palette = append(d.palette, color.NRGBA{R: entry[2], G: entry[1], B: entry[0], A: 0xff})
	}
	return nil
}
