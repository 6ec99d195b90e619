package simd

// ShrinkFilter is FixedFilter for rows that Run may overwrite, with no bias. Where it pays, Run first alternates the samples
// of each two pixels, so that a multiply-add takes four taps straight from memory.
func (s *Set) ShrinkFilter(taps Taps[int16]) *Filter[int16] {
	const tapsPerStep, stepLanes = 4, groups * 2 * laneBytes / 4
	// Pairs start at even columns, which is why a wrapped filter, whose first may be negative, is left out.
	if s.zippedFixed == nil || taps.Channels != 4 || taps.Bias != 0 || taps.Width <= tapsPerStep || taps.First[0] < 0 ||
		len(taps.First)*4 > maxTableLanes/(taps.Width+4) {
		return s.FixedFilter(taps)
	}
	even := Taps[int16]{Channels: 4, Width: tapsPerStep + 1, First: make([]int32, len(taps.First))}
	for x, first := range taps.First {
		weights := taps.Weights[x*taps.Width:][:taps.Width]
		for len(weights) > 1 && weights[len(weights)-1] == 0 {
			weights = weights[:len(weights)-1]
		}
		even.First[x], even.Width = first&^1, max(even.Width, int(first&1)+len(weights))
	}
	b := even.newTable(1, tapsPerStep, 0, stepLanes)
	lanes := samplesIn[int16](Bytes(b.lanes))
	for x, first := range taps.First {
		out := lanes[2*(x/groups*b.stride)+x%groups*16:]
		for k, w := range taps.Weights[x*taps.Width:][:taps.Width] {
			if k += int(first & 1); w != 0 {
				at := out[k/tapsPerStep*2*stepLanes+k&2*4+k&1:]
				at[0], at[2], at[4], at[6] = w, w, w, w
			}
		}
	}
	return &Filter[int16]{taps: taps, routine: s.zippedFixed, table: b, zipPixels: s.zipPixels}
}
