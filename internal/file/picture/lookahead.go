package picture

import (
	"cmp"
	"io"
)

// maxLookahead bounds what is kept of a pipe, so that it can be read twice.
const maxLookahead = 16 << 20

// A Lookahead reads what follows in a Source, and leaves it to be read again. It must not be used once the Source has been.
type Lookahead struct {
	source *Source
	// file is nil for a pipe.
	file *io.SectionReader
	// kept holds the bytes from a pipe, of which there are size, and unread is the end of the last block.
	kept     *blocks
	unread   []byte
	size     int
	pipe     io.Reader
	cutShort bool
}

// Ahead returns a Lookahead from the next byte on.
func (s *Source) Ahead() *Lookahead {
	if s.whole != nil {
		return &Lookahead{source: s, file: io.NewSectionReader(wholeFile{s}, s.consumed, s.whole.Size()-s.consumed)}
	}
	a := &Lookahead{source: s, kept: new(blocks), pipe: s.r}
	s.r = io.MultiReader(a.kept, s.r)
	return a
}

// CutShort reports whether the Lookahead has ended early, because it could keep no more of a pipe.
func (a *Lookahead) CutShort() bool { return a.cutShort }

func (a *Lookahead) Read(p []byte) (int, error) {
	if a.file != nil {
		return a.file.Read(p)
	}
	if len(a.unread) == 0 {
		if err := a.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	return n, nil
}

// fill takes what the pipe has ready. A failure is kept too, so that the Source meets it at the same place.
func (a *Lookahead) fill() error {
	if err := a.source.Canceled(); err != nil {
		return err
	}
	if a.cutShort = a.size >= maxLookahead; a.cutShort {
		return io.EOF
	}
	a.unread = a.kept.readFrom(a.pipe)
	if a.size += len(a.unread); len(a.unread) > 0 {
		return nil
	}
	return a.kept.err
}

// Skip passes over n bytes.
func (a *Lookahead) Skip(n int64) (err error) {
	if a.file != nil {
		_, err = a.file.Seek(n, io.SeekCurrent)
	} else {
		_, err = io.CopyN(io.Discard, a, n)
	}
	return err
}

// blocks is a queue of bytes, and then the error that ended them, if any. It lets go of each block once that is read.
type blocks struct {
	queue [][]byte
	err   error
}

// readFrom adds the result of one Read, and returns it.
func (b *blocks) readFrom(r io.Reader) []byte {
	if b.err != nil {
		return nil
	}
	if len(b.queue) == 0 || len(b.queue[len(b.queue)-1]) == BufferSize {
		b.queue = append(b.queue, make([]byte, 0, BufferSize))
	}
	last := &b.queue[len(b.queue)-1]
	room := (*last)[len(*last):BufferSize]
	var n int
	n, b.err = r.Read(room)
	*last = (*last)[:len(*last)+n]
	return room[:n]
}

func (b *blocks) Read(p []byte) (int, error) {
	for len(b.queue) > 0 && len(b.queue[0]) == 0 {
		b.queue[0], b.queue = nil, b.queue[1:]
	}
	if len(b.queue) == 0 {
		return 0, cmp.Or(b.err, io.EOF)
	}
	n := copy(p, b.queue[0])
	b.queue[0] = b.queue[0][n:]
	return n, nil
}
