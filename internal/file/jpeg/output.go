package jpeg

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A codeBook has, for each symbol, its code above room for its value, and in the low byte the length of both.
type codeBook [symbolCount]uint64

func (b *codeBook) set(table int, definition string) {
	for sym, c := range codes(definition) {
		b[table<<8|int(sym)] = uint64(c.bits)<<(8+sym&15) | uint64(c.length+sym&15)
	}
}

// A bitWriter gathers coded data, and leaves the stuffing for later.
type bitWriter struct {
	data []byte
	// After the data come the lowest count bits of word.
	word, count uint64
}

func (w *bitWriter) write(b *codeBook, symbols []symbol) {
	data := slices.Grow(w.data, 4*len(symbols)+8)
	data, whole, word, count := data[:cap(data)], uint64(len(data)), w.word, w.count
	// Storing a whole word each time avoids a branch that could not be predicted.
	put := func(value, length uint64) {
		word, count = word<<(length&63)|value, count+length
		binary.BigEndian.PutUint64(data[whole:whole+8], word<<(-count&63))
		whole, count = whole+count>>3, count&7
	}
	coded := func(s symbol) (value, length uint64) {
		entry := b[s%symbolCount]
		return entry>>8 | uint64(s>>16), entry & 0xff
	}
	// A symbol has at most 27 bits, so two fit beside the bits that are left over.
	i := 1
	for ; i < len(symbols); i += 2 {
		first, firstLength := coded(symbols[i-1])
		second, secondLength := coded(symbols[i])
		put(first<<(secondLength&63)|second, firstLength+secondLength)
	}
	if i == len(symbols) {
		put(coded(symbols[i-1]))
	}
	w.data, w.word, w.count = data[:whole], word, count
}

// flush appends what has been gathered, filled up with ones and with a zero after each 0xff, and resets the writer.
func (w *bitWriter) flush(dst []byte) []byte {
	data := w.data
	if w.count > 0 {
		data = append(data, byte(w.word<<(8-w.count))|0xff>>w.count)
	}
	*w = bitWriter{data: data[:0]}
	for {
		i := bytes.IndexByte(data, 0xff)
		if i < 0 {
			return append(dst, data...)
		}
		dst, data = append(append(dst, data[:i+1]...), 0), data[i+1:]
	}
}
