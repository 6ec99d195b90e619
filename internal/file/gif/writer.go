package gif

import (
	"bufio"
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"image/color"
	"io"
	"math"
	"math/bits"
	"slices"
)

// MaxSide is the largest width or height, in pixels.
const MaxSide = math.MaxUint16

// A writer writes blocks. Its bufio.Writer keeps the first error, so only the end of a frame needs to check.
type writer struct {
	w     *bufio.Writer
	size  image.Point
	plays int
	opts  Options
	// globalTable is the first frame's colours, unless it is set before that frame is written.
	globalTable []color.NRGBA
	started     bool
	codes       lzw.Writer
	pending     []byte
	// candidates hold two encodings of one frame.
	candidates [2]bytes.Buffer
}

func newWriter(to io.Writer, size image.Point, plays int, opts Options) *writer {
	return &writer{w: bufio.NewWriterSize(to, 64<<10), size: size, plays: plays, opts: opts}
}

// writeStill writes a file of one frame, whose indices row returns.
func writeStill(to io.Writer, size image.Point, colors []color.NRGBA, opts Options, row func(y int) []byte) error {
	w := newWriter(to, size, 1, opts)
	f := subframe{rect: image.Rectangle{Max: size}, colors: colors, transparent: transparentIndex(colors)}
	if err := w.writeFrame(f, row); err != nil {
		return err
	}
	return w.close()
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
func indexBits(colors []color.NRGBA) int { return bits.Len(uint(max(len(colors), 2) - 1)) }

func minCodeSize(colors []color.NRGBA) int { return max(indexBits(colors), 2) }

// transparentIndex returns the index of the transparent colour, or -1 for none.
func transparentIndex(colors []color.NRGBA) int {
	return slices.IndexFunc(colors, func(c color.NRGBA) bool { return c.A == 0 })
}

func (w *writer) colorTable(colors []color.NRGBA) {
	table := make([]byte, 3<<indexBits(colors))
	for i, c := range colors {
		table[3*i], table[3*i+1], table[3*i+2] = c.R, c.G, c.B
	}
	w.put(table...)
}

// A subframe is a frame as it is stored: a rectangle of the canvas, with its colour table and control fields.
type subframe struct {
	rect     image.Rectangle
	disposal disposal
	delay    int
	colors   []color.NRGBA
	// transparent is the transparent colour index, or -1 for none.
	transparent int
}

// writeHeader writes all that precedes the first frame.
func (w *writer) writeHeader(first subframe) {
	if w.globalTable == nil {
		w.globalTable = first.colors
	}
	const eightBitPrimaries = 0x70
	w.put([]byte("GIF89a")...)
	w.point(w.size)
	w.put(hasColorTable|eightBitPrimaries|byte(indexBits(w.globalTable)-1), byte(max(transparentIndex(w.globalTable), 0)), 0)
	w.colorTable(w.globalTable)
	if w.plays != 1 {
		repeats := min(max(w.plays-1, 0), math.MaxUint16)
		w.application(loopApplication, []byte{1, byte(repeats), byte(repeats >> 8)})
	}
	if len(w.opts.ICC) > 0 {
		w.application(profileApplication, w.opts.ICC)
	}
	w.writeText()
}

// startFrame writes all that precedes a frame's codes.
func (w *writer) startFrame(f subframe) {
	if !w.started {
		w.writeHeader(f)
		w.started = true
	}
	flags := byte(f.disposal) << 2
	if f.transparent >= 0 {
		flags |= 1
	}
	if flags != 0 {
		w.put(extensionIntroducer, graphicControlLabel, 4, flags, byte(f.delay), byte(f.delay>>8), byte(max(f.transparent, 0)), 0)
	}
	w.put(imageSeparator)
	w.point(f.rect.Min)
	w.point(f.rect.Size())
	if slices.Equal(f.colors, w.globalTable) {
		w.put(0)
	} else {
		w.put(hasColorTable | byte(indexBits(f.colors)-1))
		w.colorTable(f.colors)
	}
	w.put(byte(minCodeSize(f.colors)))
}

func (w *writer) endFrame() error {
	w.endBlock()
	return w.w.Flush()
}

// compress writes the codes of the indices that row returns for each row of the frame.
func (w *writer) compress(to io.Writer, f subframe, row func(y int) []byte) error {
	w.codes.Reset(to, lzw.LSB, minCodeSize(f.colors))
	for y := f.rect.Min.Y; y < f.rect.Max.Y; y++ {
		if err := w.opts.canceled(); err != nil {
			return err
		}
		if _, err := w.codes.Write(row(y)); err != nil {
			return err
		}
	}
	return w.codes.Close()
}

func (w *writer) writeFrame(f subframe, row func(y int) []byte) error {
	w.startFrame(f)
	if err := w.compress(w, f, row); err != nil {
		return err
	}
	return w.endFrame()
}

// writeSmaller writes a frame with whichever of two equivalent sets of rows compresses better.
func (w *writer) writeSmaller(f subframe, first, second func(y int) []byte) error {
	best := &w.candidates[0]
	for i, row := range []func(int) []byte{first, second} {
		codes := &w.candidates[i]
		codes.Reset()
		if err := w.compress(codes, f, row); err != nil {
			return err
		}
		if codes.Len() < best.Len() {
			best = codes
		}
	}
	w.startFrame(f)
	_, _ = w.Write(best.Bytes())
	return w.endFrame()
}

func (w *writer) close() error {
	w.put(endMarker)
	return w.w.Flush()
}
