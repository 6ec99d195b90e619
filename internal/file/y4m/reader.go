package y4m

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

const (
	frameMarker = "FRAME"
	// maxLine bounds the header, and the line before each frame.
	maxLine = 4096
)

var (
	errTruncated = errors.New("is cut off")
	errLongLine  = fmt.Errorf("has tags of over the limit of %d bytes", maxLine)
)

// A Frame is one picture of a stream. Make one with [Header.NewFrame], and reuse it.
type Frame struct {
	// Image holds samples of over 8 bits in the high bits of 16.
	Image *pixel.Planar
	// Tags is the rest of the line that starts with FRAME, with the space before it.
	Tags []byte
}

// A Reader is a stream whose header has been read. It allocates no memory for pixels.
type Reader struct {
	Header Header

	r      *bufio.Reader
	frames int
}

// NewReader reads the header. It never seeks, and never waits for a byte that it does not need yet.
func NewReader(r io.Reader) (*Reader, error) {
	reader := &Reader{r: bufio.NewReaderSize(r, maxLine)}
	tags, err := reader.line(Signature)
	if errors.Is(err, io.EOF) {
		err = errTruncated
	}
	if err != nil {
		return nil, fmt.Errorf("the Y4M header %w", err)
	}
	if reader.Header, err = parseHeader(string(tags)); err != nil {
		return nil, err
	}
	return reader, nil
}

// Read fills f, which comes from the Header, with the next frame. It returns io.EOF only after a whole frame or header.
func (r *Reader) Read(f *Frame) error {
	err := r.read(f)
	switch {
	case err == nil:
		r.frames++
		return nil
	case errors.Is(err, io.EOF):
		return io.EOF
	}
	var hint string
	if s := r.Header.sampling; s.Is16Bit && s.Subsampling.X == 2 && r.Header.Size.X%2 == 1 {
		hint = " (ffmpeg 5 writes short chroma rows at this depth when the width is odd; give it an even one)"
	}
	return fmt.Errorf("frame %d %w%s", r.frames+1, err, hint)
}

func (r *Reader) read(f *Frame) error {
	tags, err := r.line(frameMarker)
	if err != nil {
		return err
	}
	f.Tags = append(f.Tags[:0], tags...)
	if _, err := io.ReadFull(r.r, f.Image.Pix); err != nil {
		return explain(err)
	}
	if f.Image.Is16Bit {
		widen(f.Image.Pix, r.Header.sampling.bits)
	}
	return nil
}

// line returns what follows the marker on the next line, which is valid until the next read. An error other than
// io.EOF completes a sentence about the line's owner.
func (r *Reader) line(marker string) ([]byte, error) {
	line, err := r.r.ReadSlice('\n')
	if len(line) == 0 && errors.Is(err, io.EOF) {
		return nil, io.EOF
	}
	// A truncated line is checked as far as it goes.
	start := string(line[:min(len(line), len(marker)+1)])
	switch {
	case start != (marker + " ")[:len(start)] && start != marker+"\n":
		return nil, fmt.Errorf("is damaged: it does not start with %s", marker)
	case len(line) > maxLine || errors.Is(err, bufio.ErrBufferFull):
		return nil, errLongLine
	case err != nil:
		return nil, explain(err)
	}
	return bytes.TrimSuffix(line[len(marker):], []byte("\n")), nil
}

func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errTruncated
	}
	return fmt.Errorf("cannot be read: %w", err)
}
