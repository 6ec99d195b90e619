package lossy

import "sync"

// A mode predicts a block from the samples above it and to its left. The first four also serve whole macroblocks.
type mode uint8

const (
	predDC mode = iota
	predTrueMotion
	predVertical
	predHorizontal
	predRightDown
	predVerticalRight
	predLeftDown
	predVerticalLeft
	predHorizontalDown
	predHorizontalUp

	macroblockModes = 4
	subModes        = 10
)

// A tile is one plane of a macroblock, with a row above it, a column to its left, and 4 more samples above its right.
type tile [17 * tileStride]uint8

const tileStride = 32

func at(x, y int) int { return (y+1)*tileStride + x + 1 }

func clamp(v int32) uint8 { return uint8(min(max(v, 0), 255)) }

// predictMacroblock fills side x side samples. DC prediction ignores the edges that lie outside the image.
func (t *tile) predictMacroblock(m mode, side int, hasLeft, hasAbove bool) {
	above := t[at(0, -1):][:side]
	sum, count := 0, 0
	for i := range side {
		if hasLeft {
			sum, count = sum+int(t[at(-1, i)]), count+1
		}
		if hasAbove {
			sum, count = sum+int(above[i]), count+1
		}
	}
	mean := uint8(128)
	if count > 0 {
		mean = uint8((sum + count/2) / count)
	}
	for y := range side {
		row, left := t[at(0, y):][:side], t[at(-1, y)]
		switch m {
		case predVertical:
			copy(row, above)
		case predTrueMotion:
			for x := range row {
				row[x] = clamp(int32(left) + int32(above[x]) - int32(t[at(-1, -1)]))
			}
		case predDC:
			left = mean
			fallthrough
		default:
			for x := range row {
				row[x] = left
			}
		}
	}
}

// predictSubblock returns every prediction of the block at (x, y) (section 12.3).
func (t *tile) predictSubblock(x, y int, out *[subModes][16]uint8) {
	// The edge runs up the left side, through the corner at 5, and along the top. Its ends are doubled.
	var edge [15]int32
	for i := range 4 {
		edge[4-i] = int32(t[at(x-1, y+i)])
		edge[6+i] = int32(t[at(x+i, y-1)])
		if x < 12 {
			edge[10+i] = int32(t[at(x+4+i, y-1)])
		} else {
			edge[10+i] = int32(t[at(16+i, -1)]) // The macroblock to the right is not there yet.
		}
	}
	edge[0], edge[5], edge[14] = edge[1], int32(t[at(x-1, y-1)]), edge[13]
	// s is the edge smoothed, and h is halfway from each sample to the next.
	var s, h [14]uint8
	for i := 1; i < 14; i++ {
		s[i], h[i] = uint8((edge[i-1]+2*edge[i]+edge[i+1]+2)>>2), uint8((edge[i]+edge[i+1]+1)>>1)
	}
	mean := uint8((edge[1] + edge[2] + edge[3] + edge[4] + edge[6] + edge[7] + edge[8] + edge[9] + 4) >> 3)
	for i := range 16 {
		column, row := i&3, i>>2
		out[predDC][i] = mean
		out[predTrueMotion][i] = clamp(edge[4-row] + edge[6+column] - edge[5])
		out[predVertical][i] = s[6+column]
		out[predHorizontal][i] = s[4-row]
		out[predRightDown][i] = s[5+column-row]
		out[predLeftDown][i] = s[7+column+row]
	}
	last := uint8(edge[1])
	out[predVerticalRight] = [16]uint8{
		h[5], h[6], h[7], h[8], s[5], s[6], s[7], s[8], s[4], h[5], h[6], h[7], s[3], s[5], s[6], s[7],
	}
	out[predVerticalLeft] = [16]uint8{
		h[6], h[7], h[8], h[9], s[7], s[8], s[9], s[10], h[7], h[8], h[9], s[11], s[8], s[9], s[10], s[12],
	}
	out[predHorizontalDown] = [16]uint8{
		h[4], s[5], s[6], s[7], h[3], s[4], h[4], s[5], h[2], s[3], h[3], s[4], h[1], s[2], h[2], s[3],
	}
	out[predHorizontalUp] = [16]uint8{
		h[3], s[3], h[2], s[2], h[2], s[2], h[1], s[1], h[1], s[1], last, last, last, last, last, last,
	}
}

// modes is how a macroblock is predicted. Unless intra4 is set, all the luma modes are the same.
type modes struct {
	luma   [16]mode
	chroma mode
	intra4 bool
	// skip means that every level is zero.
	skip bool
}

// neighbours returns the modes above and to the left of block i.
func (m *modes) neighbours(i int, above, left *modes) (a, l mode) {
	if i >= 4 {
		above = m
	}
	if i&3 > 0 {
		left = m
	}
	return above.luma[(i+12)&15], left.luma[i&12|(i+3)&3]
}

// put writes the trees of section 11.2.
func (m *modes) put(c coder, above, left *modes) {
	switch lumaMode := m.luma[0]; {
	case !c.put(!m.intra4, 145):
		for i, sub := range m.luma {
			a, l := m.neighbours(i, above, left)
			putSubMode(c, sub, a, l)
		}
	case c.put(lumaMode == predTrueMotion || lumaMode == predHorizontal, 156):
		c.put(lumaMode == predTrueMotion, 128)
	default:
		c.put(lumaMode == predVertical, 163)
	}
	if c.put(m.chroma != predDC, 142) && c.put(m.chroma != predVertical, 114) {
		c.put(m.chroma == predTrueMotion, 183)
	}
}

func putSubMode(c coder, m, above, left mode) {
	probs := subModeProbs[(int(above)*subModes+int(left))*9:]
	switch {
	case !c.put(m != predDC, probs[0]), !c.put(m != predTrueMotion, probs[1]), !c.put(m != predVertical, probs[2]):
	case !c.put(m >= predLeftDown, probs[3]):
		if c.put(m != predHorizontal, probs[4]) {
			c.put(m != predRightDown, probs[5])
		}
	case c.put(m != predLeftDown, probs[6]) && c.put(m != predVerticalLeft, probs[7]):
		c.put(m != predHorizontalDown, probs[8])
	}
}

// subModeRates returns the bits of each mode, in sixteenths, by the modes above and to the left.
var subModeRates = sync.OnceValue(func() *[subModes][subModes][subModes]int {
	var rates [subModes][subModes][subModes]int
	for above := range mode(subModes) {
		for left := range mode(subModes) {
			for m := range mode(subModes) {
				var spent bitCounter
				putSubMode(&spent, m, above, left)
				rates[above][left][m] = int(16 * spent)
			}
		}
	}
	return &rates
})
