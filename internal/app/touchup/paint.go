package touchup

// paint applies the Kuwahara filter: of the four squares that have a pixel at a corner, the pixel takes the mean of the
// one with the least variance. Picking one square outright leaves speckle and blocks wherever two nearly tie, so the
// means are blended, each by the inverse fourth power of its variance.
func (c *canvas) paint(radius int) {
	painted := c.newPlanes(len(c.colors))
	across := ceilDiv(c.width, tileSize)
	c.forEach(across*ceilDiv(c.height, tileSize), func() func(int) {
		width, height := min(tileSize, c.width)+2*radius, min(tileSize, c.height)+2*radius
		b := kuwahara{canvas: c, radius: radius, stride: width + 1, columns: make([]int, width)}
		b.summedArea, b.squares = make([]moments, b.stride*(height+1)), make([]square, b.stride*(height-radius))
		return func(task int) {
			x, y := task%across*tileSize, task/across*tileSize
			width, height := min(tileSize, c.width-x), min(tileSize, c.height-y)
			b.buildSummedArea(x-radius, y-radius, width+2*radius, height+2*radius)
			b.weighSquares(width+radius, height+radius)
			b.blend(painted, x, y, width, height)
		}
	})
	c.colors = painted
}

const (
	// tileSize is the side of the tile that one task filters. Its sums stay small, and so precise, and its margin is at
	// most 3/4 of its area.
	tileSize = 128
	// minVariance is the variance below which squares count as equally flat: that of a quarter of an 8-bit level.
	minVariance = 1.0 / (1 << 20)
)

// moments are weighted sums: of 1, of each channel, and of the channels' squares.
type moments struct{ weight, r, g, b, squares float64 }

// A square holds one window's weight in the blend, and its mean colour times that weight.
type square struct{ weight, r, g, b float64 }

// A kuwahara is one worker's state for filtering a tile at a time.
type kuwahara struct {
	*canvas
	radius, stride int
	columns        []int
	// summedArea holds the sums of all pixels above and to the left, so that a square of any size costs four look-ups.
	summedArea []moments
	// squares are indexed by their top left pixel.
	squares []square
}

func (b *kuwahara) buildSummedArea(left, top, width, height int) {
	columns := b.columns[:width]
	for x := range columns {
		columns[x] = mirror(left+x, b.width)
	}
	red, green, blue := rgb(b.colors)
	for y := range height {
		start, above, here := mirror(top+y, b.height)*b.width, b.summedArea[y*b.stride+1:], b.summedArea[(y+1)*b.stride+1:]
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

func (b *kuwahara) weighSquares(width, height int) {
	side := b.radius + 1
	for y := range height {
		top, bottom, squares := b.summedArea[y*b.stride:], b.summedArea[(y+side)*b.stride:], b.squares[y*b.stride:][:width]
		for x := range squares {
			p, q, s, t := &top[x], &top[x+side], &bottom[x], &bottom[x+side]
			// A square with no weight gives an undefined mean, but only to transparent pixels, which blend skips.
			scale := 1 / (t.weight - s.weight - (q.weight - p.weight))
			r, g, bl := (t.r-s.r-(q.r-p.r))*scale, (t.g-s.g-(q.g-p.g))*scale, (t.b-s.b-(q.b-p.b))*scale
			variance := float64((t.squares-s.squares-(q.squares-p.squares))*scale) - norm(r, g, bl)
			if variance < minVariance {
				variance = minVariance
			}
			weight := 1 / (variance * variance * (variance * variance))
			squares[x] = square{weight, weight * r, weight * g, weight * bl}
		}
	}
}

func (b *kuwahara) blend(painted [][]float32, left, top, width, height int) {
	red, green, blue := rgb(painted)
	for y := range height {
		upper, lower := b.squares[y*b.stride:], b.squares[(y+b.radius)*b.stride:]
		for x := range width {
			if i := (top+y)*b.width + left + x; b.weight(i) > 0 {
				p, q, s, t := &upper[x], &upper[x+b.radius], &lower[x], &lower[x+b.radius]
				scale := 1 / (p.weight + q.weight + s.weight + t.weight)
				red[i] = float32((p.r + q.r + s.r + t.r) * scale)
				green[i] = float32((p.g + q.g + s.g + t.g) * scale)
				blue[i] = float32((p.b + q.b + s.b + t.b) * scale)
			}
		}
	}
}
