package netpbm

import (
	"bufio"
	"errors"
	"fmt"
	"image"
	"io"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// maxFieldSize leaves room for any float64 that a program prints.
const maxFieldSize = 64

// hasMagic reports whether head starts with "P", one of the kinds, and a separator.
func hasMagic(head, kinds string) bool {
	return len(head) >= 3 && head[0] == 'P' && strings.IndexByte(kinds, head[1]) >= 0 && (isSpace(head[2]) || head[2] == '#')
}

func isSpace(b byte) bool { return b == ' ' || b >= '\t' && b <= '\r' }

// fields reads the text of Netpbm files: words between white space and comments.
type fields struct {
	*bufio.Reader
	word []byte
	// last is the latest byte read.
	last byte
	// crlf says that a line before the latest word ended in CR LF.
	crlf bool
}

// newFields reads the magic number.
func newFields(r io.Reader) (*fields, error) {
	f := &fields{Reader: bufio.NewReaderSize(r, picture.BufferSize)}
	_, err := f.next()
	return f, err
}

// openFields reads the magic number and the size, with which all formats but PAM start.
func openFields(r io.Reader) (*fields, image.Point, error) {
	f, err := newFields(r)
	if err != nil {
		return nil, image.Point{}, err
	}
	width, err := f.number("width")
	if err != nil {
		return nil, image.Point{}, err
	}
	height, err := f.number("height")
	return f, image.Pt(int(width), int(height)), err
}

// char returns the next byte outside a comment. A comment runs from "#" to just before the end of its line.
func (f *fields) char() (byte, error) {
	b, err := f.ReadByte()
	if b == '#' {
		for err == nil && b != '\n' && b != '\r' {
			b, err = f.ReadByte()
		}
	}
	f.crlf = f.crlf || f.last == '\r' && b == '\n'
	f.last = b
	return b, err
}

// next returns a word, valid until the next call, and consumes the one separator after it.
func (f *fields) next() ([]byte, error) {
	f.word = f.word[:0]
	for {
		b, err := f.char()
		switch {
		case len(f.word) > 0 && (errors.Is(err, io.EOF) || err == nil && isSpace(b)):
			return f.word, nil
		case err != nil:
			return nil, err
		case len(f.word) == maxFieldSize:
			return nil, fmt.Errorf("a number is over %d characters long", maxFieldSize)
		case !isSpace(b):
			f.word = append(f.word, b)
		}
	}
}

func (f *fields) number(name string) (uint32, error) {
	word, err := f.next()
	if err != nil {
		return 0, err
	}
	v, err := strconv.ParseUint(string(word), 10, 31)
	if err != nil {
		return 0, fmt.Errorf("its %s is %q, not a whole number in range", name, word)
	}
	return uint32(v), nil
}

// bit reads a pixel of a plain PBM, which needs no separator.
func (f *fields) bit() (byte, error) {
	for {
		switch b, err := f.char(); {
		case err != nil:
			return 0, err
		case b == '0' || b == '1':
			return b - '0', nil
		case !isSpace(b):
			return 0, fmt.Errorf("a pixel is %q, not 0 or 1", b)
		}
	}
}

// restOfLine returns what follows the latest word, without the space around it.
func (f *fields) restOfLine() (string, error) {
	if f.last == '\n' {
		return "", nil
	}
	line, err := f.ReadSlice('\n')
	return strings.TrimSpace(string(line[:min(len(line), maxFieldSize)])), err
}

// warnOfMoreImages looks for another image after the raster, as in the stream of frames that ffmpeg writes.
func (f *fields) warnOfMoreImages(in *picture.Source) { trailer.Read(f).Warn(in.Warnf) }

// startRaster moves to the first binary sample. One separator ends the header, and the next byte is a sample even if
// it looks like white space. Only in a header whose earlier lines end in CR LF does that pair count as one.
func (f *fields) startRaster() error {
	if !f.crlf || f.last != '\r' {
		return nil
	}
	b, err := f.ReadByte()
	if err == nil && b != '\n' {
		err = f.UnreadByte()
	}
	return err
}
