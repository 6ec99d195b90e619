package png

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"slices"
)

// A crcError is the name of a chunk whose CRC is wrong.
type crcError string

func (e crcError) Error() string { return "its " + string(e) + " chunk has a bad checksum" }

var errNoChunk = errors.New("it has something else where a chunk should start")

// A chunkReader reads a file one chunk at a time. Read returns the data of the current one.
type chunkReader struct {
	r         io.Reader
	name      string
	remaining int
	crc       uint32
}

// noEOF turns io.EOF into io.ErrUnexpectedEOF, for places where the file must not end.
func noEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// next starts a chunk. The one before must be finished.
func (c *chunkReader) next() error {
	var head [8]byte
	if _, err := io.ReadFull(c.r, head[:]); err != nil {
		return noEOF(err)
	}
	notLetter := func(b byte) bool { return b|0x20 < 'a' || b|0x20 > 'z' }
	if be.Uint32(head[:]) > maxInt || slices.ContainsFunc(head[4:], notLetter) {
		return errNoChunk
	}
	c.name, c.remaining, c.crc = string(head[4:]), int(be.Uint32(head[:])), crc32.ChecksumIEEE(head[4:])
	return nil
}

// critical reports whether the picture cannot be shown without the chunk.
func (c *chunkReader) critical() bool { return c.name[0] <= 'Z' }

func (c *chunkReader) Read(p []byte) (int, error) {
	if c.remaining == 0 {
		return 0, io.EOF
	}
	n, err := c.r.Read(p[:min(len(p), c.remaining)])
	c.remaining -= n
	c.crc = crc32.Update(c.crc, crc32.IEEETable, p[:n])
	return n, noEOF(err)
}

// finish skips the rest of the chunk and verifies its CRC.
func (c *chunkReader) finish() error {
	if _, err := io.Copy(io.Discard, c); err != nil {
		return err
	}
	var crc [4]byte
	if _, err := io.ReadFull(c.r, crc[:]); err != nil {
		return noEOF(err)
	}
	if be.Uint32(crc[:]) != c.crc {
		return crcError(c.name)
	}
	return nil
}

// appendTo appends the rest of the chunk to data and verifies its CRC. Memory grows with the bytes that are read, not with
// the declared length.
func (c *chunkReader) appendTo(data []byte) ([]byte, error) {
	buffer := bytes.NewBuffer(data)
	if _, err := buffer.ReadFrom(c); err != nil {
		return nil, err
	}
	return buffer.Bytes(), c.finish()
}

// A chunkWriter writes chunks. It keeps the first error, and writes nothing after it.
type chunkWriter struct {
	w   io.Writer
	err error
}

func (c *chunkWriter) raw(data []byte) {
	if c.err == nil && len(data) > 0 {
		_, c.err = c.w.Write(data)
	}
}

// write writes one chunk whose data is the concatenation of parts.
func (c *chunkWriter) write(name string, parts ...[]byte) {
	size, crc := 0, crc32.ChecksumIEEE([]byte(name))
	for _, part := range parts {
		size, crc = size+len(part), crc32.Update(crc, crc32.IEEETable, part)
	}
	c.raw(append(appendInts(nil, size), name...))
	for _, part := range parts {
		c.raw(part)
	}
	c.raw(be.AppendUint32(nil, crc))
}
