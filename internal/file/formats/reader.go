package formats

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/limit"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Reader is a file whose header has been read. No memory has been allocated for its pixels, so a caller can still
// refuse it by its Size.
type Reader struct {
	Format *Format
	// Size is that of the stored pixels, and is within the library's limits.
	Size image.Point
	// Frames is the length of an animation, and 1 for a still.
	Frames int

	source *picture.Source
	decode func() (*picture.Picture, error)
}

// A NoImageError reports unknown content, a document or a video, as opposed to an image that cannot be read.
type NoImageError string

func (e NoImageError) Error() string { return string(e) }

// NewReader detects the format of a file from its content, and reads its header. It never seeks.
func NewReader(r io.Reader) (*Reader, error) { return NewFileReader(r, nil) }

// NewFileReader is NewReader where whole, unless nil, has the same bytes. That avoids buffering a file whose
// decoder needs random access.
func NewFileReader(r io.Reader, whole *io.SectionReader) (*Reader, error) {
	buffered := bufio.NewReaderSize(r, picture.BufferSize)
	peeked, err := buffered.Peek(picture.HeadSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(peeked) == 0:
		return nil, errors.New("the file is empty")
	}
	head := string(peeked)
	i := slices.IndexFunc(table, func(f *Format) bool { return f.codec.Match(head) })
	if i < 0 {
		return nil, NoImageError(describeUnknown(buffered))
	}
	format := table[i]
	switch format.kind {
	case kindVideo:
		return nil, fmt.Errorf("%s is a video, not a still", format)
	case kindUnsupportedVideo:
		return nil, NoImageError(format.name + " cannot be read; pipe it in as Y4M, from: ffmpeg -i IN -f yuv4mpegpipe -")
	case kindUnsupportedDocument:
		return nil, NoImageError(format.name + " cannot be read; " + convertHint)
	case kindStill, kindReadOnly, kindUnsupportedImage: // The codec decides.
	}

	file := &Reader{Format: format, source: picture.NewSource(buffered, head, whole)}
	h, err := format.codec.Open(file.source)
	if err != nil {
		return nil, file.explain(err)
	}
	if err := limit.Check(h.Size.X, h.Size.Y); err != nil {
		return nil, err
	}
	file.Size, file.Frames, file.decode = h.Size, max(h.Frames, 1), h.Decode
	if h.Stream != nil {
		file.decode = func() (*picture.Picture, error) {
			s, err := h.Stream()
			if err != nil {
				return nil, err
			}
			p, err := s.ReadAll()
			if err == nil {
				p.Image = picture.AsOpaque(p.Image)
			}
			return p, err
		}
	}
	return file, nil
}

// Decode reads the pixels as they are stored: see [picture.Picture.Upright]. Call it once.
func (r *Reader) Decode() (*picture.Picture, error) {
	p, err := r.decode()
	if err != nil {
		return nil, r.explain(err)
	}
	p.Metadata.Sanitize(r.source)
	return p, nil
}

// Warnings returns what has been repaired or skipped so far.
func (r *Reader) Warnings() []string { return r.source.Warnings() }

// explain turns a decoder's error into one for the user. It checks the state of the stream, since decoders report an
// unexpected end of file in many ways.
func (r *Reader) explain(err error) error {
	var refused picture.RefusalError
	switch {
	case errors.As(err, &refused):
		return refused
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(r.source.Err(), io.EOF):
		return fmt.Errorf("the %s is truncated; get a whole copy", r.Format)
	case r.source.Err() != nil:
		return r.source.Err()
	}
	return fmt.Errorf("the %s is damaged, or of a kind that cannot be read: %w", r.Format, err)
}
