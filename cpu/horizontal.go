package cpu

import "github.com/gpuresize/gpuresize/cpu/internal/simd"

// horizontalRows is the number of rows that go through a horizontal filter together. The filter's table is several
// times the size of a row, and this way it is fetched once for all of them.
const horizontalRows = 6

// A horizontalPass queues the rows of a tile for a horizontal filter. Each queued row is held in a line buffer, which
// covers a range of source columns. Some of those may lie outside the image.
type horizontalPass[T simd.Sample] struct {
	filter *simd.Filter[T]
	// x is the first output column. A line buffer covers the columns from origin up to end, and those from lo up to hi
	// are inside the image.
	x, origin, end, lo, hi int
	channels               int

	lines  ring[T]
	queued []simd.Row[T]
}

// reset prepares for the outputs from x on, which read the columns from lo up to hi.
func (a *horizontalPass[T]) reset(filter *simd.Filter[T], x, lo, hi, channels int) {
	a.filter, a.x, a.channels, a.queued = filter, x, channels, a.queued[:0]
	a.origin, a.end, a.lo, a.hi = lo, hi, lo, hi
	a.lines.reset(horizontalRows, (hi-lo)*channels)
}

// clipToAxis returns the columns to load from an axis of the given size. If the line buffers pass an end of the axis,
// it widens them to hold the whole axis, which wrapping reads.
func (a *horizontalPass[T]) clipToAxis(size int) (lo, hi int) {
	if a.lo < 0 || a.hi > size {
		a.origin, a.end, a.lo, a.hi = min(a.lo, 0), max(a.hi, size), 0, size
		a.lines.reset(horizontalRows, (a.end-a.origin)*a.channels)
	}
	return a.lo, a.hi
}

// add queues a row for dst, and returns the part of its line buffer that is inside the image. The caller fills that
// before the next add or flush.
func (a *horizontalPass[T]) add(dst []T) []T {
	if len(a.queued) == horizontalRows {
		a.flush()
	}
	line := a.lines.row(len(a.queued))
	a.queued = append(a.queued, simd.Row[T]{Dst: dst, Src: line})
	return a.columns(line, a.lo, a.hi)
}

// flush filters the queued rows.
func (a *horizontalPass[T]) flush() {
	if len(a.queued) > 0 {
		for _, row := range a.queued {
			a.wrap(row.Src)
		}
		a.filter.Run(a.queued, a.x, a.origin)
		a.queued = a.queued[:0]
	}
}

// runNonFinite filters the last queued row immediately, on the slow path that skips zero weights. A row that holds NaN
// or infinity needs this.
func (a *horizontalPass[T]) runNonFinite() {
	last := a.queued[len(a.queued)-1]
	a.queued = a.queued[:len(a.queued)-1]
	a.wrap(last.Src)
	a.filter.RunSkippingZeros(last, a.x, a.origin)
}

func (a *horizontalPass[T]) columns(line []T, lo, hi int) []T {
	return line[(lo-a.origin)*a.channels : (hi-a.origin)*a.channels]
}

// wrap fills the columns outside the image from the opposite side. Only the taps of EdgeWrap read those columns.
func (a *horizontalPass[T]) wrap(line []T) {
	if a.origin < a.lo {
		copy(line, a.columns(line, a.origin+a.hi, a.hi))
	}
	if a.end > a.hi {
		copy(a.columns(line, a.hi, a.end), a.columns(line, a.lo, a.hi))
	}
}
