// Package png reads and writes PNG and APNG.
//
// It replaces image/png, which supports neither metadata nor animation, rejects files that every viewer shows, cannot
// write grey with alpha, and takes seconds to encode a 4K photo. Deflate itself comes from klauspost/compress.
//
// Start with decode.go or encode.go. The files are:
//
//   - png.go: the IHDR header and the types that both directions share.
//   - chunk.go, metadata.go and text.go: chunk framing, and the ancillary chunks that are kept.
//   - decode.go: chunk order. It calls rows.go to inflate and deinterlace, unfilter.go to undo the row filters, and
//     expand.go to convert samples to the pixels of canvas.go.
//   - palette.go: stills that keep their indices. apple.go: the CgBI variant of iOS apps.
//   - animation.go: APNG frame control and compositing.
//   - encode.go: compression of bands of rows in parallel. band.go compresses one band, with the row filters of filter.go
//     and at a deflate level that estimate.go helps to choose.
//   - format.go: the adapter that presents this codec to the table of image formats. stream.go is its part for a
//     still that is read or written in bands.
package png

import (
	"encoding/binary"
	"fmt"
	"image"
	"slices"
)

// Signature starts every file.
const Signature = "\x89PNG\r\n\x1a\n"

var be = binary.BigEndian

// maxInt is the largest value of a PNG four-byte integer.
const maxInt = 1<<31 - 1

// A Layout is the channels and depth of a file.
type Layout struct {
	Color, Alpha bool
	// Wide means 16 bits to a sample. Otherwise there are 8, or fewer that are scaled to 8.
	Wide bool
}

// The bits of a colour type.
const (
	paletteBit = 1
	colorBit   = 2
	alphaBit   = 4
)

// A header is the content of IHDR.
type header struct {
	size       image.Point
	depth      int
	colorType  byte
	interlaced bool
}

const headerSize = 13

func parseHeader(data []byte) (header, error) {
	width, height := be.Uint32(data), be.Uint32(data[4:])
	h := header{size: image.Pt(int(width), int(height)), depth: int(data[8]), colorType: data[9], interlaced: data[12] == 1}
	var depths []int
	switch h.colorType {
	case 0:
		depths = []int{1, 2, 4, 8, 16}
	case colorBit | paletteBit:
		depths = []int{1, 2, 4, 8}
	case colorBit, alphaBit, colorBit | alphaBit:
		depths = []int{8, 16}
	}
	switch {
	case width == 0 || height == 0 || max(width, height) > maxInt:
		return h, fmt.Errorf("its size is %dx%d", width, height)
	case !slices.Contains(depths, h.depth):
		return h, fmt.Errorf("there is no colour type %d of %d bits", h.colorType, h.depth)
	case data[10] != 0 || data[11] != 0 || data[12] > 1:
		return h, fmt.Errorf("there is no compression %d with filtering %d and interlacing %d", data[10], data[11], data[12])
	}
	return h, nil
}

func headerOf(size image.Point, l Layout) header {
	h := header{size: size, depth: 8}
	if l.Color {
		h.colorType |= colorBit
	}
	if l.Alpha {
		h.colorType |= alphaBit
	}
	if l.Wide {
		h.depth = 16
	}
	return h
}

// bytes returns the data of the IHDR chunk. The interlace method is always 0, since the encoder never interlaces.
func (h header) bytes() []byte {
	return append(appendInts(nil, h.size.X, h.size.Y), byte(h.depth), h.colorType, 0, 0, 0)
}

// sparse reports whether well-compressed pixels would cost much memory: where they cannot be read in bands, or a band is vast.
func (d *Decoder) sparse() bool {
	return d.interlaced || d.Frames > 0 || max(d.size.X, d.size.Y) > 1<<17
}

// minBytes bounds the time that a small file can take. Deflate reaches 1,032 to 1, so only under 8 bits a pixel can be over it.
func (h header) minBytes() int64 {
	const freePixels, pixelsPerByte = 1 << 27, 2000
	return (int64(h.size.X)*int64(h.size.Y) - freePixels) / pixelsPerByte
}

func (h header) has(bit byte) bool { return h.colorType&bit != 0 }

func (h header) channels() int {
	n := 1
	if h.has(colorBit) && !h.has(paletteBit) {
		n = 3
	}
	if h.has(alphaBit) {
		n++
	}
	return n
}

// rowSize returns the bytes in a stored row, without the byte that names its filter.
func (h header) rowSize(width int) int { return (width*h.channels()*h.depth + 7) / 8 }

// bpp returns the bytes per pixel, rounded up to 1. It is the distance to the left neighbour in a row filter.
func (h header) bpp() int { return h.rowSize(1) }

func appendInts(data []byte, values ...int) []byte {
	for _, v := range values {
		data = be.AppendUint32(data, uint32(v))
	}
	return data
}
