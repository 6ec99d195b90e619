// Package webp reads and writes WebP, with its metadata and animation.
//
// golang.org/x/image decodes the bitstreams. It supports neither animation nor metadata, returns lossy pixels in a limited
// range that image.YCbCr misreads, and does not encode. Bindings of libwebp need cgo, or load a system library at
// start-up.
//
// Start with open.go, which parses the container with the chunks of riff.go. decode.go decodes and composites frames,
// within the limit of groups.go. encode.go writes the container around the bitstreams of the packages lossy (VP8) and
// lossless (VP8L).
// format.go is the adapter that presents this codec to the table of image formats.
//
// # Limits
//
// A lossless frame may have 500 groups of prefix codes, plus one for each 200 of its bytes, and never over 2,600.
package webp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// MaxSide is the largest width or height, in pixels.
const MaxSide = 1<<14 - 1

// The flags of a VP8X chunk.
const (
	hasAnimation = 0x02
	hasXMP       = 0x04
	hasEXIF      = 0x08
	hasAlpha     = 0x10
	hasProfile   = 0x20
)

// The flags of an ANMF chunk.
const (
	disposeBackground = 0x01
	noBlend           = 0x02
)

const (
	chunkHeaderSize = 8
	frameHeaderSize = 16
)

// Metadata is what a file holds besides pixels.
type Metadata = picture.Metadata

// holds is the metadata that WebP can store.
const holds = picture.HoldsICC | picture.HoldsEXIF | picture.HoldsXMP

// A chunk is a RIFF chunk: its FourCC, and the range of the file that holds its payload.
type chunk struct {
	name       string
	file       io.ReaderAt
	start, end int64
}

func (c chunk) size() int64 { return c.end - c.start }

// read returns the first n bytes.
func (c chunk) read(n int64) ([]byte, error) {
	if n > c.size() {
		return nil, fmt.Errorf("its %q chunk is too short", c.name)
	}
	b := make([]byte, n)
	if got, err := c.file.ReadAt(b, c.start); got < len(b) {
		if errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
		return nil, err
	}
	return b, nil
}

// withHeader returns the chunk with its header, and the byte that pads it.
func (c chunk) withHeader() io.Reader {
	return io.MultiReader(
		io.NewSectionReader(c.file, c.start-chunkHeaderSize, chunkHeaderSize+c.size()), bytes.NewReader(make([]byte, c.size()&1)))
}

// children yields the chunks inside c. One that runs past its end comes with io.ErrUnexpectedEOF.
func (c chunk) children(yield func(chunk, error) bool) {
	for c.size() >= chunkHeaderSize {
		b, err := c.read(chunkHeaderSize)
		if err != nil {
			yield(chunk{}, err)
			return
		}
		child := chunk{name: string(b[:4]), file: c.file, start: c.start + chunkHeaderSize}
		if child.end = child.start + int64(binary.LittleEndian.Uint32(b[4:])); child.end > c.end {
			err = io.ErrUnexpectedEOF
		}
		if !yield(child, err) {
			return
		}
		c.start = child.end + child.size()&1
	}
}

func uint24(b []byte) int { return int(b[0]) | int(b[1])<<8 | int(b[2])<<16 }

func append24(b []byte, values ...int) []byte {
	for _, v := range values {
		b = append(b, byte(v), byte(v>>8), byte(v>>16))
	}
	return b
}

// buffers is a list of byte slices that are written in order. They are never concatenated, which would copy them.
type buffers [][]byte

func (p buffers) size() (n int64) {
	for _, b := range p {
		n += int64(len(b))
	}
	return n
}

func chunkHeader(name string, size int64) []byte {
	return binary.LittleEndian.AppendUint32([]byte(name), uint32(size))
}

func newChunk(name string, content ...[]byte) buffers {
	size := buffers(content).size()
	return slices.Concat(buffers{chunkHeader(name, size)}, content, buffers{make([]byte, size&1)})
}

func extendedHeader(flags byte, size image.Point) buffers {
	return newChunk("VP8X", append24([]byte{flags, 0, 0, 0}, size.X-1, size.Y-1))
}
