package imagefile

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/limit"
)

const (
	// headSize covers every signature, and the colour type of a PNG.
	headSize   = 26
	bufferSize = 64 << 10
)

// A Reader is a file whose header has been read. No memory has been taken for its pixels, so a caller can still
// refuse it by its Size.
type Reader struct {
	Format *Format
	// Size is that of the stored pixels, and is within the library's limits.
	Size image.Point
	// Frames is the length of an animation, and 1 for a still.
	Frames int

	source *source
	decode func() (*Picture, error)
}

// A NoImageError refuses unknown content, a document or a video, as opposed to an image that cannot be read.
type NoImageError string

func (e NoImageError) Error() string { return string(e) }

// NewReader tells the format of a file from its content, and reads its header. It never seeks.
func NewReader(r io.Reader) (*Reader, error) { return NewFileReader(r, nil) }

// NewFileReader is NewReader where whole, unless nil, has the same bytes. That spares keeping a copy of a file whose
// parts come in any order.
func NewFileReader(r io.Reader, whole *io.SectionReader) (*Reader, error) {
	buffered := bufio.NewReaderSize(r, bufferSize)
	peeked, err := buffered.Peek(headSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case len(peeked) == 0:
		return nil, errors.New("the file is empty")
	}
	head := string(peeked)
	const wayOut = "convert it to PNG or JPEG"
	i := slices.IndexFunc(formats, func(f *Format) bool { return f.matches(head) })
	switch {
	case i < 0:
		return nil, NoImageError(describeUnknown(buffered, wayOut))
	case formats[i] == Y4M:
		return nil, errors.New("Y4M is a video, not a still")
	case formats[i].video:
		return nil, NoImageError(formats[i].name + " cannot be read; pipe it in as Y4M, from: ffmpeg -i IN -f yuv4mpegpipe -")
	case formats[i].document:
		return nil, NoImageError(formats[i].name + " cannot be read; " + wayOut)
	case formats[i].open == nil:
		return nil, fmt.Errorf("%s cannot be read; %s", formats[i], wayOut)
	}

	file := &Reader{Format: formats[i], source: &source{r: buffered, head: head, whole: whole}}
	h, err := file.Format.open(file.source)
	if err != nil {
		return nil, file.explain(err)
	}
	if err := limit.Check(h.size.X, h.size.Y); err != nil {
		return nil, err
	}
	file.Size, file.Frames, file.decode = h.size, max(h.frames, 1), h.decode
	return file, nil
}

// Decode reads the pixels as they are stored: see [Picture.Upright]. Call it once.
func (r *Reader) Decode() (*Picture, error) {
	p, err := r.decode()
	if err != nil {
		return nil, r.explain(err)
	}
	p.Metadata.settle(r.source)
	return p, nil
}

// Warnings returns what has been mended or left out so far.
func (r *Reader) Warnings() []string { return r.source.warnings }

// explain goes by what happened to the stream, since decoders report running dry in many ways.
func (r *Reader) explain(err error) error {
	var refused refusal
	switch {
	case errors.As(err, &refused):
		return refused
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(r.source.err, io.EOF):
		return fmt.Errorf("the %s is truncated; get a whole copy", r.Format)
	case r.source.err != nil:
		return r.source.err
	}
	return fmt.Errorf("the %s is damaged, or of a kind that cannot be read: %w", r.Format, err)
}
