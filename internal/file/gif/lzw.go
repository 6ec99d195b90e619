package gif

import (
	"errors"
	"fmt"
	"io"
)

const (
	maxCodeBits = 12
	maxCodes    = 1 << maxCodeBits
)

// An lzwReader decodes a frame's indices. It replaces compress/lzw, which takes only minimum code sizes from 2 to 8, where
// browsers take any from 0 to 11, and which cannot skip pixels without expanding them.
type lzwReader struct {
	in          io.ByteReader
	minCodeSize int
	// The low bitCount bits of bits are yet to be used, and width is the size of the next code.
	bits            uint32
	bitCount, width int
	// newest is the entry that the next code completes, and previous is the last code, or -1 after a clear code.
	newest, previous int
	table            [maxCodes]lzwEntry
	buffer           [maxCodes]byte
	// pending is the part of buffer that has been expanded but not read.
	pending []byte
}

// An lzwEntry is a string of indices: that of the code prefix, and then last.
type lzwEntry struct {
	prefix, length uint16
	first, last    byte
}

var errInvalidCode = errors.New("its pixels have an invalid LZW code")

// reset starts a new stream.
func (z *lzwReader) reset(in io.ByteReader, minCodeSize int) error {
	if minCodeSize >= maxCodeBits {
		return fmt.Errorf("its LZW code size is %d, and the largest is %d", minCodeSize, maxCodeBits-1)
	}
	z.in, z.minCodeSize, z.bits, z.bitCount, z.pending = in, minCodeSize, 0, 0, nil
	for i := range 1 << minCodeSize {
		z.table[i] = lzwEntry{length: 1, first: byte(i), last: byte(i)} // As in browsers, an index keeps its low 8 bits.
	}
	z.clear()
	return nil
}

func (z *lzwReader) clear() { z.width, z.newest, z.previous = z.minCodeSize+1, 1<<z.minCodeSize+1, -1 }

func (z *lzwReader) readCode() (int, error) {
	for ; z.bitCount < z.width; z.bitCount += 8 {
		b, err := z.in.ReadByte()
		if err != nil {
			return 0, err
		}
		z.bits |= uint32(b) << z.bitCount
	}
	code := int(z.bits & (1<<z.width - 1))
	z.bits, z.bitCount = z.bits>>z.width, z.bitCount-z.width
	return code, nil
}

// next returns the next code that stands for pixels, and updates the table. It returns io.EOF at the end of the stream.
func (z *lzwReader) next() (int, error) {
	clearCode := 1 << z.minCodeSize
	code, err := z.readCode()
	for ; err == nil && code == clearCode; code, err = z.readCode() {
		z.clear()
	}
	switch {
	case err != nil:
		return 0, err
	case code == clearCode+1:
		return 0, io.EOF
	case code > z.newest:
		return 0, errInvalidCode
	}
	if z.newest == maxCodes {
		return code, nil // A full table stays as it is until a clear code.
	}
	if z.previous >= 0 {
		// The code may be the new entry itself, so the entry's first index is set before its last.
		before, entry := z.table[z.previous], &z.table[z.newest]
		entry.prefix, entry.length, entry.first = uint16(z.previous), before.length+1, before.first
		entry.last = z.table[code].first
	}
	z.previous = code
	if z.newest++; z.newest >= 1<<z.width && z.width < maxCodeBits {
		z.width++
	}
	return code, nil
}

// expand writes the string of code to the start of dst, and returns that part.
func (z *lzwReader) expand(dst []byte, code int) []byte {
	dst = dst[:z.table[code].length]
	for i := len(dst) - 1; i >= 0; i-- {
		entry := &z.table[code%maxCodes]
		dst[i], code = entry.last, int(entry.prefix)
	}
	return dst
}

// read fills dst, and returns how much of it was filled before any error.
func (z *lzwReader) read(dst []byte) (int, error) {
	n := copy(dst, z.pending)
	for z.pending = z.pending[n:]; n < len(dst); {
		code, err := z.next()
		if err != nil {
			return n, err
		}
		if int(z.table[code].length) <= len(dst)-n {
			n += len(z.expand(dst[n:], code))
			continue
		}
		all := z.expand(z.buffer[:], code)
		z.pending, n = all[copy(dst[n:], all):], len(dst)
	}
	return n, nil
}

// skip discards n indices. It expands only the last code, so pixels outside the canvas cost little more than their bytes.
func (z *lzwReader) skip(n int64) error {
	if n <= int64(len(z.pending)) {
		z.pending = z.pending[n:]
		return nil
	}
	for n, z.pending = n-int64(len(z.pending)), nil; n > 0; {
		code, err := z.next()
		if err != nil {
			return err
		}
		length := int64(z.table[code].length)
		if length > n {
			z.pending = z.expand(z.buffer[:], code)[n:]
		}
		n -= length
	}
	return nil
}
