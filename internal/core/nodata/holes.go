package nodata

import "context"

// A run is the pixels of a row from first up to end.
type run struct{ first, end int }

// maxRun bounds a run of outputs, so that one inside a large hole has no valid output, and needs no filtering.
const maxRun = 128

// A holeFinder finds the outputs that are near a hole, row after row.
type holeFinder struct {
	*pass
	// rows has a bit for each pixel with a missing sample, in the source rows of window. A row without any is nil.
	rows   [][]uint64
	window run
	// outputs are those near a hole in window.
	outputs []run

	// columns holds the neighbourhood of each output of a row, once a hole has been found.
	columns []run
	union   []uint64
	// before counts the columns with a hole to the left of each.
	before []int32
}

// nearRow returns the runs of outputs in row y that are near a hole. They are valid until the next call.
func (f *holeFinder) nearRow(ctx context.Context, y int) []run {
	var window run
	if window.first, window.end = f.nearY.Of(y, y+1); window == f.window {
		return f.outputs
	}
	rows := make([][]uint64, window.end-window.first)
	f.union, f.outputs = f.union[:0], f.outputs[:0]
	for i := 0; i < len(rows) && ctx.Err() == nil; i++ {
		if at := window.first + i; at >= f.window.first && at < f.window.end {
			rows[i] = f.rows[at-f.window.first]
		} else {
			rows[i] = f.scan(at)
		}
		if len(f.union) == 0 {
			f.union = append(f.union, rows[i]...)
		}
		for k, word := range rows[i] {
			f.union[k] |= word
		}
	}
	if f.rows, f.window = rows, window; len(f.union) > 0 {
		f.findOutputs()
	}
	return f.outputs
}

func (f *holeFinder) scan(y int) (bits []uint64) {
	channels := f.src.Channels
	for x := range f.from.find(&f.src, f.src.Row(y)) {
		if channels > 1 {
			if x%channels >= f.data {
				continue
			}
			x /= channels
		}
		if bits == nil {
			bits = make([]uint64, f.src.Width/64+1)
		}
		bits[x>>6] |= 1 << (x & 63)
	}
	return bits
}

// findOutputs sets outputs from union.
func (f *holeFinder) findOutputs() {
	if f.columns == nil {
		f.columns, f.before = make([]run, f.dst.Width), make([]int32, f.src.Width+1)
		for x := range f.columns {
			f.columns[x].first, f.columns[x].end = f.nearX.Of(x, x+1)
		}
	}
	for x := range f.src.Width {
		f.before[x+1] = f.before[x] + int32(f.union[x>>6]>>(x&63)&1)
	}
	for x, near := range f.columns {
		switch last := len(f.outputs) - 1; {
		case f.before[near.first] == f.before[near.end]:
		case last >= 0 && f.outputs[last].end == x && x-f.outputs[last].first < maxRun:
			f.outputs[last].end++
		default:
			f.outputs = append(f.outputs, run{x, x + 1})
		}
	}
}
