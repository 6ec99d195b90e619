package jpeg

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

// A bitWriter gathers coded data, and leaves the stuffing for later.
type bitWriter struct {
	data []byte
	bitPosition
}

// bitPosition is the position of a bitWriter: a number of whole bytes, and the lowest count bits of word. It is a value, so that
// it can stay in registers for a block.
type bitPosition struct {
	whole int
	word  uint64
	count uint
}

// put adds from 1 to 56 bits. It always stores a whole word, which avoids a branch that could not be predicted.
func (p bitPosition) put(data []byte, value uint64, length uint) bitPosition {
	word, count := p.word<<(length&63)|value, p.count+length
	binary.BigEndian.PutUint64((*[8]byte)(data[p.whole:])[:], word<<(-count&63))
	return bitPosition{p.whole + int(count>>3), word, count & 7}
}

// encodeCoefficient returns the bits for a run of zeros, of up to 15, and a value.
func encodeCoefficient(table *[256]code, run int, value int32) (word uint64, length uint) {
	sign := value >> 31
	size := uint(bits.Len32(uint32(value^sign-sign))) & 15
	c := table[uint8(run<<4)|uint8(size)]
	return uint64(c.bits)<<size | uint64(value+sign)&(1<<size-1), uint(c.length) + size
}

// block adds coefficients in zigzag order, of which nonzero has a bit for each that is not zero (section F.1.2).
func (w *bitWriter) block(coefficients *[64]int32, nonzero uint64, tables *[2][256]code) {
	if len(w.data)-w.whole < maxBlockSize+8 {
		w.data = slices.Grow(w.data, maxBlockSize+8)
		w.data = w.data[:cap(w.data)]
	}
	const endOfBlock, sixteenZeros = 0x00, 0xf0
	data, ac, last := w.data, &tables[classAC], 0
	word, length := encodeCoefficient(&tables[classDC], 0, coefficients[0])
	p := w.put(data, word, length)
	for nonzero &^= 1; nonzero != 0; nonzero &= nonzero - 1 {
		k := bits.TrailingZeros64(nonzero)
		run := k - last - 1
		for ; run > 15; run -= 16 {
			p = p.put(data, uint64(ac[sixteenZeros].bits), uint(ac[sixteenZeros].length))
		}
		word, length = encodeCoefficient(ac, run, coefficients[k&63])
		p, last = p.put(data, word, length), k
	}
	if last < 63 {
		p = p.put(data, uint64(ac[endOfBlock].bits), uint(ac[endOfBlock].length))
	}
	w.bitPosition = p
}

// flush appends what has been gathered, filled up with ones and with a zero after each 0xff, and resets the writer.
func (w *bitWriter) flush(dst []byte) []byte {
	data := w.data[:w.put(w.data, 0x7f, 7).whole]
	w.bitPosition = bitPosition{}
	for {
		i := bytes.IndexByte(data, 0xff)
		if i < 0 {
			return append(dst, data...)
		}
		dst, data = append(append(dst, data[:i+1]...), 0), data[i+1:]
	}
}
