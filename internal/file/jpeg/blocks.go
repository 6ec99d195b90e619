package jpeg

import (
	"encoding/binary"
	"math/bits"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// A band is the quantised coefficients of a row of minimum coded units.
type band struct {
	// groups has a spare group at its end, so that every block is a whole array.
	groups []int16
	// nonzero has a bit for each AC coefficient of a progressive block that is not zero, in zigzag order.
	nonzero []uint64
}

func (f *frame) newBand() band {
	return band{make([]int16, 64*f.bandSize+simd.GroupSize), make([]uint64, f.bandSize)}
}

// A block starts at its DC coefficient, and has the others at places. What lies between them belongs to other blocks.
type block [simd.GroupSize]int16

func (b *band) block(i int) *block { return (*block)(b.groups[simd.BlockStart(i):]) }

// at returns the coefficient that is k-th in zigzag order.
func (b *block) at(k int) *int16 { return &b[places[k&63]&(simd.GroupSize-1)] }

var places = func() (places [64]uint16) {
	for k, place := range simd.Zigzag {
		places[k] = uint16(place) * simd.GroupBlocks
	}
	return places
}()

// Each method here reads what one kind of scan holds of block i of the band, and reports false for invalid data.

// sequential reads a whole block (section F.2.2).
func (s *scan) sequential(p *part, i int) bool {
	w, b := &s.window, s.band.block(i)
	word := w.peek(w.at)
	t := p.tables[classDC].decode(word)
	p.dcPredictor += t.value(bits.RotateLeft64(word, int(t.total)))
	b[0] = p.dcPredictor
	if w.at += int(t.total); t.step != 1 {
		return false
	}
	for k, table := 0, p.tables[classAC]; ; {
		if k = w.shortCodes(table.pairs, b, k); k == 63 {
			return true
		}
		word = w.peek(w.at)
		t = table.decode(word)
		w.at += int(t.total)
		if k += int(t.step); k > 63 || t.total == 0 {
			return t.total != 0 && t.mask == 0
		}
		*b.at(k) = t.value(bits.RotateLeft64(word, int(t.total)))
	}
}

// shortCodes reads the coefficients after the k-th, and returns the last one's index, or 63 if the block has ended. It stops
// at a long code, and may stop just before the last coefficient.
//
// Most of the time to decode a photo goes here. Each pair is looked up in the bits that were loaded for the one before,
// so that the two loads overlap.
func (w *window) shortCodes(pairs *pairTable, b *block, k int) int {
	at := w.at
	word := w.peek(at)
	p := &pairs[word>>(64-pairBits)]
	for k+int(p.step) < 64 {
		*b.at(k + int(p.firstStep)) = p.firstValue
		k += int(p.step)
		at += int(p.total)
		rotated := bits.RotateLeft64(word, int(p.total))
		word = w.peek(at)
		*b.at(k) = p.value(rotated)
		p = &pairs[rotated>>(64-pairBits)]
	}
	if p.step > endsBlock && k < 63 {
		k, at = 63, at+int(p.total)
	}
	w.at = at
	return k
}

// firstDC reads the high bits of the DC coefficient (section G.1.2.1).
func (s *scan) firstDC(p *part, i int) bool {
	word := s.window.peek(s.window.at)
	t := p.tables[classDC].decode(word)
	s.window.at += int(t.total)
	p.dcPredictor += t.value(bits.RotateLeft64(word, int(t.total)))
	s.band.block(i)[0] = p.dcPredictor << s.shift
	return t.step == 1
}

func (s *scan) refineDC(_ *part, i int) bool {
	s.band.block(i)[0] |= int16(s.window.take(1)) << s.shift
	return true
}

// firstAC reads the high bits of a range of coefficients (section G.1.2.2).
func (s *scan) firstAC(p *part, i int) bool {
	if s.eobRun > 0 {
		s.eobRun--
		return true
	}
	w, table, b := &s.window, p.tables[classAC], s.band.block(i)
	k, at, nonzero := s.first-1, w.at, uint64(0)
	word := w.peek(at)
	for next := word; k < s.last; {
		t := table.decode(next)
		at += int(t.total)
		next, word = bits.RotateLeft64(word, int(t.total)), w.peek(at)
		if k += int(t.step); k > s.last || t.total == 0 {
			w.at = at
			s.band.nonzero[i] |= nonzero
			if t.step > endsBlock {
				s.eobRun = 1<<t.run() + int(w.take(int(t.run()))) - 1
			}
			return t.total != 0 && t.mask == 0
		}
		*b.at(k) = t.value(next) << (s.shift & 15)
		nonzero |= uint64(t.mask&1) << (k & 63)
	}
	w.at = at
	s.band.nonzero[i] |= nonzero
	return true
}

// refineAC reads one more bit of a range of coefficients (section G.1.2.3). A run counts only zeros, and is followed by a
// correction bit for each other coefficient that it passes. Those bits are gathered, and applied at the end.
func (s *scan) refineAC(p *part, i int) bool {
	old := s.band.nonzero[i] & s.spectrum
	k, corrections := s.first, uint64(0)
	if s.eobRun == 0 {
		if k, corrections = s.addCoefficients(p.tables[classAC], i); k < 0 {
			return false
		}
	}
	s.eobRun = max(s.eobRun-1, 0)
	corrections = s.window.appendBits(corrections, bits.OnesCount64(old>>k))
	s.band.block(i).correct(old, corrections<<(-bits.OnesCount64(old)&63), 1<<(s.shift&15))
	return true
}

// addCoefficients reads a refining scan's symbols for a block. It returns the index after the last run, or -1 for invalid
// data, and the correction bits before that index.
func (s *scan) addCoefficients(table *huffman, i int) (k int, corrections uint64) {
	w, b, zeros := &s.window, s.band.block(i), listBits(&s.zeros, s.spectrum&^s.band.nonzero[i])
	nonzero, at := &s.band.nonzero[i], w.at
	word := w.peek(at)
	t := table.decode(word)
	// Of the coefficients before k, passed were zero.
	passed := 0
	for k = s.first; passed+int(t.step) <= zeros && t.mask <= 1 && t.total != 0; {
		passed += int(t.step)
		next := int(s.zeros[(passed-1)&63])
		n := next + 1 - k - int(t.step)
		word = bits.RotateLeft64(word, int(t.total))
		*b.at(next) = (int16(word)&1*2 - 1) * int16(t.mask) << (s.shift & 15)
		*nonzero |= uint64(t.mask) << (next & 63)
		k, at = next+1, at+int(t.total)+n
		// The word has room for a symbol, so many corrections, and the next code.
		if n <= 57-17-16 {
			corrections = corrections<<(n&63) | word>>1>>(^n&63)
			t, word = table.decode(word<<(n&63)), w.peek(at)
		} else {
			w.at = at - n
			corrections, word = w.appendBits(corrections, n), w.peek(at)
			t = table.decode(word)
		}
	}
	if w.at = at; k > s.last {
		return k, corrections
	}
	if w.at += int(t.total); t.total == 0 || t.mask != 0 {
		return -1, 0
	}
	if t.step > endsBlock {
		s.eobRun = 1<<t.run() + int(w.take(int(t.run())))
	}
	return k, corrections
}

// correct adds one to the magnitude of each of the given coefficients whose bit, from the top of corrections on, is set.
func (b *block) correct(coefficients, corrections uint64, one int16) {
	for ; corrections != 0 && coefficients != 0; coefficients, corrections = coefficients&(coefficients-1), corrections<<1 {
		c := b.at(bits.TrailingZeros64(coefficients))
		*c += (*c>>15 | 1) * (one & int16(int64(corrections)>>63))
	}
}

// appendBits shifts up to 63 bits of data into word.
func (w *window) appendBits(word uint64, n int) uint64 {
	if n > 32 {
		word, n = word<<32|w.take(32), n-32
	}
	return word<<(n&63) | w.take(n)
}

// listBits writes the position of each set bit of word, and returns their number. It has no branch to mispredict.
func listBits(list *[64 + 8]uint8, word uint64) (n int) {
	const eights = 0x0808080808080808
	for offset := uint64(0); offset < 8*eights; offset, word = offset+eights, word>>8 {
		entry := &bitsOfByte[byte(word)]
		binary.LittleEndian.PutUint64(list[n&63:], entry.positions+offset)
		n += entry.count
	}
	return n
}

var bitsOfByte = func() (table [256]struct {
	positions uint64
	count     int
},
) {
	for i := range table {
		for rest := uint8(i); rest != 0; rest &= rest - 1 {
			table[i].positions |= uint64(bits.TrailingZeros8(rest)) << (8 * table[i].count)
			table[i].count++
		}
	}
	return table
}()
