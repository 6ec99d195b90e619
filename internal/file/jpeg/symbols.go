package jpeg

import (
	"image"
	"math/bits"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/jpeg/simd"
)

// A symbol is a Huffman symbol before it has a code: the byte itself, its table above that, and in the upper half the bits
// of the value that follows it.
type symbol uint32

const (
	// tableCount is the encoder's Huffman tables: DC and AC for luma, then for chroma.
	tableCount  = 4
	symbolCount = tableCount << 8

	endOfBlock, sixteenZeros = 0x00, 0xf0
	// maxBlockSymbols is the most symbols in a block.
	maxBlockSymbols = 64
)

func tableOf(component, class int) symbol { return symbol(2*min(component, 1)+class) << 8 }

// valueSymbols has the size and the bits of each value from -2047 to 2047, indexed by its low 12 bits (section F.1.2.1).
var valueSymbols = func() (table [1 << 12]symbol) {
	for magnitude := 1; magnitude < len(table)/2; magnitude++ {
		size := bits.Len(uint(magnitude))
		table[magnitude], table[len(table)-magnitude] = symbol(magnitude<<16|size), symbol((1<<size-1-magnitude)<<16|size)
	}
	return table
}()

func valueSymbol(value int32) symbol { return valueSymbols[value&int32(len(valueSymbols)-1)] }

// A symbolizer lists the symbols of bands, for one goroutine.
type symbolizer struct {
	*encoder
	source
	// groups has, for each component, the blocks of as many units as a group has blocks.
	groups [3][]simd.Quantized
	padded [simd.GroupSize]byte
	counts [symbolCount]uint32
}

func (e *encoder) newSymbolizer() *symbolizer {
	s := &symbolizer{encoder: e, source: source{factor: e.sampling[0]}}
	for c, n := range e.sampling {
		s.groups[c] = make([]simd.Quantized, n.X*n.Y)
	}
	return s
}

// appendBand appends the symbols of the rows of m in r.
func (s *symbolizer) appendBand(dst []symbol, m image.Image, r image.Rectangle) []symbol {
	s.load(m, r)
	var predictors [3]int32
	for first := 0; first < s.units.X; first += simd.GroupBlocks {
		s.transform(first)
		for unit := range min(simd.GroupBlocks, s.units.X-first) {
			for c, n := range s.sampling {
				for y := range n.Y {
					for x := unit * n.X; x < (unit+1)*n.X; x++ {
						if size := s.strips[c].size; 8*(first*n.X+x) >= size.X || 8*y >= size.Y {
							dst = append(dst, tableOf(c, classDC), tableOf(c, classAC)|endOfBlock) // It only pads the unit.
							continue
						}
						g, i := &s.groups[c][y*n.X+x/simd.GroupBlocks], x%simd.GroupBlocks
						dst = append(slices.Grow(dst, 1+maxBlockSymbols), tableOf(c, classDC)|valueSymbol(g.Coefficients[i]-predictors[c]))
						predictors[c] = g.Coefficients[i]
						dst = dst[:len(dst)+listAC((*[maxBlockSymbols]symbol)(dst[len(dst):cap(dst)]), g, i, tableOf(c, classAC))]
					}
				}
			}
		}
	}
	return dst
}

// transform fills the groups, from the given unit on.
func (s *symbolizer) transform(unit int) {
	for c, n := range s.sampling {
		for i := range s.groups[c] {
			if x, y := 8*unit*n.X+i%n.X*groupWidth, i/n.X*8; x < s.strips[c].size.X && y < s.strips[c].size.Y {
				samples, stride := s.strips[c].groupAt(x, y, &s.padded)
				simd.Best().Forward(&s.groups[c][i], samples, stride, s.quantizers[min(c, 1)])
			}
		}
	}
}

// listAC writes the symbols of one block's AC coefficients (section F.1.2.2), and returns their number.
func listAC(dst *[maxBlockSymbols]symbol, g *simd.Quantized, block int, table symbol) (n int) {
	last := 0
	for nonzero := g.Nonzero(block) &^ 1; nonzero != 0; nonzero &= nonzero - 1 {
		k := bits.TrailingZeros64(nonzero)
		run := k - last - 1
		for ; run > 15; run, n = run-16, n+1 {
			dst[n&63] = table | sixteenZeros
		}
		dst[n&63] = table | symbol(run<<4) | valueSymbol(g.Coefficients[(int(places[k&63])+block)&(simd.GroupSize-1)])
		n, last = n+1, k
	}
	dst[n&63] = table | endOfBlock
	if last < 63 {
		n++
	}
	return n
}

func (s *symbolizer) count(symbols []symbol) {
	for _, sym := range symbols {
		s.counts[sym%symbolCount]++
	}
}
