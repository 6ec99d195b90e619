// Package gif reads and writes GIF one frame at a time. It replaces image/gif, which holds all frames in memory, leaves
// compositing to its caller, ignores colour profiles, and rejects damaged files that browsers show.
//
// Start with decode.go, which composites the frames that blocks.go parses and lzw.go decompresses. still.go keeps the
// indices of a still. encode.go chooses how many colours a file gets, animate.go each frame's rectangle, disposal method and
// palette, and writer.go writes the blocks.
// format.go is the adapter that presents this codec to the table of image formats.
package gif

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"time"
)

const (
	extensionIntroducer = 0x21
	imageSeparator      = 0x2c
	endMarker           = 0x3b

	graphicControlLabel = 0xf9
	applicationLabel    = 0xff

	loopApplication    = "NETSCAPE2.0"
	profileApplication = "ICCRGBG1012"

	hasColorTable = 0x80
	isInterlaced  = 0x40

	// delayUnit is the unit of a graphic control extension's delay time.
	delayUnit = 10 * time.Millisecond
	// defaultDelay is how long players show a frame whose delay is absent, 0 or 10 ms.
	defaultDelay = 100 * time.Millisecond
)

// A disposal is a disposal method: what happens to a frame's rectangle before the next frame is drawn.
type disposal uint8

const (
	disposeNone disposal = 1 + iota
	disposeBackground
	disposePrevious
)

// A frameHeader is a frame's image descriptor, graphic control extension and colour table.
type frameHeader struct {
	rect       image.Rectangle
	colorTable []byte
	interlaced bool
	disposal   disposal
	delay      time.Duration
	// transparent is the transparent colour index, or -1 for none.
	transparent int
	minCodeSize int
}

// A parser reads the blocks of a file. After a read error it keeps the error in err and returns zeros, which end every
// loop.
type parser struct {
	r    *bufio.Reader
	err  error
	warn func(message string)
	// application, unless nil, is called for each application extension, just before its data sub-blocks.
	application func(name string)
	// comment, unless nil, is called with the first sub-block of each comment, and end after the file's end marker.
	comment func(first []byte)
	end     func()

	screen      image.Point
	globalTable []byte
	frames      int
	// pastTable means that some pixel had an index past the end of its colour table.
	pastTable bool

	buffer [3 * 256]byte
	// data is what is left of the current sub-block, and more says whether another may follow.
	data []byte
	more bool
}

func newParser(file *io.SectionReader, warn func(string)) *parser {
	p := &parser{r: bufio.NewReaderSize(io.NewSectionReader(file, 0, file.Size()), 32<<10), warn: warn}
	head := p.read(13)
	p.screen = point(head[6:])
	p.globalTable = p.colorTable(head[10])
	return p
}

func point(b []byte) image.Point {
	return image.Pt(int(binary.LittleEndian.Uint16(b)), int(binary.LittleEndian.Uint16(b[2:])))
}

// read returns n bytes, which are valid until the next call.
func (p *parser) read(n int) []byte {
	b := p.buffer[:n]
	if p.err == nil {
		if _, p.err = io.ReadFull(p.r, b); errors.Is(p.err, io.EOF) {
			p.err = io.ErrUnexpectedEOF
		}
	}
	if p.err != nil {
		clear(b)
	}
	return b
}

func (p *parser) colorTable(flags byte) []byte {
	if flags&hasColorTable == 0 {
		return nil
	}
	return append([]byte(nil), p.read(3*2<<(flags&7))...)
}

// subBlock returns the next data sub-block of the current block, or nothing at its end.
func (p *parser) subBlock() []byte {
	if !p.more {
		return nil
	}
	b := p.read(int(p.read(1)[0]))
	p.more = len(b) > 0
	return b
}

func (p *parser) endBlock() {
	for p.data = nil; p.more; {
		p.subBlock()
	}
}

// ReadByte gives the bytes of the current block.
func (p *parser) ReadByte() (byte, error) {
	if len(p.data) == 0 {
		if p.data = p.subBlock(); len(p.data) == 0 {
			return 0, io.EOF
		}
	}
	b := p.data[0]
	p.data = p.data[1:]
	return b, nil
}

// next moves to the pixels of the next frame, and returns its header. It returns io.EOF after the last frame.
func (p *parser) next() (d frameHeader, err error) {
	d.transparent, d.delay = -1, defaultDelay
	for p.endBlock(); p.err == nil; p.endBlock() {
		kind, err := p.r.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && (p.frames == 0 || d.disposal != 0):
			return d, io.ErrUnexpectedEOF
		case errors.Is(err, io.EOF):
			p.warn("the GIF has no end marker, so later frames may be missing")
			return d, io.EOF
		case err != nil:
			return d, err
		case kind == extensionIntroducer:
			p.extension(&d)
		case kind == imageSeparator:
			p.image(&d)
			return d, p.err
		case kind == 0:
			p.warn("skipped stray bytes between the GIF's blocks")
		case p.frames == 0:
			return d, fmt.Errorf("it has a block of type %#x where its picture should be", kind)
		case kind == endMarker:
			if p.end != nil {
				p.end()
			}
			return d, io.EOF
		default:
			p.warn(fmt.Sprintf("skipped unknown data after frame %d of the GIF", p.frames))
			return d, io.EOF
		}
	}
	return d, p.err
}

func (p *parser) extension(d *frameHeader) {
	label := p.read(1)[0]
	p.more = true
	switch b := p.subBlock(); {
	case label == applicationLabel && p.application != nil:
		p.application(string(b))
	case label == commentLabel && p.comment != nil:
		p.comment(b)
	case label == graphicControlLabel && len(b) >= 4:
		switch b[0] >> 2 & 7 {
		case 2:
			d.disposal = disposeBackground
		case 3, 4: // Some old writers set the wrong bit, and browsers follow them.
			d.disposal = disposePrevious
		default:
			d.disposal = disposeNone
		}
		if d.delay = time.Duration(binary.LittleEndian.Uint16(b[1:])) * delayUnit; d.delay <= delayUnit {
			d.delay = defaultDelay
		}
		if d.transparent = -1; b[0]&1 != 0 {
			d.transparent = int(b[3])
		}
	}
}

func (p *parser) image(d *frameHeader) {
	b := p.read(9)
	d.rect = image.Rectangle{Max: point(b[4:])}.Add(point(b))
	d.interlaced = b[8]&isInterlaced != 0
	if d.colorTable = p.colorTable(b[8]); d.colorTable == nil {
		d.colorTable = p.globalTable
	}
	p.frames++
	p.more = true
	d.minCodeSize = int(p.read(1)[0])
}
