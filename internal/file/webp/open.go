package webp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"time"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// ErrMetadataSize reports a profile or an EXIF block past the limit that Open was given.
var ErrMetadataSize = errors.New("webp: metadata is over the limit")

// A File is a WebP whose chunks have been parsed, but whose pixels have not been decoded.
type File struct {
	Metadata
	Size  image.Point
	Count int
	// Plays is how many times the frames are shown in all, or 0 for no end.
	Plays int
	// Erases means that a later frame may have transparency even if the first has none.
	Erases bool

	body     chunk
	animated bool
	// lossy means that some frame is.
	lossy bool
	// framePixels is the area of all the frames of an animation, as they are stored. The first counts twice, since it is
	// also decoded on its own.
	framePixels int64
	still       frame
	// disposed is the rectangle that the last counted frame disposes to the background.
	disposed image.Rectangle
}

// A frame is the chunks that hold one image, and its position, delay and ANMF flags.
type frame struct {
	rect         image.Rectangle
	delay        time.Duration
	flags        byte
	alpha, color chunk
	hasAlpha     bool
}

func (fr *frame) isLossy() bool { return fr.color.name == "VP8 " }

// Open counts the frames of a file. Recoverable damage is reported to warn. A file that is truncated before the end of its
// pixels gives io.ErrUnexpectedEOF.
func Open(file *io.SectionReader, maxMetadata int, warn func(message string)) (*File, error) {
	const riffHeaderSize = 12
	b, err := chunk{file: file, end: riffHeaderSize}.read(riffHeaderSize)
	if err != nil {
		return nil, err
	}
	end := chunkHeaderSize + int64(binary.LittleEndian.Uint32(b[4:]))
	f := &File{body: chunk{file: file, start: riffHeaderSize, end: min(end, file.Size())}}
	// framesEnded means that a chunk has been met that comes after all frames.
	truncated, framesEnded := end > file.Size()+1, false
	for c, err := range f.body.children {
		framesEnded = f.Count > 0 && (c.name == "EXIF" || c.name == "XMP ")
		if errors.Is(err, io.ErrUnexpectedEOF) {
			truncated = true
			break
		}
		if err == nil {
			err = f.add(c, int64(maxMetadata))
		}
		if err != nil {
			return nil, err
		}
	}
	switch {
	case truncated && (f.Count == 0 || f.animated && !framesEnded):
		return nil, io.ErrUnexpectedEOF
	case f.Count == 0:
		return nil, errors.New("it has no picture")
	case truncated:
		warn("the WebP is cut off after its pixels, so metadata may be missing")
	}
	return f, nil
}

func (f *File) add(c chunk, maxMetadata int64) (err error) {
	var b []byte
	switch {
	case c.name == "VP8X" && f.Size == image.Point{}:
		if b, err = c.read(10); err == nil {
			f.animated, f.Size = b[0]&hasAnimation != 0, image.Pt(uint24(b[4:])+1, uint24(b[7:])+1)
		}
	case c.name == "ANIM":
		if b, err = c.read(6); err == nil {
			f.Plays = int(binary.LittleEndian.Uint16(b[4:]))
		}
	case (c.name == "ICCP" || c.name == "EXIF") && c.size() > maxMetadata:
		return ErrMetadataSize
	case c.name == "ICCP" && f.ICC == nil:
		f.ICC, err = c.read(c.size())
	case c.name == "EXIF" && f.EXIF == nil:
		b, err = c.read(c.size())
		f.EXIF = bytes.TrimPrefix(b, []byte("Exif\x00\x00")) // Some writers keep JPEG's prefix.
	case c.name == "XMP " && c.size() > maxMetadata:
		f.Drop(picture.TextOverLimit)
	case c.name == "XMP " && f.XMP == nil:
		f.XMP, err = c.read(c.size())
	case c.name == "C2PA":
		f.Drop(picture.CredentialsDropped)
	case c.name == "ANMF" && f.animated:
		return f.countFrame(c)
	case !f.animated && f.Count == 0:
		if err = f.still.add(c); f.still.color.file != nil {
			f.Size, f.Count, f.lossy = f.still.rect.Size(), 1, f.still.isLossy()
		}
	}
	return err
}

func (f *File) countFrame(c chunk) error {
	fr, err := f.readFrame(c)
	if err != nil {
		return err
	}
	if fr.hasAlpha && (fr.flags&noBlend != 0 || !f.disposed.Empty()) || !f.disposed.In(fr.rect) {
		f.Erases = true
	}
	if f.disposed = (image.Rectangle{}); fr.flags&disposeBackground != 0 {
		f.disposed = fr.rect
	}
	f.lossy = f.lossy || fr.isLossy()
	pixels := int64(fr.rect.Dx() * fr.rect.Dy())
	if f.framePixels += pixels; f.Count == 0 {
		f.framePixels += pixels
	}
	f.Count++
	return nil
}

func (f *File) readFrame(c chunk) (fr frame, err error) {
	b, err := c.read(frameHeaderSize)
	if err != nil {
		return fr, err
	}
	fr.delay, fr.flags = time.Duration(uint24(b[12:]))*time.Millisecond, b[15]
	c.start += frameHeaderSize
	for child, err := range c.children {
		if err != nil || fr.add(child) != nil {
			break
		}
		if fr.color.file != nil {
			if fr.rect = fr.rect.Add(image.Pt(uint24(b), uint24(b[3:])).Mul(2)); !fr.rect.In(image.Rectangle{Max: f.Size}) {
				return fr, errors.New("a frame lies outside its canvas")
			}
			return fr, nil
		}
	}
	return fr, errors.New("a frame has no picture")
}

// add records an ALPH, VP8 or VP8L chunk. It takes the frame's size from the bitstream, as that is what a decoder
// allocates.
func (fr *frame) add(c chunk) error {
	switch c.name {
	case "ALPH":
		fr.alpha, fr.hasAlpha = c, true
		return nil
	case "VP8 ":
		b, err := c.read(10)
		if err != nil {
			return err
		}
		if b[0]&1 == 0 && string(b[3:6]) == "\x9d\x01\x2a" {
			v := binary.LittleEndian.Uint32(b[6:])
			fr.rect.Max = image.Pt(int(v&MaxSide), int(v>>16&MaxSide))
		}
	case "VP8L":
		b, err := c.read(5)
		if err != nil {
			return err
		}
		if v := binary.LittleEndian.Uint32(b[1:]); b[0] == 0x2f {
			fr.rect.Max = image.Pt(int(v&MaxSide)+1, int(v>>14&MaxSide)+1)
			fr.alpha, fr.hasAlpha = chunk{}, v>>28&1 != 0
		}
	default:
		return nil
	}
	if fr.rect.Empty() {
		return fmt.Errorf("its %q chunk has no valid header", c.name)
	}
	fr.color = c
	return nil
}
