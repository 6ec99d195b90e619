package picture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Source is the input of a decoder. It records the decoder's warnings and the error that ended the stream.
type Source struct {
	// Context may be nil. Once it is done, all reading fails.
	Context context.Context
	// Threads is the most goroutines that a decoder may use. Zero means one for each core.
	Threads int
	// Form is how a decoder fills a FloatImage. It may be set until the first band is read.
	Form Form
	// NoData, unless nil, is the sample that a FloatImage must hold unchanged. It may be set for as long.
	NoData *float64

	r io.Reader
	// Head is a copy of the first bytes, up to HeadSize. Read returns them too.
	Head  string
	whole *io.SectionReader
	err   error
	// consumed counts the bytes that Read has returned.
	consumed int64

	warnings []string
}

const (
	// HeadSize is the number of bytes that identify a format. It covers every signature, and the colour type of a PNG.
	HeadSize = 26
	// BufferSize is the size of the buffers through which files are read and written.
	BufferSize = 64 << 10
)

// NewSource returns a Source that reads r, which starts with head. Whole, unless nil, has the same bytes as r.
func NewSource(r io.Reader, head string, whole *io.SectionReader) *Source {
	return &Source{r: r, Head: head, whole: whole}
}

// Err returns the error that ended the stream, which may be io.EOF, or nil if it has not ended.
func (s *Source) Err() error { return s.err }

// Warnings returns the warnings so far, each once.
func (s *Source) Warnings() []string { return s.warnings }

// Canceled returns the error of the Context. A decoder calls it in any loop that may run for 10 ms without reading input.
func (s *Source) Canceled() error { return contextErr(s.Context) }

// Warnf records a warning about the file.
func (s *Source) Warnf(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, message) {
		s.warnings = append(s.warnings, message)
	}
}

// maxPiped bounds a file that comes through a pipe and must be kept whole.
const maxPiped = 1<<31 - 1

// ReaderAt returns the whole file, to read in any order. Call it instead of Read. A decoder then reports a file that is
// cut off with io.ErrUnexpectedEOF.
func (s *Source) ReaderAt() (*io.SectionReader, error) {
	if s.whole == nil {
		data, err := io.ReadAll(io.LimitReader(readerFunc(s.read), maxPiped))
		switch {
		case err != nil:
			s.err = err
			return nil, err
		case len(data) == maxPiped:
			return nil, Limitf("it is over the limit of 2 GiB for a pipe; name the file instead")
		}
		s.whole = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	return io.NewSectionReader(wholeFile{s}, 0, s.whole.Size()), nil
}

// HasBytes reports whether the file is at least n bytes long. It reads that far ahead in a pipe.
func (s *Source) HasBytes(n int64) (bool, error) {
	if s.whole != nil {
		return s.whole.Size() >= n, nil
	}
	if n <= s.consumed {
		return true, nil
	}
	err := s.Ahead().Skip(n - s.consumed)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return err == nil, err
}

// A wholeFile is the random access to a Source.
type wholeFile struct{ *Source }

func (f wholeFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.Canceled(); err != nil {
		return 0, err
	}
	return f.whole.ReadAt(p, offset)
}

type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// read is Read without the record of the error.
func (s *Source) read(p []byte) (int, error) {
	if err := s.Canceled(); err != nil {
		return 0, err
	}
	n, err := s.r.Read(p)
	s.consumed += int64(n)
	return n, err
}

func (s *Source) Read(p []byte) (int, error) {
	n, err := s.read(p)
	if n == 0 && err != nil {
		s.err = err
	}
	return n, err
}
