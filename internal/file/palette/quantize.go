package palette

import (
	"cmp"
	"image/color"
	"slices"
)

// A Histogram counts the colours of one picture, or of several that are to share a palette. Its zero value is empty.
type Histogram struct {
	// Transparent reserves a palette entry for transparency. Add sets it when it meets a transparent pixel.
	Transparent bool

	distinct colorSet
	// cellIndex holds, for each cell of the grid, 1 more than its index in cells.
	cellIndex []int32
	cells     []cluster
}

// A cluster is a number of pixels, and the sums of their channels.
type cluster struct {
	count float64
	sum   [3]float64
}

func (c *cluster) add(other cluster) {
	c.count += other.count
	for i, s := range other.sum {
		c.sum[i] += s
	}
}

func (c cluster) mean() color.NRGBA {
	level := func(i int) uint8 { return uint8(c.sum[i]/c.count + 0.5) }
	return color.NRGBA{R: level(0), G: level(1), B: level(2), A: 255}
}

// energy returns the weighted sum of squares that the cluster's mean accounts for. A split lowers the squared error by as
// much as it raises the total energy.
func (c cluster) energy() float64 {
	// The conversions stop a compiler from fusing the products, so that every machine fits the same palette.
	r, g, b := c.sum[0], c.sum[1], c.sum[2]
	return (float64(redWeight*r*r) + float64(greenWeight*g*g) + float64(blueWeight*b*b)) / c.count
}

// Reset empties the histogram, and keeps its memory.
func (h *Histogram) Reset() {
	for _, c := range h.cells {
		mean := c.mean()
		h.cellIndex[cellOf(mean.R, mean.G, mean.B)] = 0
	}
	h.Transparent, h.cells, h.distinct = false, h.cells[:0], colorSet{colors: h.distinct.colors[:0]}
}

// Error estimates the mean squared error, per sample, of mapping the visible pixels to p without dithering.
func (h *Histogram) Error(p Palette) float64 {
	search := newColorIndex(p.Colors)
	var sum, count float64
	for _, c := range h.cells {
		want := c.mean()
		got := p.Colors[search.nearest(want.R, want.G, want.B)]
		dr, dg, db := int(want.R)-int(got.R), int(want.G)-int(got.G), int(want.B)-int(got.B)
		sum += float64(c.count * float64(redWeight*dr*dr+greenWeight*dg*dg+blueWeight*db*db))
		count += c.count
	}
	return sum / max(count, 1) / (redWeight + greenWeight + blueWeight)
}

// Add counts a run of pixels.
func (h *Histogram) Add(pix []byte) { h.add(pix, false) }

// AddWeighted counts each pixel by its alpha, for a caller that keeps alpha apart from the palette.
func (h *Histogram) AddWeighted(pix []byte) { h.add(pix, true) }

func (h *Histogram) add(pix []byte, weighted bool) {
	if h.cellIndex == nil {
		h.cellIndex = make([]int32, 1<<(3*cellBits))
	}
	for ; len(pix) >= 4; pix = pix[4:] {
		weight := 1
		if weighted {
			if weight = int(pix[3]); weight == 0 {
				continue
			}
		} else if !Visible(pix[3]) {
			h.Transparent = true
			continue
		}
		r, g, b := pix[0], pix[1], pix[2]
		if len(h.distinct.colors) <= MaxColors {
			h.distinct.add(r, g, b)
		}
		index := &h.cellIndex[cellOf(r, g, b)]
		if *index == 0 {
			h.cells = append(h.cells, cluster{})
			*index = int32(len(h.cells))
		}
		c := &h.cells[*index-1]
		c.count += float64(weight)
		c.sum[0] += float64(weight * int(r))
		c.sum[1] += float64(weight * int(g))
		c.sum[2] += float64(weight * int(b))
	}
}

// Exact reports whether n entries hold all that was counted.
func (h *Histogram) Exact(n int) bool { return len(h.distinct.colors) <= h.opaqueEntries(n) }

// Within reports whether p has every visible colour that was counted.
func (h *Histogram) Within(p Palette) bool {
	return !slices.ContainsFunc(h.distinct.colors, func(c color.NRGBA) bool { return !slices.Contains(p.Colors, c) })
}

// opaqueEntries returns how many of n entries are for visible colours.
func (h *Histogram) opaqueEntries(n int) int {
	n = min(max(n, 2), MaxColors)
	if h.Transparent {
		n--
	}
	return n
}

// Fit returns a palette of at most n entries, from 2 to MaxColors.
func (h *Histogram) Fit(n int) Palette {
	p := Palette{Transparent: h.Transparent, Exact: h.Exact(n)}
	if p.Exact {
		p.Colors = slices.Clone(h.distinct.colors)
	} else {
		p.Colors = refineKMeans(splitBoxes(slices.Clone(h.cells), h.opaqueEntries(n)), h.cells)
	}
	if p.Transparent {
		p.Colors = append(p.Colors, color.NRGBA{})
	}
	return p
}

// A box is a set of histogram cells, and the axis-aligned plane that splits them with the greatest gain.
type box struct {
	cells []cluster
	total cluster
	gain  float64
	axis  int
	level int
}

func (c cluster) level(axis int) int { return int(c.sum[axis] / c.count) }

func newBox(cells []cluster) box {
	b := box{cells: cells}
	var bins [3][256]cluster
	for _, c := range cells {
		b.total.add(c)
		for axis := range bins {
			bins[axis][c.level(axis)].add(c)
		}
	}
	for axis := range bins {
		var low cluster
		for level, bin := range &bins[axis] {
			if low.add(bin); bin.count == 0 || low.count == b.total.count {
				continue
			}
			high := cluster{count: b.total.count - low.count}
			for i := range high.sum {
				high.sum[i] = b.total.sum[i] - low.sum[i]
			}
			if gain := low.energy() + high.energy() - b.total.energy(); gain > b.gain {
				b.gain, b.axis, b.level = gain, axis, level
			}
		}
	}
	return b
}

// splitBoxes makes the split that lowers the squared error most, until there are n boxes, and returns their means.
func splitBoxes(cells []cluster, n int) []color.NRGBA {
	boxes := []box{newBox(cells)}
	for len(boxes) < n {
		slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Compare(b.gain, a.gain) })
		b := boxes[0]
		if b.gain == 0 {
			break
		}
		low := 0
		for i, c := range b.cells {
			if c.level(b.axis) <= b.level {
				b.cells[i], b.cells[low] = b.cells[low], c
				low++
			}
		}
		boxes[0] = newBox(b.cells[:low])
		boxes = append(boxes, newBox(b.cells[low:]))
	}
	colors := make([]color.NRGBA, len(boxes))
	for i, b := range boxes {
		colors[i] = b.total.mean()
	}
	return colors
}

// refineKMeans moves each colour to the mean of the cells that are nearest to it. This lowers the error further, since
// its clusters are not limited to axis-aligned boxes.
func refineKMeans(colors []color.NRGBA, cells []cluster) []color.NRGBA {
	const rounds = 3
	for range rounds {
		search := newColorIndex(colors)
		clusters := make([]cluster, len(colors))
		for _, c := range cells {
			mean := c.mean()
			clusters[search.nearest(mean.R, mean.G, mean.B)].add(c)
		}
		for i, c := range clusters {
			if c.count > 0 {
				colors[i] = c.mean()
			}
		}
	}
	return colors
}
