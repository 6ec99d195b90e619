package jpeg

import (
	"cmp"
	"slices"
)

// optimalTable returns the Huffman table that codes the counted symbols in the fewest bits, in the form of standardHuffman.
//
// It uses the package-merge algorithm, since a code has at most 16 bits. A symbol that never occurs takes the code of all
// ones, which is reserved.
func optimalTable(counts *[256]int64) string {
	var symbols []byte
	for sym, count := range counts {
		if count > 0 {
			symbols = append(symbols, byte(sym))
		}
	}
	slices.SortStableFunc(symbols, func(a, b byte) int { return cmp.Compare(counts[a], counts[b]) })
	type item struct {
		weight int64
		leaf   bool
	}
	leaves := []item{{0, true}}
	for _, sym := range symbols {
		leaves = append(leaves, item{counts[sym], true})
	}
	// Each level merges the leaves with pairs from the level before.
	levels := [16][]item{leaves}
	for i := 1; i < len(levels); i++ {
		merged, rest := make([]item, 0, 2*len(leaves)), leaves
		for pairs := levels[i-1]; len(pairs) >= 2; pairs = pairs[2:] {
			weight := pairs[0].weight + pairs[1].weight
			for ; len(rest) > 0 && rest[0].weight <= weight; rest = rest[1:] {
				merged = append(merged, rest[0])
			}
			merged = append(merged, item{weight, false})
		}
		levels[i] = append(merged, rest...)
	}
	// A symbol's length is the number of levels at which it is among the lightest items.
	lengths, taken := make([]int, len(leaves)), 2*len(leaves)-2
	for _, level := range slices.Backward(levels[:]) {
		leaf := 0
		for _, it := range level[:taken] {
			if it.leaf {
				lengths[leaf]++
				leaf++
			}
		}
		taken = 2 * (taken - leaf)
	}
	table := make([]byte, 16+len(symbols))
	for i, sym := range slices.Backward(symbols) {
		table[lengths[i+1]-1]++
		table[len(table)-1-i] = sym
	}
	return string(table)
}

// allowForUnseen adds to the counts of a part of a picture, so that every symbol gets a code. It adds an eighth of their
// total, in the proportions that the standard table is made for.
func allowForUnseen(counts *[256]int64, standard string) {
	var total int64
	for _, count := range counts {
		total += count
	}
	for sym, c := range codes(standard) {
		counts[sym] += 1 + total/8>>c.length
	}
}
