package lossless

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
)

// A bitWriter packs bits from the least significant.
type bitWriter struct {
	out     []byte
	pending uint64
	count   uint
}

// put writes a value of up to 32 bits.
func (w *bitWriter) put(value uint32, width uint) {
	w.pending |= uint64(value) << w.count
	if w.count += width; w.count >= 32 {
		w.out = binary.LittleEndian.AppendUint32(w.out, uint32(w.pending))
		w.pending, w.count = w.pending>>32, w.count-32
	}
}

func (w *bitWriter) append(other *bitWriter) {
	for b := other.out; len(b) > 0; b = b[4:] {
		w.put(binary.LittleEndian.Uint32(b), 32)
	}
	w.put(uint32(other.pending), other.count)
}

// take returns the whole words that have been written since it was last called.
func (w *bitWriter) take() []byte {
	out := w.out
	w.out = nil
	return out
}

func (w *bitWriter) finish() []byte {
	return binary.LittleEndian.AppendUint32(w.out, uint32(w.pending))[:len(w.out)+int(w.count+7)/8]
}

// A huffmanCode holds the code word of each symbol, bit-reversed for writing, and its length.
type huffmanCode []struct {
	bits  uint16
	width uint8
}

func (w *bitWriter) symbol(c huffmanCode, s uint32) { w.put(uint32(c[s].bits), uint(c[s].width)) }

// newHuffmanCode returns a canonical Huffman code for at least two symbols that occur.
func newHuffmanCode(counts []int, maxLength uint8) huffmanCode {
	var used []int
	for s, n := range counts {
		if n > 0 {
			used = append(used, s)
		}
	}
	slices.SortStableFunc(used, func(a, b int) int { return cmp.Compare(counts[a], counts[b]) })
	c := make(huffmanCode, len(counts))
	// Raising the counts of rare symbols flattens the tree, until no code is longer than maxLength.
	for minCount := 1; ; minCount *= 2 {
		weights := make([]int, len(used), 2*len(used)-1)
		for i, s := range used {
			weights[i] = max(counts[s], minCount)
		}
		if depths := leafDepths(weights); slices.Max(depths) <= maxLength {
			for i, s := range used {
				c[s].width = depths[i]
			}
			break
		}
	}
	var next uint16
	for width := uint8(1); width <= maxLength; width++ {
		next <<= 1
		for s := range c {
			if c[s].width == width {
				c[s].bits = bits.Reverse16(next) >> (16 - width)
				next++
			}
		}
	}
	return c
}

// leafDepths builds a Huffman tree on weights in rising order. Joined nodes come out in rising order too, so the lightest
// node is at the front of one of two queues.
func leafDepths(weights []int) []uint8 {
	leaves := len(weights)
	parents := make([]int, 2*leaves-1)
	for leaf, node := 0, leaves; len(weights) < len(parents); {
		sum := 0
		for range 2 {
			front := &node
			if leaf < leaves && (node == len(weights) || weights[leaf] <= weights[node]) {
				front = &leaf
			}
			sum, parents[*front] = sum+weights[*front], len(weights)
			*front++
		}
		weights = append(weights, sum)
	}
	depths := make([]uint8, len(parents))
	for i := len(parents) - 2; i >= 0; i-- {
		depths[i] = depths[parents[i]] + 1
	}
	return depths[:leaves]
}

// putCode writes a code that is fitted to counts, and returns it.
func (w *bitWriter) putCode(counts []int) huffmanCode {
	occurs := func(n int) bool { return n > 0 }
	first := max(slices.IndexFunc(counts, occurs), 0)
	if !slices.ContainsFunc(counts[first+1:], occurs) {
		// A lone symbol takes no bits. It is below 256, since pixels start with a literal.
		const simple, wide = 1, 4
		w.put(simple|wide|uint32(first)<<3, 11)
		return make(huffmanCode, len(counts))
	}
	c := newHuffmanCode(counts, 15)

	// The code lengths are themselves run-length coded: symbol 16 repeats the previous length, and 17 and 18 repeat zero.
	type run struct{ symbol, extra uint32 }
	var runs []run
	// Two symbols always occur, as newHuffmanCode needs.
	runCounts := [19]int{0: 1, 1: 1}
	for s := 0; s < len(c); {
		n := 1
		for s+n < len(c) && c[s+n].width == c[s].width && n < 138 {
			n++
		}
		r := run{symbol: uint32(c[s].width)}
		switch {
		case r.symbol == 0 && n >= 11:
			r = run{18, uint32(n - 11)}
		case r.symbol == 0 && n >= 3:
			r = run{17, uint32(n - 3)}
		case n >= 3 && s > 0 && c[s-1].width == c[s].width:
			n = min(n, 6)
			r = run{16, uint32(n - 3)}
		default:
			n = 1
		}
		runs, s = append(runs, r), s+n
		runCounts[r.symbol]++
	}
	codeLengthCode := newHuffmanCode(runCounts[:], 7)
	w.put(uint32(len(codeLengthCode)-4)<<1, 5)
	for _, s := range [...]int{17, 18, 0, 1, 2, 3, 4, 5, 16, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} {
		w.put(uint32(codeLengthCode[s].width), 3)
	}
	w.put(0, 1) // A code length follows for every symbol.
	for _, r := range runs {
		w.symbol(codeLengthCode, r.symbol)
		w.put(r.extra, [19]uint{16: 2, 17: 3, 18: 7}[r.symbol])
	}
	return c
}
