package gif

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"iter"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/palette"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// ErrProfileSize reports a colour profile past the limit that Open was given.
var ErrProfileSize = errors.New("gif: the colour profile is over the limit")

// A File is a GIF whose blocks have been parsed, but whose pixels have not been decoded.
type File struct {
	Size  image.Point
	Count int
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int
	picture.Metadata
	// Erases means that a later frame may have transparency even if the first has none.
	Erases bool
	// Colors is the number of different colours in the colour tables, up to 256.
	Colors int
	// Palette is the global colour table, or nil unless every frame uses it. It has the first frame's transparent entry.
	Palette []color.NRGBA

	file *io.SectionReader
	warn func(message string)
	// textSize counts the bytes of comments and XMP.
	textSize int
}

// Open counts the frames of a file. Recoverable damage is reported to warn, both now and while decoding. A truncated file
// gives io.ErrUnexpectedEOF.
func Open(file *io.SectionReader, maxProfile int, warn func(message string)) (*File, error) {
	f := &File{Plays: 1, file: file, warn: warn}
	p := newParser(file, warn)
	p.application = func(name string) { f.readApplication(p, name, maxProfile) }
	p.comment = func(first []byte) { f.AddComment(f.readText(p, first, false, maxProfile)) }
	p.end = func() {
		trailer.Read(p.r).Warn(func(format string, args ...any) { warn(fmt.Sprintf(format, args...)) })
	}
	f.Size = p.screen
	var cleared image.Rectangle
	colors := map[[3]byte]bool{}
	for {
		d, err := p.next()
		if errors.Is(err, io.EOF) {
			return f, nil
		} else if err != nil {
			return nil, err
		}
		// As in browsers, the canvas grows to hold the first frame, and later frames are clipped to it.
		if f.Count == 0 && !d.rect.In(image.Rectangle{Max: f.Size}) {
			f.Size = image.Pt(max(f.Size.X, d.rect.Max.X), max(f.Size.Y, d.rect.Max.Y))
			warn("the GIF's canvas is smaller than its picture, and was enlarged")
		}
		if !cleared.Empty() && (d.transparent >= 0 || !cleared.In(d.rect)) {
			f.Erases = true
		}
		// Restoring brings back what had been cleared, or the empty canvas.
		switch {
		case d.disposal == disposeBackground || d.disposal == disposePrevious && f.Count == 0:
			cleared = d.rect
		case d.disposal != disposePrevious:
			cleared = image.Rectangle{}
		}
		global := bytes.Equal(d.colorTable, p.globalTable)
		if !global {
			f.Palette = nil
		} else if f.Count == 0 {
			if f.Palette = entries(d.colorTable); d.transparent >= 0 && d.transparent < len(f.Palette) {
				f.Palette[d.transparent].A = 0
			}
		}
		if f.Count == 0 || !global {
			for table := d.colorTable; len(table) > 0 && len(colors) < palette.MaxColors; table = table[3:] {
				colors[[3]byte(table)] = true
			}
		}
		f.Colors = len(colors)
		f.Count++
	}
}

func (f *File) readApplication(p *parser, name string, maxProfile int) {
	switch name {
	case loopApplication, "ANIMEXTS1.0":
		if b := p.subBlock(); len(b) >= 3 && b[0] == 1 {
			// The file counts the repeats after the first showing.
			if f.Plays = int(binary.LittleEndian.Uint16(b[1:])); f.Plays > 0 {
				f.Plays++
			}
		}
	case xmpApplication:
		f.readXMP(p, maxProfile)
	case profileApplication:
		for f.ICC = nil; p.more; {
			if f.ICC = append(f.ICC, p.subBlock()...); len(f.ICC) > maxProfile {
				p.err = ErrProfileSize
			}
		}
	}
}

// Frames composites each frame in turn on one canvas. As in browsers, that starts transparent, whatever background
// colour the file names.
func (f *File) Frames(yield func(animation.Frame, error) bool) {
	p := newParser(f.file, f.warn)
	canvas := image.NewNRGBA(image.Rectangle{Max: f.Size})
	var codes lzwReader
	// under holds what a frame draws over, if its disposal method is to restore that.
	var under savedRows
	for i := range f.Count {
		d, err := p.next()
		restores := d.disposal == disposePrevious && i > 0
		if err == nil {
			err = p.draw(canvas, d, &codes, func(row []byte) {
				if restores {
					under.save(row, len(canvas.Pix))
				}
			})
		}
		if err != nil {
			yield(animation.Frame{}, fmt.Errorf("frame %d: %w", i+1, err))
			return
		}
		if !yield(animation.Frame{Image: canvas, Delay: d.delay}, nil) || i == f.Count-1 {
			return
		}
		if restores {
			under.restore()
		} else if d.disposal >= disposeBackground {
			animation.Clear(canvas, d.rect.Intersect(canvas.Rect))
		}
	}
}

// savedRows are copies of parts of a canvas. Only rows that are drawn are saved, so a frame costs no more than it holds.
type savedRows struct {
	rows   [][]byte
	copies []byte
}

// save copies a row of a canvas that has so many bytes.
func (s *savedRows) save(row []byte, canvasSize int) {
	if s.copies == nil {
		s.copies = make([]byte, 0, canvasSize)
	}
	s.rows, s.copies = append(s.rows, row), append(s.copies, row...)
}

func (s *savedRows) restore() {
	rest := s.copies
	for _, row := range s.rows {
		rest = rest[copy(row, rest):]
	}
	s.rows, s.copies = s.rows[:0], s.copies[:0]
}

// rowsWithin yields, in the order in which they are stored, the rows of a frame that cross clipped. With each it gives the
// number of pixels outside clipped that are stored just before it.
func (d frameHeader) rowsWithin(clipped image.Rectangle) iter.Seq2[int, int64] {
	passes := [][2]int{{0, 1}}
	if d.interlaced {
		passes = [][2]int{{0, 8}, {4, 8}, {2, 4}, {1, 2}}
	}
	return func(yield func(y int, outside int64) bool) {
		var outside int64
		for _, pass := range passes {
			y, step := d.rect.Min.Y+pass[0], pass[1]
			for ; y < clipped.Max.Y; y += step {
				if !yield(y, outside) {
					return
				}
				outside = int64(d.rect.Dx() - clipped.Dx())
			}
			outside += int64(max(d.rect.Max.Y-y+step-1, 0)/step) * int64(d.rect.Dx())
		}
	}
}

func entries(table []byte) []color.NRGBA {
	colors := make([]color.NRGBA, len(table)/3)
	for i := range colors {
		colors[i] = color.NRGBA{R: table[3*i], G: table[3*i+1], B: table[3*i+2], A: 255}
	}
	return colors
}

// colors returns the colour table of a frame, all of it opaque.
func (p *parser) colors(d frameHeader) []color.NRGBA {
	if d.colorTable == nil {
		p.warn("the GIF has no colour table; black and white were used")
		return entries([]byte{0, 0, 0, 255, 255, 255})
	}
	return entries(d.colorTable)
}

// draw draws a frame, and passes each row of the canvas to before just ahead of that.
func (p *parser) draw(canvas *image.NRGBA, d frameHeader, codes *lzwReader, before func(row []byte)) error {
	clipped, colors := d.rect.Intersect(canvas.Rect), p.colors(d)
	var table [palette.MaxColors][4]byte
	for i := range table {
		table[i][3] = 255
	}
	for i, c := range colors {
		table[i] = [4]byte{c.R, c.G, c.B, 255}
	}
	return p.readRows(d, clipped, len(colors), codes, func(y int, indices []byte) {
		row := animation.Row(canvas, clipped, y)
		before(row)
		for x, index := range indices {
			if int(index) != d.transparent {
				*(*[4]byte)(row[4*x:]) = table[index]
			}
		}
	})
}

// readRows decodes the part of a frame that lies in clipped, and passes each y and its row to use. The last may be short.
func (p *parser) readRows(d frameHeader, clipped image.Rectangle, colors int, codes *lzwReader, use func(int, []byte)) error {
	if clipped.Empty() {
		return nil
	}
	if err := codes.reset(p, d.minCodeSize); err != nil {
		return err
	}
	isPastTable := func(index byte) bool { return int(index) >= colors && int(index) != d.transparent }
	indices := make([]byte, clipped.Dx())
	for y, outside := range d.rowsWithin(clipped) {
		n, err := 0, codes.skip(outside)
		if err == nil {
			n, err = codes.read(indices)
		}
		use(y, indices[:n])
		if colors < min(1<<d.minCodeSize, palette.MaxColors) && !p.pastTable && slices.ContainsFunc(indices[:n], isPastTable) {
			p.pastTable = true
			p.warn("the GIF has pixels past the end of its colour table; they were made black")
		}
		switch {
		case p.err != nil:
			return p.err
		case errors.Is(err, io.EOF):
			p.warn("a frame of the GIF has too few pixels; the rest of it was left undrawn")
			return nil
		case err != nil:
			return err
		}
	}
	return nil
}
