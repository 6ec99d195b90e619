package jpeg

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// An input is a file as markers, segments and coded data.
type input struct {
	r *bufio.Reader
	// err is the error that ended r. The end of the file is io.ErrUnexpectedEOF.
	err     error
	payload []byte
}

// peek returns at least n bytes, unless the file ends.
func (in *input) peek(n int) []byte {
	if in.err == nil {
		if _, in.err = in.r.Peek(n); errors.Is(in.err, io.EOF) {
			in.err = io.ErrUnexpectedEOF
		}
	}
	data, _ := in.r.Peek(in.r.Buffered())
	return data
}

// skip discards bytes that peek returned.
func (in *input) skip(n int) { _, _ = in.r.Discard(n) }

// marker returns the next marker, and whether anything but the allowed fill of 0xff came before it.
func (in *input) marker() (marker byte, extraBytes bool, err error) {
	for {
		data := in.peek(2)
		switch {
		case len(data) < 2:
			return 0, extraBytes, in.err
		case data[0] != 0xff || data[1] == 0:
			extraBytes = true
		case data[1] != 0xff:
			in.skip(2)
			return data[1], extraBytes, nil
		}
		in.skip(1)
	}
}

// segment returns what follows a marker. It holds until the next call.
func (in *input) segment() ([]byte, error) {
	data := in.peek(2)
	if len(data) < 2 {
		return nil, in.err
	}
	// Some writers give an empty segment the length 0, though the length counts itself.
	n := max(int(binary.BigEndian.Uint16(data)), 2)
	if data = in.peek(n); len(data) < n {
		return nil, in.err
	}
	in.payload = append(in.payload[:0], data[2:n]...)
	in.skip(n)
	return in.payload, nil
}

// unstuff fills dst with coded data, in which the file has a zero after each 0xff. It stops short at a marker, or where
// the file ends.
func (in *input) unstuff(dst []byte) (n int) {
	for n < len(dst) {
		data := in.peek(2)
		switch {
		case len(data) > 0 && data[0] != 0xff:
			data = data[:min(len(data), len(dst)-n)]
			if i := bytes.IndexByte(data, 0xff); i >= 0 {
				data = data[:i]
			}
			n += copy(dst[n:], data)
			in.skip(len(data))
		case len(data) >= 2 && data[1] == 0:
			dst[n] = 0xff
			n++
			in.skip(2)
		case len(data) >= 2 && data[1] == 0xff:
			in.skip(1)
		default:
			return n
		}
	}
	return n
}

const (
	windowSize = 16 << 10
	// maxBlockSize is more than the bytes of a block: 64 codes of 16 bits, each with a value of 15.
	maxBlockSize = 256
)

// A window is a buffer of coded data without its stuffing. It is refilled between blocks, so that reading a code is one
// load and needs no test. A block may run past the data, into stale bytes, which is noticed afterwards.
type window struct {
	data [windowSize + maxBlockSize + 8]byte
	// at, end and limit count bits. A block that starts past limit needs a refill.
	at, end, limit int
	// last means that no coded data follows the window's.
	last bool
}

func (w *window) reset() { w.at, w.end, w.limit, w.last = 0, 0, -1, false }

// refill reads more data. It reports false if the blocks so far took more data than there is.
func (w *window) refill(in *input) bool {
	if w.last {
		return w.at <= w.end
	}
	n := copy(w.data[:], w.data[w.at/8:w.end/8])
	n += in.unstuff(w.data[n:windowSize])
	w.at, w.end, w.limit, w.last = w.at%8, 8*n, 8*n, n < windowSize
	if !w.last {
		w.limit -= 8 * maxBlockSize
	}
	return true
}

// peek returns at least 57 bits from a position, at the top of a word.
func (w *window) peek(at int) uint64 {
	return binary.BigEndian.Uint64((*[8]byte)(w.data[at>>3:])[:]) << (at & 7)
}

func (w *window) take(bits uint8) int {
	value := w.peek(w.at) >> 1 >> (63 - bits&63)
	w.at += int(bits)
	return int(value)
}
