package lossless

import (
	"math"
	"math/bits"
)

const (
	maxLength = 4096
	// Distance codes up to planeCodes mean nearby pixels in two dimensions. Only two of them are used here.
	planeCodes          = 120
	aboveCode, leftCode = 1, 2
	maxDistance         = 1<<20 - planeCodes
	lengthSymbols       = 24
	distanceSymbols     = 40
)

// A match is a backward reference, which repeats earlier pixels. Pixels that no match covers are literals.
type match struct{ start, length, code int32 }

func matchLength(pixels []uint32, from, to int) (n int) {
	earlier := pixels[from:]
	for _, p := range pixels[to:min(to+maxLength, len(pixels))] {
		if p != earlier[n] {
			break
		}
		n++
	}
	return n
}

// findMatches takes, greedily, the matches that seem to take fewer bits than their literals.
func findMatches(pixels []uint32, width int) (matches []match) {
	costs := newLiteralCosts(pixels)
	// One colour throughout takes no bits. No match would win, so each would be measured again at every pixel.
	if costs.of(pixels[:1]) == 0 {
		return nil
	}
	const hashed, tries = 3, 8
	hashBits := min(bits.Len(uint(len(pixels))), 16)
	heads, chain := make([]int32, 1<<hashBits), make([]int32, len(pixels))
	for i, covered := 0, 0; i+hashed <= len(pixels); i++ {
		head := &heads[((pixels[i]*0x9e3779b1+pixels[i+1])*0x85ebca6b+pixels[i+2])*0xc2b2ae35>>(32-hashBits)]
		chain[i], *head = *head, int32(i+1)
		if i < covered {
			continue
		}
		var best match
		var gain float32
		try := func(distance, code int) {
			if distance > i || distance > maxDistance {
				return
			}
			n := matchLength(pixels, i-distance, i)
			if n <= int(best.length) {
				return
			}
			if g := costs.of(pixels[i:i+n]) - float32(9+bits.Len(uint(n))+bits.Len(uint(code))); g > gain {
				best, gain = match{int32(i), int32(n), int32(code)}, g
			}
		}
		try(1, leftCode)
		try(width, aboveCode)
		for from, left := int(chain[i]), tries; from > 0 && left > 0; from, left = int(chain[from-1]), left-1 {
			try(i-from+1, i-from+1+planeCodes)
		}
		if best.length > 0 {
			matches, covered = append(matches, best), i+int(best.length)
		}
	}
	return matches
}

// literalCosts is an estimate of the bits of each value of each channel.
type literalCosts [4][256]float32

// newLiteralCosts estimates the costs from a histogram. It counts only the start of a long run, since a match will cover
// the rest.
func newLiteralCosts(pixels []uint32) *literalCosts {
	var counts [4][256]int
	total, run := 0, 0
	for i, p := range pixels {
		if run++; i == 0 || p != pixels[i-1] {
			run = 0
		}
		if run < 4 {
			for c := range counts {
				counts[c][uint8(p>>(8*c))]++
			}
			total++
		}
	}
	var costs literalCosts
	for c := range counts {
		for v, n := range &counts[c] {
			// A code word takes at least one bit, unless its symbol is the only one.
			if n > 0 && n < total {
				costs[c][v] = max(float32(math.Log2(float64(total)/float64(n))), 1)
			}
		}
	}
	return &costs
}

func (r *literalCosts) of(pixels []uint32) (sum float32) {
	for _, p := range pixels {
		sum += r[0][uint8(p)] + r[1][uint8(p>>8)] + r[2][uint8(p>>16)] + r[3][p>>24]
	}
	return sum
}

// prefixEncode splits a length or a distance into a prefix symbol and its extra bits.
func prefixEncode(value int32) (symbol, extra uint32, width uint) {
	v := uint32(value - 1)
	if v < 4 {
		return v, 0, 0
	}
	width = uint(bits.Len32(v) - 2)
	return 2*uint32(width) + v>>width, v & (1<<width - 1), width
}

// walk goes through pixels as literals and matches.
func walk(pixels []uint32, matches []match, literals func([]uint32), repeat func(match)) {
	var done int32
	for _, m := range matches {
		literals(pixels[done:m.start])
		repeat(m)
		done = m.start + m.length
	}
	literals(pixels[done:])
}

// compress writes five codes that are fitted to ARGB pixels, and the pixels in them. The two writers may be one.
func compress(codes, data *bitWriter, pixels []uint32, width int) {
	matches := findMatches(pixels, width)
	var greens [256 + lengthSymbols]int
	var reds, blues, alphas [256]int
	var distances [distanceSymbols]int
	walk(pixels, matches, func(literals []uint32) {
		for _, p := range literals {
			greens[uint8(p>>8)]++
			reds[uint8(p>>16)]++
			blues[uint8(p)]++
			alphas[p>>24]++
		}
	}, func(m match) {
		length, _, _ := prefixEncode(m.length)
		distance, _, _ := prefixEncode(m.code)
		greens[256+length]++
		distances[distance]++
	})
	green, red, blue := codes.putCode(greens[:]), codes.putCode(reds[:]), codes.putCode(blues[:])
	alpha, distance := codes.putCode(alphas[:]), codes.putCode(distances[:])
	walk(pixels, matches, func(literals []uint32) {
		for _, p := range literals {
			data.symbol(green, p>>8&255)
			data.symbol(red, p>>16&255)
			data.symbol(blue, p&255)
			data.symbol(alpha, p>>24)
		}
	}, func(m match) {
		symbol, extra, width := prefixEncode(m.length)
		data.symbol(green, 256+symbol)
		data.put(extra, width)
		symbol, extra, width = prefixEncode(m.code)
		data.symbol(distance, symbol)
		data.put(extra, width)
	})
}
