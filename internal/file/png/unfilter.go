package png

// The filter types. Each stores a byte minus a prediction from its left, upper and upper left neighbours.
const (
	filterNone = iota
	filterSub
	filterUp
	filterAverage
	filterPaeth
	filterCount
)

// unfilter restores a row in place. The left neighbour is bpp bytes back.
func unfilter(filter byte, row, prior []byte, bpp int) {
	prior = prior[:len(row)]
	switch filter {
	case filterSub:
		for first := range bpp {
			var left byte
			for i := first; i < len(row); i += bpp {
				left += row[i]
				row[i] = left
			}
		}
	case filterUp:
		for ; len(row) >= 8 && len(prior) >= 8; row, prior = row[8:], prior[8:] {
			le.PutUint64(row, addBytes(le.Uint64(row), le.Uint64(prior)))
		}
		for i := range row {
			row[i] += prior[i]
		}
	case filterAverage:
		for i := range bpp {
			row[i] += prior[i] / 2
		}
		for i := bpp; i < len(row); i++ {
			row[i] += byte((uint(row[i-bpp]) + uint(prior[i])) / 2)
		}
	case filterPaeth:
		unfilterPaeth(row, prior, bpp)
	}
}

// unfilterPaeth takes all channels in one loop, so that the processor overlaps their chains of dependent steps.
func unfilterPaeth(row, prior []byte, bpp int) {
	for i := range bpp {
		row[i] += prior[i]
	}
	out := row[bpp:]
	lefts, upperLefts, ups := row[:len(out)], prior[:len(out)], prior[bpp:][:len(out)]
	for i := range out {
		left, up, upperLeft := int32(lefts[i]), int32(ups[i]), int32(upperLefts[i])
		// This is paethLanes for one sample. It uses masks, because a photo makes branches unpredictable.
		swap := (left ^ up) & ((up - left) >> 31)
		low, high, threshold := left^swap, up^swap, 3*upperLeft-left-up
		best := low ^ (low^upperLeft)&((threshold-high)>>31)
		out[i] += byte(high ^ (high^best)&((low-threshold)>>31))
	}
}
