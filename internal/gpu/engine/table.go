package engine

import (
	"math"
	"slices"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// maxTaps bounds the loop of one invocation. A longer kernel is summed in pieces, which keeps a dispatch short and
// parallel, its window within a texture, and the rounding of a float32 sum near 1e-6.
const maxTaps = 256

// A table tells a pass, along one axis, what each output reads. A nil table reads the sample at the output's place.
type table struct {
	key tableKey
	// The table has count entries, each with taps weights. build returns those from and up to to.
	count, taps int
	build       func(from, to int) plan.Taps
	// built holds the entries from base on: all of them, or in a partial table, those that were last needed.
	built plan.Taps
	base  int
	// reads is how many samples an entry reads, from its first.
	reads int
	// halo is how many entries past its own an output uses.
	halo int
	// margin is how far the entries of a fold table extend the axis at each end, and wraps means that they go round it.
	margin int
	wraps  bool
	// paired means that each entry starts at the same sample as the one before, or at the next, and that the axis does
	// not shrink. One invocation can then write two outputs from shared fetches.
	paired bool
	// total, where it is not nil, adds up this table's outputs, which are pieces of longer sums.
	total *table
}

type tableKind uint8

const (
	kernelTable tableKind = iota
	cellTable
	foldTable
	// An extensionTable is a foldTable with an output for each entry.
	extensionTable
	identityTable
	// These are for limitPass: the axis's spans, those in pieces, and Count runs of Size samples.
	spanTable
	spanPiecesTable
	spanRunsTable
)

type tableKey struct {
	axis plan.Axis
	kind tableKind
	// level counts the tables that come before this one in a sum of pieces.
	level int
	// partial means that entries are built as they are needed, so that memory does not grow with the axis.
	partial bool
}

// A tableSlice names the entries for a run of outputs, padded to a number of taps.
type tableSlice struct {
	tableKey
	from, to, taps int
	inTexture      bool
}

// A deviceTable is a tableSlice on the device: in a buffer for a compute shader, or in a texture for a fragment shader.
type deviceTable struct {
	buffer  Buffer
	texture Texture
}

func (e *Engine) deleteTable(t deviceTable) {
	if t.buffer != 0 {
		e.device.DeleteBuffer(t.buffer)
	} else {
		e.device.DeleteTexture(t.texture)
	}
}

func (e *Engine) table(kind tableKind, axis plan.Axis) *table {
	return e.findTable(tableKey{axis: axis, kind: kind})
}

// rowTable is table for the vertical axis.
func (e *Engine) rowTable(kind tableKind, axis plan.Axis) *table {
	return e.findTable(tableKey{axis: axis, kind: kind, partial: e.banded})
}

func (e *Engine) findTable(key tableKey) *table {
	if key.kind == foldTable || key.kind == extensionTable { // which serves any crop
		key.axis.Line = plan.Line{Size: key.axis.Size}
	}
	if t, ok := e.tables.get(key); ok {
		return t
	}
	t := newTable(key, min(maxTaps, e.side))
	if !key.partial {
		for part := t; part != nil; part = part.total {
			part.built = part.build(0, part.count)
		}
		t.paired = (key.kind == kernelTable || key.kind == cellTable) && key.axis.Step() <= 1 && risesByOneAtMost(t.built.First)
	}
	e.tables.put(key, t, t.hostBytes())
	return t
}

// newTable returns a table that has built no entries, and whose sums have at most limit taps.
func newTable(key tableKey, limit int) *table {
	switch axis := key.axis; key.kind {
	case kernelTable:
		return newSums(key, axis.Count, axis.TapCount(), limit, func(from, to int) (taps plan.Taps) {
			axis.TapsBetween(&taps, from, to)
			return taps
		})
	case cellTable:
		return newCells(key)
	case foldTable, extensionTable:
		return newFolds(key)
	case spanTable, spanPiecesTable, spanRunsTable:
		return newSpanTable(key, limit)
	default:
		return newSums(key, axis.Size, 1, limit, runsOf(1))
	}
}

// between returns the entries that the outputs from and up to to use.
func (t *table) between(from, to int) plan.Taps {
	if to += t.halo; from < t.base || to > t.base+len(t.built.First) {
		t.built, t.base = t.build(from, to), from
	}
	return sliceTaps(&t.built, from-t.base, to-t.base)
}

func sliceTaps(t *plan.Taps, from, to int) plan.Taps {
	return plan.Taps{Width: t.Width, First: t.First[from:to], Weights: t.Weights[from*t.Width : to*t.Width]}
}

// overlaps reports whether each of these outputs' entries starts within the samples of the one before.
func (t *table) overlaps(from, to int) bool {
	first := t.between(from, to).First
	for i, start := range first[1:] {
		if start < first[i] || int(start-first[i]) > t.taps {
			return false
		}
	}
	return true
}

func risesByOneAtMost(values []int32) bool {
	for i, v := range values[1:] {
		if v != values[i] && v != values[i]+1 {
			return false
		}
	}
	return true
}

// newSums returns a table of weighted sums, split into pieces of at most limit taps where they are longer.
func newSums(key tableKey, count, taps, limit int, build func(from, to int) plan.Taps) *table {
	if taps <= limit {
		return &table{key: key, count: count, taps: taps, reads: taps, build: build}
	}
	pieces := ceilDiv(taps, limit)
	length := ceilDiv(taps, pieces)
	t := newSums(key, count*pieces, length, limit, func(from, to int) plan.Taps {
		sums := build(from/pieces, ceilDiv(to, pieces))
		split := plan.Taps{Width: length, First: make([]int32, to-from), Weights: make([]float32, (to-from)*length)}
		for entry := range split.First {
			// The last piece moves back to end where the kernel does, and starts with zeros.
			i, tap := (from+entry)/pieces-from/pieces, (from+entry)%pieces*length
			start := min(tap, taps-length)
			split.First[entry] = sums.First[i] + int32(start)
			copy(split.Of(entry)[tap-start:], sums.Of(i)[tap:])
		}
		return split
	})
	key.level++
	t.total = newSums(key, count, pieces, limit, runsOf(pieces))
	return t
}

// runsOf builds entries that each add up the next n samples.
func runsOf(n int) func(from, to int) plan.Taps {
	return func(from, to int) plan.Taps {
		runs := plan.Taps{Width: n, First: make([]int32, to-from), Weights: slices.Repeat([]float32{1}, n*(to-from))}
		for i := range runs.First {
			runs.First[i] = int32(n * (from + i))
		}
		return runs
	}
}

// newCells returns the table of the patch pass, which counts nodes where plan.Line.Cells counts values and slopes.
func newCells(key tableKey) *table {
	return &table{key: key, count: key.axis.Count, taps: 4, reads: 2, build: func(from, to int) (cells plan.Taps) {
		key.axis.CellsBetween(&cells, from, to)
		for i := range cells.First {
			cells.First[i] /= 2
		}
		return cells
	}}
}

// newFolds returns the table of a derivative pass: the edge rule, for each sample that a node can reach.
func newFolds(key tableKey) *table {
	axis := key.axis
	margin := axis.Radius() + 1
	t := &table{key: key, count: axis.Size + 2*margin, reads: 1, margin: margin, wraps: axis.Edge == gpuresize.EdgeWrap}
	if key.kind == foldTable {
		t.halo = 2 * axis.Radius()
	}
	if axis.Edge == gpuresize.EdgeExtrapolate {
		t.taps = 3
	}
	t.build = func(from, to int) plan.Taps {
		folds := plan.Taps{Width: t.taps, First: make([]int32, to-from), Weights: make([]float32, t.taps*(to-from))}
		for i := range folds.First {
			fold := plan.FoldIndex(axis.Edge, from+i-margin, axis.Size)
			folds.First[i] = int32(fold.Index)
			copy(folds.Of(i), []float32{float32(fold.Sign), float32(fold.First), float32(fold.Last)})
		}
		return folds
	}
	return t
}

func (t *table) hostBytes() int64 {
	if t == nil {
		return 0
	}
	return 4*int64(len(t.built.First)+len(t.built.Weights)) + t.total.hostBytes()
}

// outputs returns the length of the axis after the pass, given its length before.
func (t *table) outputs(inputs int) int {
	if t == nil {
		return inputs
	}
	return t.count - t.halo
}

// window returns the samples that the outputs from and up to to read, of an axis of the given size. It is at most
// as long as the axis, but on a wrapped one it may pass an end.
func (t *table) window(from, to, size int) (low, high int) {
	switch {
	case t == nil:
		return from, to
	case t.key.kind.hasSpans():
		low, high = t.spanWindow(from, to, size)
	case t.wraps:
		low = plan.Wrap(from-t.margin, size)
		high = low + to - from + t.halo
	default:
		first := t.between(from, to).First
		low, high = int(slices.Min(first)), int(slices.Max(first))+t.reads
	}
	if high-low >= size {
		return 0, size
	}
	return low, high
}

// sliceBytes returns the size of the buffer for so many outputs.
func (t *table) sliceBytes(outputs, taps int) int64 {
	if t == nil {
		return 0
	}
	return 4 * int64(outputs+t.halo) * int64(taps+1)
}

// buffer returns the entries for the outputs from and up to to, on the device, in the layout of compute.glsl.
func (e *Engine) buffer(t *table, from, to, taps int) (Buffer, error) {
	if t == nil {
		return 0, nil
	}
	key := tableSlice{t.key, from, to, taps, false}
	if on, ok := e.buffers.get(key); ok {
		return on.buffer, nil
	}
	words := e.words[:0]
	entries := t.between(from, to)
	for i, first := range entries.First {
		words = append(words, first)
		for _, w := range entries.Of(i) {
			words = append(words, int32(math.Float32bits(w)))
		}
		for range taps - t.taps {
			words = append(words, 0)
		}
	}
	e.words = words
	bytes := t.sliceBytes(to-from, taps)
	e.buffers.reserve(bytes)
	b, err := e.device.NewBuffer(words)
	if err == nil {
		e.buffers.put(key, deviceTable{buffer: b}, bytes)
	}
	return b, err
}

// rowVectors returns the room in Parameters.Rows for the entries of so many outputs.
func (t *table) rowVectors(outputs, taps int) int {
	return ceilDiv(outputs+t.halo, 2) * (1 + 2*ceilDiv(taps, 4))
}

// fillRows is buffer for a table that goes in Parameters.Rows.
func (t *table) fillRows(rows [][4]int32, from, to, taps int) {
	clear(rows)
	entries := t.between(from, to)
	firsts := entries.First
	runEnd, vectors := len(firsts), ceilDiv(taps, 4)
	for i, first := range slices.Backward(firsts) {
		if first != firsts[runEnd-1] {
			runEnd = i + 1
		}
		pair, second := rows[i/2*(1+2*vectors):], i%2
		pair[0][2*second], pair[0][2*second+1] = first, int32(runEnd)
		for k, w := range entries.Of(i) {
			pair[1+second*vectors+k/4][k%4] = int32(math.Float32bits(w))
		}
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
