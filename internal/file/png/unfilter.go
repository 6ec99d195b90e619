package png

// The filters. Each stores a byte less a prediction from its neighbours: left, up, and the corner between those.
const (
	filterNone = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
	filters
)

// unfilter restores a row in place. Left is step bytes back.
func unfilter(filter byte, row, above []byte, step int) {
	above = above[:len(row)]
	switch filter {
	case filterSub:
		for first := range step {
			var left byte
			for i := first; i < len(row); i += step {
				left += row[i]
				row[i] = left
			}
		}
	case filterUp:
		for ; len(row) >= 8 && len(above) >= 8; row, above = row[8:], above[8:] {
			le.PutUint64(row, addBytes(le.Uint64(row), le.Uint64(above)))
		}
		for i := range row {
			row[i] += above[i]
		}
	case filterAverage:
		for i := range step {
			row[i] += above[i] / 2
		}
		for i := step; i < len(row); i++ {
			row[i] += byte((uint(row[i-step]) + uint(above[i])) / 2)
		}
	case filterPaeth:
		unfilterPaeth(row, above, step)
	}
}

// unfilterPaeth takes all channels in one loop, so that the processor overlaps their chains of dependent steps.
func unfilterPaeth(row, above []byte, step int) {
	for i := range step {
		row[i] += above[i]
	}
	out := row[step:]
	lefts, corners, ups := row[:len(out)], above[:len(out)], above[step:][:len(out)]
	for i := range out {
		left, up, corner := int32(lefts[i]), int32(ups[i]), int32(corners[i])
		// This is paethLanes for one sample. Masks stand in for branches, which a photo would defeat.
		swap := (left ^ up) & ((up - left) >> 31)
		low, high, threshold := left^swap, up^swap, 3*corner-left-up
		best := low ^ (low^corner)&((threshold-high)>>31)
		out[i] += byte(high ^ (high^best)&((low-threshold)>>31))
	}
}
