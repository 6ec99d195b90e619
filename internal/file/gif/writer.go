package gif

import (
	"bufio"
	"compress/lzw"
	"encoding/binary"
	"image"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/palette"
)

// MaxSide is the largest width or height, in pixels.
const MaxSide = math.MaxUint16

// A writer writes blocks. Its bufio.Writer keeps the first error, so only the end of a frame needs to check.
type writer struct {
	w    *bufio.Writer
	size image.Point
	// writeExtensions writes the application extensions. It is deferred until the first frame, because that frame's
	// palette is the global colour table, which precedes them.
	writeExtensions func()
	globalTable     palette.Palette
	codes           lzw.Writer
	pending         []byte
}

func newWriter(to io.Writer, size image.Point, plays int, icc []byte) *writer {
	w := &writer{w: bufio.NewWriterSize(to, 64<<10), size: size}
	w.writeExtensions = func() {
		if plays != 1 {
			repeats := min(max(plays-1, 0), math.MaxUint16)
			w.application(loopApplication, []byte{1, byte(repeats), byte(repeats >> 8)})
		}
		if len(icc) > 0 {
			w.application(profileApplication, icc)
		}
	}
	return w
}

func (w *writer) put(b ...byte) { _, _ = w.w.Write(b) }

func (w *writer) point(p image.Point) {
	w.put(binary.LittleEndian.AppendUint32(nil, uint32(p.X)|uint32(p.Y)<<16)...)
}

// Write splits data into sub-blocks.
func (w *writer) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := min(len(rest), math.MaxUint8-len(w.pending))
		if w.pending, rest = append(w.pending, rest[:n]...), rest[n:]; len(w.pending) == math.MaxUint8 {
			w.subBlock()
		}
	}
	return len(data), nil
}

func (w *writer) subBlock() {
	w.put(byte(len(w.pending)))
	w.put(w.pending...)
	w.pending = w.pending[:0]
}

func (w *writer) endBlock() {
	if len(w.pending) > 0 {
		w.subBlock()
	}
	w.put(0)
}

func (w *writer) application(name string, data []byte) {
	w.put(extensionIntroducer, applicationLabel, byte(len(name)))
	w.put([]byte(name)...)
	_, _ = w.Write(data)
	w.endBlock()
}

// indexBits returns the bits in an index.
func indexBits(p palette.Palette) int { return bits.Len(uint(max(len(p.Colors), 2) - 1)) }

func (w *writer) colorTable(p palette.Palette) {
	table := make([]byte, 3<<indexBits(p))
	for i, c := range p.Colors {
		table[3*i], table[3*i+1], table[3*i+2] = c.R, c.G, c.B
	}
	w.put(table...)
}

// A subframe is a frame as it is stored: a rectangle of the canvas, with its palette and control fields.
type subframe struct {
	rect     image.Rectangle
	disposal disposal
	delay    int
	palette  palette.Palette
	dither   bool
	// row returns the pixels of a row of rect.
	row func(y int) []byte
}

func (w *writer) writeFrame(p subframe) error {
	var transparent, index byte
	if p.palette.Transparent {
		transparent, index = 1, byte(len(p.palette.Colors)-1)
	}
	if w.writeExtensions != nil {
		const eightBitPrimaries = 0x70
		w.put([]byte("GIF89a")...)
		w.point(w.size)
		w.put(hasColorTable|eightBitPrimaries|byte(indexBits(p.palette)-1), index, 0)
		w.colorTable(p.palette)
		w.writeExtensions()
		w.writeExtensions, w.globalTable = nil, p.palette
	}
	w.put(extensionIntroducer, graphicControlLabel, 4)
	w.put(byte(p.disposal)<<2|transparent, byte(p.delay), byte(p.delay>>8), index, 0)
	w.put(imageSeparator)
	w.point(p.rect.Min)
	w.point(p.rect.Size())
	if slices.Equal(p.palette.Colors, w.globalTable.Colors) {
		w.put(0)
	} else {
		w.put(hasColorTable | byte(indexBits(p.palette)-1))
		w.colorTable(p.palette)
	}

	minCodeSize := max(indexBits(p.palette), 2)
	w.put(byte(minCodeSize))
	w.codes.Reset(w, lzw.LSB, minCodeSize)
	mapper := palette.NewMapper(p.palette, p.dither)
	indices := make([]byte, p.rect.Dx())
	for y := p.rect.Min.Y; y < p.rect.Max.Y; y++ {
		mapper.Row(indices, p.row(y))
		if _, err := w.codes.Write(indices); err != nil {
			return err
		}
	}
	if err := w.codes.Close(); err != nil {
		return err
	}
	w.endBlock()
	return w.w.Flush()
}

func (w *writer) close() error {
	w.put(trailer)
	return w.w.Flush()
}
