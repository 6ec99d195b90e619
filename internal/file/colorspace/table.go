package colorspace

// A table has sRGB samples on a regular grid over three or four channels.
type table struct {
	channels, side int
	// nodes has the first channel varying fastest.
	nodes [][3]float32
}

// newTable fills a table from convert. The grids are those that Little CMS uses by default.
func newTable(channels int, convert func(in [4]float64) vector) *table {
	t, count := &table{channels: channels, side: 33}, 33*33*33
	if channels == 4 {
		t.side, count = 17, 17*17*17*17
	}
	t.nodes = make([][3]float32, count)
	for i := range t.nodes {
		var in [4]float64
		for c, rest := 0, i; c < channels; c, rest = c+1, rest/t.side {
			in[c] = float64(rest%t.side) / float64(t.side-1)
		}
		for c, v := range convert(in) {
			t.nodes[i][c] = float32(clamp(v))
		}
	}
	return t
}

// lookup interpolates in the simplex that holds the input, which for three channels is tetrahedral interpolation. It
// walks from the cell's first corner to its last, along the axes in the order of their fractions.
func (t *table) lookup(in [4]float32) (r, g, b float32) {
	type step struct {
		fraction float32
		stride   int
	}
	var steps [4]step
	at, stride := 0, 1
	for c, v := range in[:t.channels] {
		position := clamp(v) * float32(t.side-1)
		cell := min(int(position), t.side-2)
		next, i := step{position - float32(cell), stride}, c
		for ; i > 0 && steps[i-1].fraction < next.fraction; i-- {
			steps[i] = steps[i-1]
		}
		steps[i], at, stride = next, at+cell*stride, stride*t.side
	}
	from := &t.nodes[at]
	r, g, b = from[0], from[1], from[2]
	for _, s := range steps[:t.channels] {
		at += s.stride
		to := &t.nodes[at]
		r, g, b = r+s.fraction*(to[0]-from[0]), g+s.fraction*(to[1]-from[1]), b+s.fraction*(to[2]-from[2])
		from = to
	}
	return r, g, b
}
