package simd

// A nodesRoutine writes half of a row of fixed-point nodes. variant is a combination of the bits below.
type nodesRoutine func(dst, above, at, below []int16, variant int)

// tools/simdgen depends on these values.
const (
	nodesVertical = 1
	nodesRGBA     = 4
)

// nodesVariant checks the rows of a nodesRoutine, and returns its variant.
func nodesVariant(dst []int16, around *[3][]int16, channels int, vertical bool) int {
	for _, row := range around {
		_ = row[len(dst)/2+2*channels-1]
	}
	if vertical {
		return channels&nodesRGBA | nodesVertical
	}
	return channels & nodesRGBA
}

// SobelNodes computes f and fx, or if vertical is set fy and fxy, of the method "sobel" with a gain of 1. In dst they
// alternate, sample by sample. A pixel has 1 or 4 channels. around holds the widened rows
// above, at and below the nodes, each from one pixel before the first node. The results are exact.
func (s *Set) SobelNodes(dst []int16, around *[3][]int16, channels int, vertical bool) {
	s.forVector(len(dst)).sobelNodes(dst, around[0], around[1], around[2], nodesVariant(dst, around, channels, vertical))
}

func sobelNodesGo(dst, above, at, below []int16, variant int) {
	channels := max(variant&nodesRGBA, 1)
	smooth := func(before, centre, after int16) int16 { return ((before+after)>>1 + centre) >> 2 }
	for left := range len(dst) / 2 {
		centre, right := left+channels, left+2*channels
		if variant&nodesVertical != 0 {
			before, after := below[left]-above[left], below[right]-above[right]
			dst[2*left], dst[2*left+1] = smooth(before, below[centre]-above[centre], after), (after-before)>>2
		} else {
			dst[2*left] = at[centre]
			dst[2*left+1] = smooth(above[right]-above[left], at[right]-at[left], below[right]-below[left])
		}
	}
}

// MonotoneSlopeScale is the factor from the slopes of MonotoneNodes to the true ones. At that scale the limit is the
// one-sided difference itself.
const MonotoneSlopeScale = 1.5

// MonotoneNodes is SobelNodes for the method "monotone". Its slopes are within one step of those of LimitSlopes divided
// by MonotoneSlopeScale.
func (s *Set) MonotoneNodes(dst []int16, around *[3][]int16, channels int, vertical bool) {
	s.forVector(len(dst)).monotoneNodes(dst, around[0], around[1], around[2], nodesVariant(dst, around, channels, vertical))
}

func monotoneNodesGo(dst, above, at, below []int16, variant int) {
	const third = (1<<15 + 1) / 3
	channels := max(variant&nodesRGBA, 1)
	limit := func(before, centre, after int16) int16 {
		left, right := centre-before, after-centre
		return min(max(mulRound(left+right, third), min(max(left, right), 0)), max(min(left, right), 0))
	}
	for left := range len(dst) / 2 {
		centre, right := left+channels, left+2*channels
		if variant&nodesVertical != 0 {
			dst[2*left], dst[2*left+1] = limit(above[centre], at[centre], below[centre]), 0
		} else {
			dst[2*left], dst[2*left+1] = at[centre], limit(at[left], at[centre], at[right])
		}
	}
}
