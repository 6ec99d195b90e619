package simd

import "slices"

// A Span is the source columns from First up to End.
type Span struct{ First, End int32 }

// A SpanFilter gives each pixel of a row the range of a Span of source pixels. It does not change once made, so goroutines
// may share it.
//
// Its routine makes a vector of outputs in as many steps as their spans need. At each step, every 16-byte lane loads one
// window of the source, and each output picks up to two pixels from it with byte shuffles.
type SpanFilter struct {
	spans      []Span
	pixelBytes int
	floats     bool

	routine spanRoutine
	vector  int
	// The windows lie within the columns from first up to end. That is one window more than the spans if those are narrower.
	first, end int32
	// windows has, for each vector, its number of steps and then the byte offset of each step's window for each lane. picks
	// has each step's two shuffles. starts says where each vector begins in both.
	windows []int32
	picks   []byte
	starts  []spanStart
}

type spanStart struct{ windows, picks int32 }

// A spanRoutine fills whole vectors of both rows until it has covered their length. The sources start at byte origin.
// The one for bytes takes the lesser of its two sources as the low one, in each column.
type spanRoutine func(low, high, srcLow, srcHigh []byte, origin int, windows []int32, picks []byte)

const (
	picksPerStep = 2
	// noPick is the shuffle index that gives 0.
	noPick = 0x80
	// maxSpanColumns limits the size of a table, as maxTableLanes does.
	maxSpanColumns = 1 << 19
)

// SpanFilter prepares spans, which it keeps, for pixels of bytes or of floats.
func (s *Set) SpanFilter(spans []Span, channels int, floats bool) *SpanFilter {
	f := &SpanFilter{spans: spans, pixelBytes: channels, floats: floats}
	for s.vector > 0 && s.spanBytes == nil {
		s = s.narrower
	}
	routine := s.spanBytes
	if floats {
		routine, f.pixelBytes = s.spanFloats, 4*channels
	}
	if s.vector > 0 && max(len(spans), int(spans[len(spans)-1].End-spans[0].First)) <= maxSpanColumns {
		f.routine, f.vector = routine, s.vector
		first, end := hull(spans)
		f.first, f.end = first, max(end, first+int32(laneBytes/f.pixelBytes))
		for part := range slices.Chunk(spans, s.vector/f.pixelBytes) {
			f.addVector(part)
		}
		f.picks = append(Scratch[byte](nil, len(f.picks))[:0], f.picks...)
	}
	return f
}

// addVector adds the steps for one vector of outputs. Each window starts at the first pixel that its lane still needs,
// unless it would pass the last column.
func (f *SpanFilter) addVector(spans []Span) {
	var memory [2 * laneBytes]Span
	left, pixels := append(memory[:0], spans...), laneBytes/f.pixelBytes
	count := len(f.windows)
	f.starts = append(f.starts, spanStart{int32(count), int32(len(f.picks))})
	f.windows = append(f.windows, 0)
	for unfinished := func(s Span) bool { return s.First < s.End }; slices.ContainsFunc(left, unfinished); {
		f.windows[count]++
		step := len(f.picks)
		for range picksPerStep * f.vector {
			f.picks = append(f.picks, noPick)
		}
		for lane := range f.vector / laneBytes {
			outputs := left[min(lane*pixels, len(left)):min((lane+1)*pixels, len(left))]
			window, found := spans[0].First, false
			for _, s := range outputs {
				if unfinished(s) && (!found || s.First < window) {
					window, found = s.First, true
				}
			}
			window = min(window, f.end-int32(pixels))
			f.windows = append(f.windows, window*int32(f.pixelBytes))
			for i := range outputs {
				s := &outputs[i]
				for k := 0; k < picksPerStep && s.First < min(s.End, window+int32(pixels)); k++ {
					at, from := step+k*f.vector+lane*laneBytes+i*f.pixelBytes, int(s.First-window)*f.pixelBytes
					copy(f.picks[at:][:f.pixelBytes], identityMask[from:])
					s.First++
				}
			}
		}
	}
}

// Columns returns the source columns, from lo up to hi, that the outputs from x0 up to x1 read.
func (f *SpanFilter) Columns(x0, x1 int) (lo, hi int) {
	first, end := hull(f.spans[x0:x1])
	if f.routine != nil {
		first = min(first, f.end-int32(laneBytes/f.pixelBytes))
	}
	return int(first), int(end)
}

func hull(spans []Span) (first, end int32) {
	first, end = spans[0].First, spans[0].End
	for _, s := range spans {
		first, end = min(first, s.First), max(end, s.End)
	}
	return first, end
}

// Size returns the filter's memory use in bytes.
func (f *SpanFilter) Size() int {
	return 8*(len(f.spans)+len(f.starts)) + 4*len(f.windows) + len(f.picks)
}

// Run fills dst with the outputs from x0 up to x1. Each is a multiple of Alignment or the end of the row. src holds their
// Columns, starts at column origin, and has no NaN. Of bytes, no least sample is above the greatest. Each half of both
// ranges must have Padding after it.
func (f *SpanFilter) Run(dst, src Range, x0, x1, origin int) {
	n := (x1 - x0) * f.pixelBytes
	low, high := dst.halves(n + Padding)
	srcLow, srcHigh := src.halves((int(f.spans[x1-1].End)-origin)*f.pixelBytes + Padding)
	switch {
	case f.routine != nil:
		f.runRoutine(low[:n], high[:n], srcLow, srcHigh, x0, origin)
	case f.floats:
		floats := samplesIn[float32]
		spansGo(floats(low), floats(high), floats(srcLow), floats(srcHigh), f.spans[x0:x1], origin, f.pixelBytes/4)
	default:
		spansGo(low, high, srcLow, srcHigh, f.spans[x0:x1], origin, f.pixelBytes)
	}
}

// RunPair is Run on the extremes of two whole rows of bytes, which need no padding. It spares a pass, and reports false if
// the filter cannot do that.
func (f *SpanFilter) RunPair(dst Range, upper, lower []byte, x0, x1 int) bool {
	if f.routine == nil || f.floats || f.first < 0 || int(f.end)*f.pixelBytes > min(len(upper), len(lower)) {
		return false
	}
	n := (x1 - x0) * f.pixelBytes
	low, high := dst.halves(n + Padding)
	f.runRoutine(low[:n], high[:n], upper, lower, x0, 0)
	return true
}

func (f *SpanFilter) runRoutine(low, high, srcLow, srcHigh []byte, x, origin int) {
	start := f.starts[x*f.pixelBytes/f.vector]
	f.routine(low, high, srcLow, srcHigh, origin*f.pixelBytes, f.windows[start.windows:], f.picks[start.picks:])
}

func spansGo[T byte | float32](low, high, srcLow, srcHigh []T, spans []Span, origin, channels int) {
	for x, s := range spans {
		first, end := (int(s.First)-origin)*channels, (int(s.End)-origin)*channels
		for c := range channels {
			least, most := srcLow[first+c], srcHigh[first+c]
			for i := first + channels + c; i < end; i += channels {
				least, most = min(least, srcLow[i]), max(most, srcHigh[i])
			}
			low[x*channels+c], high[x*channels+c] = least, most
		}
	}
}
