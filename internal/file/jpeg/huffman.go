package jpeg

import (
	"errors"
	"iter"
	"math/bits"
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

// A token is a decoded symbol: a run of zeros, then a value, whose bits follow the code. The zero token stands for bits that
// are no code.
type token struct {
	// total is the length of the code and the value.
	total uint8
	// step is the run plus one. To end the loop over a block, it has 64 more where an AC symbol ends the block.
	step uint8
	// mask has a one for each bit of the value.
	mask uint16
}

const endsBlock = 64

func (t token) run() uint8 { return (t.step - 1) & 15 }

// value returns the signed number in the low bits of word.
func (t token) value(word uint64) int16 {
	// A leading zero marks a negative number, whose magnitude is the complement.
	mask := int32(t.mask)
	v := int32(word) & mask
	return int16(v - mask&((2*v-mask)>>31))
}

// shortBits covers over 99 in 100 codes of a photo, in a table that stays in the L1 cache.
const shortBits = 10

// A huffman is a table for decoding.
type huffman struct {
	// short is indexed by the next bits. It has longCode where a longer code starts, or none.
	short [1 << shortBits]token
	// For each length, the codes below end are tokens[code+offset].
	end, offset [17]int32
	tokens      []token
	// pairs is only for the AC coefficients of a sequential scan.
	pairs *pairTable
}

var longCode = token{step: endsBlock}

var errHuffmanTable = errors.New("a Huffman table is malformed")

// hasRoom reports whether a table's codes fit in their lengths.
func hasRoom(table string) bool {
	room := 1 << 16
	for i := range 16 {
		room -= int(table[i]) << (15 - i)
	}
	return room >= 0
}

// newHuffman takes a table that has room for its codes, and as many symbols as it counts.
func newHuffman(table string, class int) *huffman {
	h := &huffman{tokens: make([]token, 0, len(table)-16)}
	filled := 0
	for symbol, c := range codes(table) {
		size, run := symbol&15, symbol>>4
		t := token{c.length + size, run + 1, 1<<size - 1}
		if class == classAC && size == 0 && run != 15 {
			t.step += endsBlock
		}
		h.end[c.length], h.offset[c.length] = int32(c.bits)+1, int32(len(h.tokens))-int32(c.bits)
		h.tokens = append(h.tokens, t)
		for c.length <= shortBits && filled < int(c.bits+1)<<(shortBits-c.length) {
			h.short[filled] = t
			filled++
		}
	}
	for ; filled < len(h.short); filled++ {
		h.short[filled] = longCode
	}
	return h
}

// decode returns the token at the top of word.
func (h *huffman) decode(word uint64) *token {
	if t := &h.short[word>>(64-shortBits)]; t.total != 0 {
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

// A pair is a token with, where their codes fit in pairBits, the whole coefficient before it. Its total and step cover both.
// Otherwise its first step is its step, so the first value is overwritten.
type pair struct {
	token
	firstValue int16
	firstStep  uint16
}

// pairBits gives two coefficients in most look-ups, from tables that about fill the L1 cache.
const pairBits = 11

// A pairTable is indexed by the next bits.
type pairTable [1 << pairBits]pair

func (h *huffman) newPairTable() *pairTable {
	codeLength := func(t *token) int { return int(t.total) - bits.Len16(t.mask) }
	pairs := new(pairTable)
	for i := range pairs {
		word := uint64(i) << (64 - pairBits)
		first := h.decode(word)
		if first.total == 0 || codeLength(first) > pairBits {
			pairs[i].token = longCode
			continue
		}
		pairs[i] = pair{token: *first, firstStep: uint16(first.step)}
		second := h.decode(word << (first.total & 63))
		if first.step < endsBlock && second.step < endsBlock && second.total != 0 && int(first.total)+codeLength(second) <= pairBits {
			pairs[i].token = token{first.total + second.total, first.step + second.step, second.mask}
			pairs[i].firstValue = first.value(bits.RotateLeft64(word, int(first.total)))
		}
	}
	return pairs
}

// A huffmanSlot is a table as the file last defined it. It is built on first use, since a file may define any number.
type huffmanSlot struct {
	definition string
	built      *huffman
}
