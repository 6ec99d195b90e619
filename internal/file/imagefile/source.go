package imagefile

import (
	"bytes"
	"fmt"
	"io"
	"slices"
)

// A source is a file on its way through a decoder. It remembers why its stream gave out.
type source struct {
	r io.Reader
	// head is the first bytes, up to headSize, which r has yet to give.
	head  string
	whole *io.SectionReader
	err   error

	warnings []string
}

// A refusal is an error that needs no explaining: it names the cause and the way out.
type refusal struct{ error }

func refusef(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

func (s *source) warn(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !slices.Contains(s.warnings, message) {
		s.warnings = append(s.warnings, message)
	}
}

// maxPiped bounds a file that comes through a pipe and must be kept whole.
const maxPiped = 1<<31 - 1

// random returns the whole file, to read in any order. Call it instead of Read. A decoder then reports a file that is
// cut off with io.ErrUnexpectedEOF.
func (s *source) random() (*io.SectionReader, error) {
	if s.whole == nil {
		data, err := io.ReadAll(io.LimitReader(s.r, maxPiped))
		switch {
		case err != nil:
			s.err = err
			return nil, err
		case len(data) == maxPiped:
			return nil, refusef("it is over the limit of 2 GiB for a pipe; name the file instead")
		}
		s.whole = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	return io.NewSectionReader(s.whole, 0, s.whole.Size()), nil
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if n == 0 && err != nil {
		s.err = err
	}
	return n, err
}
