package png

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// A Decoder is a file that has been read up to its pixels.
type Decoder struct {
	Size image.Point
	// Frames is the frame count that acTL declares, which is an upper bound. It is 0 for a still image.
	Frames int

	header
	chunks      chunkReader
	maxMetadata int
	warn        func(format string, args ...any)
	// canceled returns an error once decoding should stop.
	canceled func() error
	// err is an error that Open met and Decode will return. It is deferred so that a caller can first reject the file by
	// its size.
	err error

	palette, transparency []byte
	metadata              metadataReader
	plays                 int
	frames                []frame
	sequence              frameSequence
	// seenIDAT is set from the first IDAT on.
	seenIDAT bool
	// apple marks the variant that apple.go describes.
	apple bool
}

// A File is the result of decoding.
type File struct {
	// Image is an NRGBA or NRGBA64 if Layout has Alpha, and otherwise a Gray, Gray16, RGBA or RGBA64.
	// A still with a palette is a Paletted. Of an animation it is the first frame.
	Image    image.Image
	Layout   Layout
	Metadata Metadata
	// Animation is nil for a still.
	Animation *Animation
}

// Open reads the chunks before the pixels. A profile or EXIF block of more than maxMetadata bytes gives a LimitError, and
// a truncated file gives io.ErrUnexpectedEOF. Damage that leaves the pixels intact is reported to warn.
func Open(r io.Reader, maxMetadata int, warn func(format string, args ...any)) (*Decoder, error) {
	var signature [len(Signature)]byte
	if _, err := io.ReadFull(r, signature[:]); err != nil {
		return nil, noEOF(err)
	}
	if string(signature[:]) != Signature {
		return nil, errors.New("its signature is altered, as by a transfer in text mode")
	}
	d := &Decoder{chunks: chunkReader{r: r}, maxMetadata: maxMetadata, warn: warn, canceled: func() error { return nil }}
	if err := d.chunks.next(); err != nil {
		return nil, err
	}
	if d.apple = d.chunks.name == appleChunk; d.apple {
		if err := d.chunks.finish(); err != nil {
			return nil, err
		}
		if err := d.chunks.next(); err != nil {
			return nil, err
		}
	}
	if d.chunks.name != "IHDR" || d.chunks.remaining != headerSize {
		return nil, errors.New("its first chunk is not a valid IHDR")
	}
	data, err := d.chunks.appendTo(nil)
	if err != nil {
		return nil, err
	}
	if d.header, err = parseHeader(data); err != nil {
		return nil, err
	}
	d.Size = d.size
	d.err = d.advance()
	d.seenIDAT = true
	return d, nil
}

// advance reads chunks until it has started an IDAT or IEND.
func (d *Decoder) advance() error {
	for c := &d.chunks; ; {
		if err := c.next(); err != nil || c.name == "IDAT" || c.name == "IEND" {
			return err
		}
		var err error
		switch {
		case c.name == "PLTE" && d.has(paletteBit) && d.palette == nil:
			if d.palette, err = c.readSized(3, 3*256); errors.Is(err, errMalformed) {
				return errors.New("its palette has an impossible length")
			}
			if err != nil {
				return err
			}
		case c.name == "fcTL" && d.Frames > 0, c.name == "fdAT" && d.Frames > 0:
			if err := d.readFrameChunk(); err != nil {
				return err
			}
		case c.critical() && c.name != "PLTE" && !d.seenIDAT:
			return fmt.Errorf("it has a critical chunk, %s, that is unknown or out of place", c.name)
		default:
			if err := d.readAncillary(); err != nil {
				return err
			}
		}
	}
}

func (d *Decoder) readAncillary() error {
	var err error
	switch c := &d.chunks; {
	case c.name == "tRNS":
		err = d.readTransparency()
	case c.name == "acTL" && !d.seenIDAT && d.Frames == 0:
		err = d.readAnimationControl()
	default:
		err = d.metadata.read(c, d.maxMetadata)
	}
	switch {
	case errors.As(err, new(crcError)):
		d.warn("%v, and is ignored", err)
	case errors.Is(err, errMalformed):
		d.warn("its %s chunk is invalid, and is ignored", d.chunks.name)
	default:
		return err
	}
	return nil
}

func (d *Decoder) readTransparency() error {
	minSize, maxSize := 2*d.channels(), 2*d.channels()
	if d.has(paletteBit) {
		minSize, maxSize = 0, 256
	}
	data, err := d.chunks.readSized(minSize, maxSize)
	switch {
	case err != nil:
		return err
	case d.has(alphaBit) || d.seenIDAT:
		return errMalformed
	}
	d.transparency = data
	return nil
}

// An idatReader reads the data of consecutive IDAT chunks as one stream.
type idatReader struct {
	d *Decoder
	// end is the reason why no IDAT follows the last complete one. It is io.EOF at IEND.
	end error
	// err is an error inside an IDAT chunk.
	err error
}

func (s *idatReader) Read(p []byte) (int, error) {
	c := &s.d.chunks
	for s.err == nil && s.end == nil && c.remaining == 0 {
		if s.err = c.finish(); s.err != nil {
			break
		}
		if s.end = s.d.advance(); s.end == nil && c.name == "IEND" {
			s.end = io.EOF
		}
	}
	switch {
	case s.err != nil:
		return 0, s.err
	case s.end != nil:
		return 0, s.end
	}
	var n int
	n, s.err = c.Read(p)
	return n, s.err
}

// checkStart reports what is wrong with the chunks before the pixels.
func (d *Decoder) checkStart() error {
	switch {
	case d.err != nil:
		return d.err
	case d.chunks.name == "IEND":
		return errors.New("it has no IDAT chunk, and so no pixels")
	case d.has(paletteBit) && d.palette == nil:
		return errors.New("it has no palette")
	}
	return nil
}

// Decode reads the rest of the file. Call it once.
func (d *Decoder) Decode() (*File, error) {
	if err := d.checkStart(); err != nil {
		return nil, err
	}
	stream := &idatReader{d: d}
	read := d.readStill
	if d.Frames > 0 {
		read = d.readAnimation
	}
	file, err := read(stream)
	if err != nil {
		return nil, err
	}
	if err := d.readEnd(stream); err != nil {
		return nil, err
	}
	file.Metadata = d.metadata.Metadata
	return file, nil
}

func (d *Decoder) readStill(data io.Reader) (*File, error) {
	e := d.newStillExpander()
	c := e.newCanvas(d.size)
	if err := d.readPixels(c, data, e); err != nil {
		return nil, err
	}
	m := c.image()
	if indexed, ok := m.(*image.Paletted); ok && e.indexOutOfRange {
		picture.CoverIndices(indexed)
	}
	return &File{Image: m, Layout: e.layout}, nil
}

// readEnd reads and checks what follows the last pixel.
func (d *Decoder) readEnd(s *idatReader) error {
	_, _ = io.Copy(io.Discard, s) // s keeps the error
	switch {
	case s.err != nil:
		return s.err
	case errors.Is(s.end, io.ErrUnexpectedEOF), errors.Is(s.end, errNoChunk):
		d.warn("its end marker is missing, but the pixels are whole")
	case !errors.Is(s.end, io.EOF):
		return s.end
	case d.chunks.finish() != nil:
		d.warn("its end marker is damaged, but the pixels are whole")
	default:
		after := trailer.Read(d.chunks.r)
		if after.Warn(d.warn); after.Unknown {
			d.warn("surplus data after its end marker is ignored")
		}
	}
	return nil
}
