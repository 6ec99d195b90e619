package jpeg

import (
	"errors"
	"iter"
)

// A code is a Huffman code and its length.
type code struct {
	bits   uint16
	length uint8
}

// codes gives each symbol of a table, in the form of standardHuffman, with its code. The order is that of the codes.
func codes(table string) iter.Seq2[byte, code] {
	return func(yield func(byte, code) bool) {
		symbols, next := table[16:], uint16(0)
		for i := range uint8(16) {
			for range table[i] {
				if !yield(symbols[0], code{next, i + 1}) {
					return
				}
				symbols, next = symbols[1:], next+1
			}
			next <<= 1
		}
	}
}

// A token is a decoded symbol: a run of zeros, then a value of size bits, which follow the code's length bits.
// The zero token stands for bits that are no code.
type token struct{ total, length, run, size uint8 }

// value returns the signed number that follows the token's code at the top of word. The size must not be zero.
func (t token) value(word uint64) int16 {
	word <<= t.length & 63
	// A leading zero marks a negative number, whose magnitude is the complement.
	negative := ^(int64(word) >> 63)
	return int16(int64((word^uint64(negative))>>(-t.size&63)) ^ negative - negative)
}

// shortBits covers about 99 in 100 codes of a photo, in a table that stays in the L1 cache.
const shortBits = 10

// A huffman is a table for decoding.
type huffman struct {
	// short is indexed by the next bits. It has the zero token where a longer code starts.
	short [1 << shortBits]token
	// For each length, the codes below end are tokens[code+offset].
	end, offset [17]int32
	tokens      []token
}

var errHuffmanTable = errors.New("a Huffman table is malformed")

// newHuffman takes a table that has as many symbols as it counts.
func newHuffman(table string) (*huffman, error) {
	room := 1 << 16
	for i := range 16 {
		room -= int(table[i]) << (15 - i)
	}
	if room < 0 {
		return nil, errHuffmanTable
	}
	h := &huffman{tokens: make([]token, 0, len(table)-16)}
	for symbol, c := range codes(table) {
		t := token{c.length + symbol&15, c.length, symbol >> 4, symbol & 15}
		h.end[c.length], h.offset[c.length] = int32(c.bits)+1, int32(len(h.tokens))-int32(c.bits)
		h.tokens = append(h.tokens, t)
		if c.length <= shortBits {
			spare := shortBits - c.length
			for i := range uint16(1) << spare {
				h.short[c.bits<<spare|i] = t
			}
		}
	}
	return h, nil
}

// decode returns the token at the top of word.
func (h *huffman) decode(word uint64) *token {
	if t := &h.short[word>>(64-shortBits)]; t.length != 0 {
		return t
	}
	for length := shortBits + 1; length <= 16; length++ {
		if bits := int32(word >> (64 - length)); bits < h.end[length] {
			return &h.tokens[bits+h.offset[length]]
		}
	}
	return &noToken
}

var noToken token
