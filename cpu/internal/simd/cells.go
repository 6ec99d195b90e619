package simd

// CellFilter returns the filter for a row of nodes, in which each sample is followed by its slope. A node counts as two
// columns, so each first is even. Each output has four weights: for a node's value and slope, then for the next one's.
// Sums are shifted right, which rounds them down.
func (s *Set) CellFilter(channels int, first []int32, weights []int16, shift int) *Filter[int16] {
	taps := Taps[int16]{Channels: channels, Width: 4, First: first, Weights: weights, Shift: shift, paired: true}
	if s.cellFixed != nil && channels == 4 && len(first) <= maxTableLanes/cellLanes {
		return &Filter[int16]{taps: taps, routine: s.cellFixed, table: cellTable(&taps)}
	}
	f := s.FixedFilter(taps)
	f.portable = filterCellsGo
	return f
}

// cellLanes is the size of the two RGBA nodes that one output reads.
const cellLanes = 2 * laneBytes / 4

// cellTable returns a table in which a group is one pixel, and has a weight for each sample of its two nodes.
func cellTable(t *Taps[int16]) table {
	b := t.newTable(1, t.Width, 0, groups*cellLanes)
	pairs := samplesIn[int16](Bytes(b.lanes))
	for k := 0; k < len(t.Weights); k += 2 {
		value, slope := t.Weights[k], t.Weights[k+1]
		*(*[8]int16)(pairs[4*k:]) = [8]int16{value, slope, value, slope, value, slope, value, slope}
	}
	return b
}

func filterCellsGo(f *Filter[int16], dst, src []int16, x, origin int) {
	t := &f.taps
	for ; len(dst) > 0; x++ {
		w, samples := t.of(x, src, origin)
		for c := range t.Channels {
			left, right := samples[2*c:], samples[2*(c+t.Channels):]
			sum := int32(w[0])*int32(left[0]) + int32(w[1])*int32(left[1]) + int32(w[2])*int32(right[0]) + int32(w[3])*int32(right[1])
			dst[c] = saturate(sum >> t.Shift)
		}
		dst = dst[t.Channels:]
	}
}
