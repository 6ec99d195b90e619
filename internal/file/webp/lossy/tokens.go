package lossy

import "encoding/binary"

// The block types, each with its own probabilities.
const (
	lumaAfterY2 = iota
	y2Block
	chromaBlock
	lumaWithDC
)

const branches = 11

// tokenContext returns the index of the first probability for a block type, a coefficient position and a context. The
// context, size, is from 0 to 2, and measures the neighbouring coefficients.
func tokenContext(kind, position, size int) int {
	bands := [17]uint8{0, 1, 2, 3, 6, 4, 5, 6, 6, 6, 6, 6, 6, 6, 6, 7}
	return ((kind*8+int(bands[position]))*3 + size) * branches
}

// A nonzeroContext says which blocks along one side of a macroblock have a nonzero level: 4 of luma, 2 each of Cb and Cr,
// and Y2.
type nonzeroContext [9]uint8

// appendLevels packs the levels of a macroblock. They cannot be coded until the probabilities have been computed from the
// whole image.
func (mb *macroblock) appendLevels(packed []byte, m *modes, above, left *nonzeroContext) []byte {
	pack := func(kind int, l *levels, above, left *uint8) {
		if !m.skip {
			packed = append(packed, byte(kind)<<2|(*above+*left), byte(l.end))
			for _, v := range l.values[:l.end] {
				packed = binary.AppendVarint(packed, int64(v))
			}
		}
		*above = uint8(min(l.end, 1))
		*left = *above
	}
	kind := lumaWithDC
	if !m.intra4 {
		pack(y2Block, &mb.y2Levels, &above[8], &left[8])
		kind = lumaAfterY2
	}
	for i := range mb.lumaLevels {
		pack(kind, &mb.lumaLevels[i], &above[i&3], &left[i>>2])
	}
	for i := range mb.chromaLevels {
		pack(chromaBlock, &mb.chromaLevels[i], &above[4+i>>2*2+i&1], &left[4+i>>1])
	}
	return packed
}

// A tokenWriter codes coefficient tokens. While coder is nil, it only counts the branches that they take.
type tokenWriter struct {
	coder  *boolEncoder
	probs  [len(defaultCoeffProbs)]uint8
	counts [len(defaultCoeffProbs)]branchCount
}

func (w *tokenWriter) branch(bit bool, index int) bool {
	if w.coder != nil {
		return w.coder.put(bit, w.probs[index])
	}
	w.counts[index].count(bit)
	return bit
}

func (w *tokenWriter) fixed(bit bool, prob uint8) {
	if w.coder != nil {
		w.coder.put(bit, prob)
	}
}

// updateProbs writes to header the probability updates that save more bits than they cost.
func (w *tokenWriter) updateProbs(header *boolEncoder) {
	for i, t := range &w.counts {
		w.probs[i] = defaultCoeffProbs[i]
		saved := t.cost(w.probs[i]) + cost(false, coeffUpdateProbs[i]) - t.cost(t.prob()) - cost(true, coeffUpdateProbs[i]) - 8
		if header.put(saved > 0, coeffUpdateProbs[i]) {
			w.probs[i] = t.prob()
			header.literal(int(w.probs[i]), 8)
		}
	}
}

// write codes packed levels (section 13.2).
func (w *tokenWriter) write(packed []byte) {
	for len(packed) > 0 {
		kind, size, end := int(packed[0]>>2), int(packed[0]&3), int(packed[1])
		packed = packed[2:]
		position := 0
		if kind == lumaAfterY2 {
			position, packed = 1, packed[min(end, 1):]
		}
		// A block cannot end after a zero, so the end-of-block branch is not coded there.
		for mayEnd := true; position < 16; position++ {
			context := tokenContext(kind, position, size)
			if mayEnd && !w.branch(position < end, context) {
				break
			}
			v, n := binary.Varint(packed)
			packed = packed[n:]
			level := int(max(v, -v))
			if size, mayEnd = min(level, 2), w.branch(level > 0, context+1); mayEnd {
				w.level(level, context)
				w.fixed(v < 0, probHalf)
			}
		}
	}
}

// categories lists the token categories for levels above 4: where each starts, and the probabilities of its extra bits.
var categories = [...]struct {
	start int
	prob  []uint8
}{
	{5, []uint8{159}},
	{7, []uint8{165, 145}},
	{11, []uint8{173, 148, 140}},
	{19, []uint8{176, 155, 140, 135}},
	{35, []uint8{180, 157, 141, 134, 130}},
	{67, []uint8{254, 254, 243, 230, 196, 177, 153, 140, 133, 130, 129}},
}

func (w *tokenWriter) level(level, context int) {
	if !w.branch(level > 1, context+2) {
		return
	}
	if !w.branch(level > 4, context+3) {
		if w.branch(level > 2, context+4) {
			w.branch(level > 3, context+5)
		}
		return
	}
	c := len(categories) - 1
	for level < categories[c].start {
		c--
	}
	branch := 7
	if w.branch(c >= 2, context+6) {
		w.branch(c >= 4, context+8)
		branch = 8 + c/2
	}
	w.branch(c&1 != 0, context+branch)
	for i, prob := range categories[c].prob {
		w.fixed((level-categories[c].start)>>(len(categories[c].prob)-1-i)&1 != 0, prob)
	}
}
