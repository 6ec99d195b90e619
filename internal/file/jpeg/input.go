package jpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// An input is a file, or a scan in memory, as markers, segments and coded data.
type input struct {
	r io.Reader
	// unread is the part of buffer that has not been skipped.
	buffer, unread []byte
	// err is the error that ended r. The end of the file is io.ErrUnexpectedEOF.
	err     error
	payload []byte
}

// peek returns at least n bytes, unless the file ends.
func (in *input) peek(n int) []byte {
	if len(in.unread) < n && in.err == nil {
		in.fill(n)
	}
	return in.unread
}

func (in *input) fill(n int) {
	if len(in.buffer) < n {
		in.buffer = make([]byte, max(2*n, windowSize))
	}
	kept := copy(in.buffer, in.unread)
	read, err := io.ReadAtLeast(in.r, in.buffer[kept:], n-kept)
	if in.unread, in.err = in.buffer[:kept+read], err; errors.Is(err, io.EOF) {
		in.err = io.ErrUnexpectedEOF
	}
}

// skip discards bytes that peek returned.
func (in *input) skip(n int) { in.unread = in.unread[n:] }

const markerSize = 2

// seekMarker skips up to the next marker. It also reports whether anything but the allowed fill of 0xff came before it.
func (in *input) seekMarker() (marker byte, extraBytes bool, err error) {
	for {
		data := in.peek(markerSize)
		switch {
		case len(data) < markerSize:
			return 0, extraBytes, in.err
		// Markers below these are reserved, so stray bytes only look like one.
		case data[0] != 0xff || data[1] < markerSOF0 && data[1] != markerTEM:
			extraBytes = true
		case data[1] != 0xff:
			return data[1], extraBytes, nil
		}
		in.skip(1)
	}
}

func isRestart(marker byte) bool { return markerRST0 <= marker && marker <= markerRST7 }

// holdScan moves the coded data of a scan into memory, with a copy of the marker that ends it. It stops once it has over
// most bytes.
func (in *input) holdScan(most int64) *input {
	// Pieces are joined at the end, which leaves less garbage than one growing slice.
	var pieces [][]byte
	for size := int64(0); size <= most; {
		data, n := in.peek(markerSize), 0
		for n < len(data)-1 {
			if i := bytes.IndexByte(data[n:len(data)-1], 0xff); i < 0 {
				n = len(data) - 1
			} else if next := data[n+i+1]; next < markerSOF0 || next == 0xff || isRestart(next) {
				n += i + 1
			} else {
				n += i
				break
			}
		}
		if n == 0 {
			pieces = append(pieces, data[:min(len(data), markerSize)])
			break
		}
		if last := len(pieces) - 1; last >= 0 && len(pieces[last]) < windowSize/2 {
			pieces[last] = append(pieces[last], data[:n]...)
		} else {
			pieces = append(pieces, bytes.Clone(data[:n]))
		}
		size += int64(n)
		in.skip(n)
	}
	return &input{unread: bytes.Join(pieces, nil), err: io.ErrUnexpectedEOF}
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
	windowFill   = windowSize - maxBlockSize
)

// A window is a buffer of coded data without its stuffing. It is refilled between blocks, so that reading a code is one
// load and needs no test. A block may run past the data, which is noticed afterwards.
type window struct {
	data [windowSize + 8]byte
	// at, end and limit count bits. A block that starts past limit needs a refill.
	at, end, limit int
	// last means that no coded data follows the window's.
	last bool
}

func (w *window) reset() { w.at, w.end, w.limit, w.last = 0, 0, -1, false }

func (w *window) refill(in *input) {
	n := copy(w.data[:], w.data[w.at/8:w.end/8])
	n += in.unstuff(w.data[n:windowFill])
	w.at, w.end, w.limit, w.last = w.at%8, 8*n, 8*n, n < windowFill
	if !w.last {
		w.limit -= 8 * maxBlockSize
	}
	// No code is all ones, so a block that is cut short gains no false coefficients.
	binary.BigEndian.PutUint64(w.data[n:], 1<<64-1)
}

// peek returns at least 57 bits from a position, at the top of a word.
func (w *window) peek(at int) uint64 {
	i := at >> 3 & (windowSize - 1)
	return binary.BigEndian.Uint64(w.data[i:i+8:i+8]) << (at & 7)
}

// take reads up to 57 bits.
func (w *window) take(bits int) uint64 {
	value := w.peek(w.at) >> 1 >> (^bits & 63)
	w.at += bits
	return value
}
