package engine

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// These are the places of the numbers that an entry of limitPass has for weights.
const (
	spanLength = iota
	spanOutput
	spanExtrapolates
	spanNumbers
)

// The kinds of output of limitPass.
const (
	limitedOutput = iota
	leastOutput
	greatestOutput
)

// A spanFunc returns the samples of an entry, from first up to end.
type spanFunc func(entry int) (first, end int)

// newSpanTable returns a table of one of the three kinds for limitPass, whose pieces have at most limit samples.
func newSpanTable(key tableKey, limit int) *table {
	switch axis := key.axis; key.kind {
	case spanTable:
		return newSpans(key, axis.Count, axis.SpanLength(), axis.Span)
	case spanPiecesTable:
		return newSpanPieces(key, axis.SpanLength(), limit, axis.Span)
	default:
		return newSpans(key, axis.Count, axis.Size, spanRuns(axis.Size))
	}
}

// spanRuns gives each entry the next n samples.
func spanRuns(n int) spanFunc { return func(i int) (int, int) { return n * i, n * (i + 1) } }

func newSpans(key tableKey, count, length int, span spanFunc) *table {
	return &table{key: key, count: count, taps: spanNumbers, reads: length, build: func(from, to int) plan.Taps {
		t := plan.Taps{Width: spanNumbers, First: make([]int32, to-from), Weights: make([]float32, spanNumbers*(to-from))}
		for i := range t.First {
			first, end := span(from + i)
			t.First[i], t.Of(i)[spanLength] = int32(first), float32(end-first)
			t.Of(i)[spanExtrapolates] = float32(bit(key.kind == spanTable && key.axis.Edge == gpuresize.EdgeExtrapolate))
			if key.kind == spanPiecesTable {
				t.Of(i)[spanOutput] = [...]float32{leastOutput, greatestOutput}[(from+i)%2]
			}
		}
		return t
	}}
}

// newSpanPieces returns a table with two entries for each piece of each span. Its totals end with two for each span.
func newSpanPieces(key tableKey, length, limit int, span spanFunc) *table {
	pieces := ceilDiv(length, limit)
	size := ceilDiv(length, pieces)
	t := newSpans(key, 2*pieces*key.axis.Count, size, func(entry int) (int, int) {
		first, end := span(entry / 2 / pieces)
		first = min(first+entry/2%pieces*size, end-1) // a span that is short repeats its last sample
		return first, min(first+size, end)
	})
	if key.level++; pieces > 1 {
		t.total = newSpanPieces(key, 2*pieces, limit, spanRuns(2*pieces))
	}
	return t
}

func (k tableKind) hasSpans() bool {
	return k == spanTable || k == spanPiecesTable || k == spanRunsTable
}

// spanWindow is table.window for spans, which differ in length.
func (t *table) spanWindow(from, to, size int) (low, high int) {
	entries := t.between(from, to)
	low, high = math.MaxInt, math.MinInt
	for i, first := range entries.First {
		low, high = min(low, int(first)), max(high, int(first)+int(entries.Of(i)[spanLength]))
	}
	if entries.Of(0)[spanExtrapolates] == 0 {
		return low, high
	}
	if low < 0 {
		low, high = 0, max(high, 2)
	}
	if high > size {
		low, high = min(low, size-2), size
	}
	return low, high
}
