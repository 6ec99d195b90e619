package trailer

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// headSize covers the signatures.
const headSize = 18

// skipperFor returns the function that passes over an image which starts with head, or nil if none does. Each consumes at
// least one byte. A TIFF has no defined end, so its own package looks for further ones.
func skipperFor(head string) func(*reader) {
	switch is := picture.HasSignature; {
	case is(head, "\xff\xd8\xff"):
		return skipJPEG
	case is(head, "\x89PNG\r\n\x1a\n"):
		return skipPNG
	case is(head, "GIF87a", "GIF89a"):
		return skipGIF
	case is(head, "RIFF????WEBP"):
		return func(r *reader) { r.skip(8 + int64(binary.LittleEndian.Uint32([]byte(head[4:])))) }
	case is(head, "BM?????????????\x00\x00\x00"):
		return func(r *reader) { r.skip(max(headSize, int64(binary.LittleEndian.Uint32([]byte(head[2:]))))) }
	case is(head, "P?\n", "P?\r", "P? ", "P?\t", "P?#") && strings.ContainsAny(head[1:2], "1234567fF"):
		return skipNetpbm
	}
	return nil
}

// JPEG's markers.
const (
	firstRestart = 0xd0
	startOfImage = 0xd8
	endOfImage   = 0xd9
)

// skipJPEG steps over segments by their length, so that a thumbnail within one does not end the image.
func skipJPEG(r *reader) {
	for !r.ended() {
		data := r.buffered(1)
		at := bytes.IndexByte(data, 0xff)
		if at < 0 {
			r.skip(int64(len(data)))
			continue
		}
		r.skip(int64(at) + 1)
		marker := r.byte()
		for marker == 0xff {
			marker = r.byte()
		}
		switch {
		case marker == endOfImage:
			return
		case marker > 1 && (marker < firstRestart || marker > startOfImage):
			r.skip(int64(r.byte())<<8 + int64(r.byte()) - 2)
		}
	}
}

func skipPNG(r *reader) {
	const signatureSize, headerSize, crcSize = 8, 8, 4
	r.skip(signatureSize)
	for last := false; !last; {
		header := r.peek(headerSize)
		if len(header) < headerSize {
			r.skip(headerSize)
			return
		}
		last = string(header[4:]) == "IEND"
		r.skip(headerSize + int64(binary.BigEndian.Uint32(header)) + crcSize)
	}
}

func skipGIF(r *reader) {
	const extension, imageDescriptor = 0x21, 0x2c
	tableSize := func(flags byte) int64 { return int64(flags>>7) * 6 << (flags & 7) }
	r.skip(10)
	r.skip(tableSize(r.byte()) + 2)
	for {
		switch r.byte() {
		case extension:
			r.skip(1)
		case imageDescriptor:
			r.skip(8)
			r.skip(tableSize(r.byte()) + 1)
		default:
			return
		}
		for size := r.byte(); size > 0; size = r.byte() {
			r.skip(int64(size))
		}
	}
}

func skipNetpbm(r *reader) {
	r.skip(1)
	kind := r.byte()
	if kind <= '3' { // The samples are text, which ends at the next magic number.
		for !r.ended() && r.peek(1)[0] != 'P' {
			r.textByte()
		}
		return
	}
	fields := map[string]int64{"DEPTH": 1}
	if kind == '7' {
		for name := r.word(); name != "ENDHDR" && name != ""; name = r.word() {
			if name == "WIDTH" || name == "HEIGHT" || name == "DEPTH" || name == "MAXVAL" {
				fields[name] = r.number()
			}
		}
	} else if fields["WIDTH"], fields["HEIGHT"] = r.number(), r.number(); kind != '4' {
		fields["MAXVAL"] = r.number()
	}
	rowSize := fields["WIDTH"] * min(fields["DEPTH"], 4)
	if kind == '6' || kind == 'F' {
		rowSize *= 3
	}
	switch {
	case kind == '4':
		rowSize = (rowSize + 7) / 8
	case kind == 'f' || kind == 'F':
		rowSize *= 4
	case fields["MAXVAL"] > 0xff:
		rowSize *= 2
	}
	r.skip(rowSize * fields["HEIGHT"])
}

// textByte returns the next byte of a Netpbm header that is outside a comment.
func (r *reader) textByte() byte {
	b := r.byte()
	if b == '#' {
		for b != '\n' && b != 0 {
			b = r.byte()
		}
	}
	return b
}

// word returns the start of the next word, and consumes the separator after it.
func (r *reader) word() string {
	const longest = 16
	word := make([]byte, 0, longest)
	for !r.ended() {
		if b := r.textByte(); b <= ' ' && len(word) > 0 {
			break
		} else if b > ' ' && len(word) < longest {
			word = append(word, b)
		}
	}
	return string(word)
}

// number returns a word as an integer of at most 24 bits, or 0 if it is none.
func (r *reader) number() int64 {
	v, _ := strconv.ParseUint(r.word(), 10, 24)
	return int64(v)
}
