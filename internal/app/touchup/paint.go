package touchup

// paint is Kuwahara's filter: a pixel takes the mean of the calmest of the four squares that have it at a corner.
// Picking one square outright leaves speckle and blocks wherever two nearly tie, so the means are blended, each by the
// inverse fourth power of its variance.
func (c *canvas) paint(radius int) {
	painted := c.newPlanes(len(c.colors))
	across := pieces(c.width, tile)
	c.share(across*pieces(c.height, tile), func() func(int) {
		width, height := min(tile, c.width)+2*radius, min(tile, c.height)+2*radius
		b := brush{canvas: c, radius: radius, stride: width + 1, columns: make([]int, width)}
		b.table, b.squares = make([]moments, b.stride*(height+1)), make([]square, b.stride*(height-radius))
		return func(piece int) {
			x, y := piece%across*tile, piece/across*tile
			width, height := min(tile, c.width-x), min(tile, c.height-y)
			b.sum(x-radius, y-radius, width+2*radius, height+2*radius)
			b.measure(width+radius, height+radius)
			b.blend(painted, x, y, width, height)
		}
	})
	c.colors = painted
}

const (
	// tile is the side of a piece. Its sums stay small, and so precise, and its margin is at most 3/4 of its area.
	tile = 128
	// calm is the variance below which squares count as equally flat: that of a quarter of an 8-bit level.
	calm = 1.0 / (1 << 20)
)

// moments are weighted sums: of 1, of each channel, and of the channels' squares.
type moments struct{ weight, r, g, b, squares float64 }

// A square is its say in the blend, and its mean times that.
type square struct{ say, r, g, b float64 }

// A brush paints one tile at a time.
type brush struct {
	*canvas
	radius, stride int
	columns        []int
	// table holds the sums of all above and to the left, so that a square of any size costs four look-ups.
	table []moments
	// squares go by their top left pixel.
	squares []square
}

func (b *brush) sum(left, top, width, height int) {
	columns := b.columns[:width]
	for x := range columns {
		columns[x] = mirror(left+x, b.width)
	}
	red, green, blue := rgb(b.colors)
	for y := range height {
		start, above, here := mirror(top+y, b.height)*b.width, b.table[y*b.stride+1:], b.table[(y+1)*b.stride+1:]
		var sumW, sumR, sumG, sumB, sumSquares float64
		for x, column := range columns {
			i := start + column
			w, r, g, bl := float64(b.weight(i)), float64(red[i]), float64(green[i]), float64(blue[i])
			sumW, sumR, sumG, sumB = sumW+w, sumR+float64(w*r), sumG+float64(w*g), sumB+float64(w*bl)
			sumSquares += float64(w * norm(r, g, bl))
			up, m := &above[x], &here[x]
			m.weight, m.r, m.g, m.b, m.squares = up.weight+sumW, up.r+sumR, up.g+sumG, up.b+sumB, up.squares+sumSquares
		}
	}
}

func norm(r, g, b float64) float64 { return float64(r*r) + float64(g*g) + float64(b*b) }

func (b *brush) measure(width, height int) {
	side := b.radius + 1
	for y := range height {
		top, bottom, squares := b.table[y*b.stride:], b.table[(y+side)*b.stride:], b.squares[y*b.stride:][:width]
		for x := range squares {
			p, q, s, t := &top[x], &top[x+side], &bottom[x], &bottom[x+side]
			// A square with no weight gives nonsense, but only to hidden pixels, which blend passes over.
			scale := 1 / (t.weight - s.weight - (q.weight - p.weight))
			r, g, bl := (t.r-s.r-(q.r-p.r))*scale, (t.g-s.g-(q.g-p.g))*scale, (t.b-s.b-(q.b-p.b))*scale
			variance := float64((t.squares-s.squares-(q.squares-p.squares))*scale) - norm(r, g, bl)
			if variance < calm {
				variance = calm
			}
			say := 1 / (variance * variance * (variance * variance))
			squares[x] = square{say, say * r, say * g, say * bl}
		}
	}
}

func (b *brush) blend(painted [][]float32, left, top, width, height int) {
	red, green, blue := rgb(painted)
	for y := range height {
		upper, lower := b.squares[y*b.stride:], b.squares[(y+b.radius)*b.stride:]
		for x := range width {
			if i := (top+y)*b.width + left + x; b.weight(i) > 0 {
				p, q, s, t := &upper[x], &upper[x+b.radius], &lower[x], &lower[x+b.radius]
				scale := 1 / (p.say + q.say + s.say + t.say)
				red[i] = float32((p.r + q.r + s.r + t.r) * scale)
				green[i] = float32((p.g + q.g + s.g + t.g) * scale)
				blue[i] = float32((p.b + q.b + s.b + t.b) * scale)
			}
		}
	}
}
