package simd

// AVX2 multiplies twice as many bytes as 16-bit samples in one instruction, but only by weights of one byte. So a weight of
// SplitBits is split into a high byte, which has RowBits, and a low one, the rest. Each has a 16-bit sum of its own, and
// together they give exactly what the other routines do with the whole weight.

const (
	// SplitBits is the fraction bits of weights for which a ByteFilter may run faster.
	SplitBits = RowBits + lowBits
	lowBits   = 7
	// maxSplitSum is the most that the positive bytes in one 16-bit sum may add up to, and likewise the negative ones.
	maxSplitSum = 128
)

func splitWeight(w int16) (high, low int) {
	high = (int(w) + 1<<lowBits/2) >> lowBits
	return high, int(w) - high<<lowBits
}

// A byteSum tracks how near a 16-bit sum of bytes times weights may be to overflow.
type byteSum struct{ positive, negative int }

// add reports whether the sum still fits with two more weights.
func (s *byteSum) add(a, b int) bool {
	s.positive, s.negative = s.positive+max(a, 0)+max(b, 0), s.negative+max(-a, 0)+max(-b, 0)
	return max(s.positive, s.negative) <= maxSplitSum && max(a, b) < 128
}

func bytePair(a, b int) int16 { return int16(uint8(a)) | int16(b)<<8 }

// splitCubic splits four weights so that neither sum can overflow, if it can. Each result holds two taps' bytes.
func splitCubic(weights []int16) (high, low [2]int16, ok bool) {
	var highs, lows [4]int
	rest := 0
	for k, w := range weights {
		highs[k], lows[k] = splitWeight(w)
		rest += lows[k]
	}
	// For weights that sum to 1, the low bytes can be made to sum to 0, and then each sign has at most maxSplitSum.
	for rest >= 1<<lowBits || rest <= -1<<lowBits {
		sign, top := rest>>63|1, 0
		for k := range lows {
			if lows[k]*sign > lows[top]*sign {
				top = k
			}
		}
		highs[top], lows[top], rest = highs[top]+sign, lows[top]-sign<<lowBits, rest-sign<<lowBits
	}
	var highSum, lowSum byteSum
	ok = true
	for pair := range high {
		h, l := highs[2*pair:], lows[2*pair:]
		ok = ok && highSum.add(h[0], h[1]) && lowSum.add(l[0], l[1])
		high[pair], low[pair] = bytePair(h[0], h[1]), bytePair(l[0], l[1])
	}
	return high, low, ok
}

// ByteFilter is FixedFilter for rows that come straight from bytes, through [Set.WidenFor].
func (s *Set) ByteFilter(taps Taps[int16]) *Filter[int16] {
	if s.splitFixed != nil && taps.Width == 4 && taps.Shift == SplitBits && taps.Bias == 1<<SplitBits/2 &&
		len(taps.First)*taps.Channels <= maxTableLanes/8 {
		if table, ok := splitTable(&taps); ok {
			return &Filter[int16]{taps: taps, routine: s.splitFixed, table: table, zipped: true}
		}
	}
	return s.FixedFilter(taps)
}

// splitTable returns a table in which a group is the eight samples of a lane. A block has the shuffle's indices, then for
// each pair of taps its high bytes and its low bytes.
func splitTable(t *Taps[int16]) (table, bool) {
	const samples = groups * laneBytes / 2
	pixels := laneBytes / 2 / t.Channels
	b := t.newTable(pixels, 2, samples/2, samples)
	lanes := samplesIn[int16](Bytes(b.lanes))
	for x, first := range t.First {
		offset := int(first - t.First[x&^(pixels-1)])
		high, low, ok := splitCubic(t.Weights[4*x:][:4])
		if !ok || offset >= pixels {
			return table{}, false
		}
		at := x * t.Channels
		block := lanes[at/samples*5*samples+at%samples:]
		for c := range t.Channels {
			block[c] = 0x0100 + 0x0202*int16(offset*t.Channels+c)
			block[samples+c], block[2*samples+c], block[3*samples+c], block[4*samples+c] = high[0], low[0], high[1], low[1]
		}
	}
	return b, true
}

// WidenFor turns bytes into a row for a ByteFilter. That is Widen, unless the filter has split weights: each sample is then
// its own byte and the next pixel's, so no tap may lie outside the row.
func (s *Set) WidenFor(f *Filter[int16], dst []int16, src []byte) {
	if !f.zipped {
		s.Widen(dst, src)
		return
	}
	next := f.taps.Channels
	dst, first, second := dst[:len(dst)-next], src[:len(dst)-next], src[next:len(dst)]
	if s.forRow(2*len(dst)) == s {
		s.zipBytes(dst, first, second)
		return
	}
	for i := range dst {
		dst[i] = bytePair(int(first[i]), int(second[i]))
	}
}
