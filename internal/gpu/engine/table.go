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
	// first and weights hold the entries, each with taps weights.
	first   []int32
	weights []float32
	taps    int
	// reads is how many samples an entry reads, from its first.
	reads int
	// halo is how many entries past its own an output uses.
	halo int
	// wraps means that the entries of a fold table, which are the axis extended by halo/2+1, go round it.
	wraps bool
	// overlaps means that each entry starts within the samples of the one before.
	overlaps bool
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
	identityTable
)

type tableKey struct {
	axis plan.Axis
	kind tableKind
	// level counts the tables that come before this one in a sum of pieces.
	level int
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
	if kind == foldTable { // which serves any crop
		axis.Line = plan.Line{Size: axis.Size}
	}
	key := tableKey{axis: axis, kind: kind}
	t, ok := e.tables.get(key)
	if ok {
		return t
	}
	switch kind {
	case kernelTable:
		var taps plan.Taps
		axis.Taps(&taps)
		t = newSums(key, taps.First, taps.Weights, min(maxTaps, e.side))
	case cellTable:
		t = newCells(key)
	case foldTable:
		t = newFolds(key)
	case identityTable:
		t = &table{key: key, first: make([]int32, axis.Size), weights: slices.Repeat([]float32{1}, axis.Size), taps: 1, reads: 1}
		for i := range t.first {
			t.first[i] = int32(i)
		}
	}
	t.paired = (kind == kernelTable || kind == cellTable) && axis.Step() <= 1 && risesByOneAtMost(t.first)
	e.tables.put(key, t, t.hostBytes())
	return t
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
func newSums(key tableKey, first []int32, weights []float32, limit int) *table {
	taps := len(weights) / len(first)
	if taps <= limit {
		t := &table{key: key, first: first, weights: weights, taps: taps, reads: taps, overlaps: true}
		for i, start := range first[1:] {
			t.overlaps = t.overlaps && start >= first[i] && int(start-first[i]) <= taps
		}
		return t
	}
	pieces := ceilDiv(taps, limit)
	length := ceilDiv(taps, pieces)
	pieceFirst, pieceWeights := make([]int32, len(first)*pieces), make([]float32, len(first)*pieces*length)
	totalFirst := make([]int32, len(first))
	for i := range first {
		totalFirst[i] = int32(i * pieces)
		for p := range pieces {
			// The last piece moves back to end where the kernel does, and starts with zeros.
			from, entry := p*length, i*pieces+p
			start := min(from, taps-length)
			pieceFirst[entry] = first[i] + int32(start)
			copy(pieceWeights[entry*length:][from-start:length], weights[i*taps+from:])
		}
	}
	t := newSums(key, pieceFirst, pieceWeights, limit)
	key.level++
	t.total = newSums(key, totalFirst, slices.Repeat([]float32{1}, len(pieceFirst)), limit)
	return t
}

// newCells returns the table of the patch pass, which counts nodes where plan.Line.Cells counts values and slopes.
func newCells(key tableKey) *table {
	var cells plan.Taps
	key.axis.Cells(&cells)
	for i := range cells.First {
		cells.First[i] /= 2
	}
	return &table{key: key, first: cells.First, weights: cells.Weights, taps: cells.Width, reads: 2}
}

// newFolds returns the table of a derivative pass: the edge rule, for each sample that a node can reach.
func newFolds(key tableKey) *table {
	axis := key.axis
	margin := axis.Radius() + 1
	t := &table{key: key, first: make([]int32, axis.Size+2*margin), reads: 1, halo: 2 * axis.Radius()}
	t.wraps = axis.Edge == gpuresize.EdgeWrap
	if axis.Edge == gpuresize.EdgeExtrapolate {
		t.taps, t.weights = 3, make([]float32, 0, 3*len(t.first))
	}
	for i := range t.first {
		fold := plan.FoldIndex(axis.Edge, i-margin, axis.Size)
		t.first[i] = int32(fold.Index)
		if t.taps > 0 {
			t.weights = append(t.weights, float32(fold.Sign), float32(fold.First), float32(fold.Last))
		}
	}
	return t
}

func (t *table) hostBytes() int64 {
	if t == nil {
		return 0
	}
	return 4*int64(len(t.first)+len(t.weights)) + t.total.hostBytes()
}

// outputs returns the length of the axis after the pass, given its length before.
func (t *table) outputs(inputs int) int {
	if t == nil {
		return inputs
	}
	return len(t.first) - t.halo
}

// window returns the samples that the outputs from and up to to read, of an axis of the given size. It is at most
// as long as the axis, but on a wrapped one it may pass an end.
func (t *table) window(from, to, size int) (low, high int) {
	switch {
	case t == nil:
		return from, to
	case t.wraps:
		low, high = from-t.halo/2-1, to+t.halo/2-1
	default:
		first := t.first[from : to+t.halo]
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
	for i := from; i < to+t.halo; i++ {
		words = append(words, t.first[i])
		for _, w := range t.weights[i*t.taps:][:t.taps] {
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
	firsts := t.first[from : to+t.halo]
	runEnd, vectors := len(firsts), ceilDiv(taps, 4)
	for i, first := range slices.Backward(firsts) {
		if first != firsts[runEnd-1] {
			runEnd = i + 1
		}
		pair, second := rows[i/2*(1+2*vectors):], i%2
		pair[0][2*second], pair[0][2*second+1] = first, int32(runEnd)
		for k, w := range t.weights[(from+i)*t.taps:][:t.taps] {
			pair[1+second*vectors+k/4][k%4] = int32(math.Float32bits(w))
		}
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
