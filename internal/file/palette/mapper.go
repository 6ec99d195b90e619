package palette

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// The weights of squared differences: the eye is most sensitive to an error in green, and least in blue.
const redWeight, greenWeight, blueWeight = 3, 4, 2

// A colorIndex finds the nearest palette colour. It is sorted by green, so that most entries are ruled out by green alone.
type colorIndex []entry

type entry struct {
	r, g, b int32
	index   uint8
}

func newColorIndex(colors []color.NRGBA) colorIndex {
	s := make(colorIndex, 0, len(colors))
	for i, c := range colors {
		if Visible(c.A) {
			s = append(s, entry{int32(c.R), int32(c.G), int32(c.B), uint8(i)})
		}
	}
	slices.SortStableFunc(s, func(a, b entry) int { return cmp.Compare(a.g, b.g) })
	return s
}

func (s colorIndex) nearest(r, g, b uint8) (index uint8) {
	start, _ := slices.BinarySearchFunc(s, int32(g), func(e entry, g int32) int { return int(e.g - g) })
	least := int32(math.MaxInt32)
	for _, step := range [...]int{1, -1} {
		for i := start + min(step, 0); i >= 0 && i < len(s); i += step {
			dr, dg, db := s[i].r-int32(r), s[i].g-int32(g), s[i].b-int32(b)
			d := greenWeight * dg * dg
			if d >= least {
				break
			}
			if d += redWeight*dr*dr + blueWeight*db*db; d < least {
				least, index = d, s[i].index
			}
		}
	}
	return index
}

// A Mapper turns the rows of one picture, from the top, into indices. Without dithering, an index depends on nothing
// but its pixel.
type Mapper struct {
	colors []color.NRGBA
	// transparent is the index for pixels that are not visible.
	transparent uint8
	dither      bool
	sorted      colorIndex
	exact       colorSet
	// indices holds, for each colour in exact, its index in the palette.
	indices []uint8
	// cache holds 1 more than the index that is nearest to each cell of the grid, or 0 until that is needed.
	cache []uint16
	// rowError and nextRowError are the errors diffused to this row and the next, in sixteenths. Each has one pixel of
	// padding on each side.
	rowError, nextRowError [][3]int32
}

// NewMapper returns a Mapper for pixels that were counted for p. Dithering trades banding for fine noise.
func NewMapper(p Palette, dither bool) *Mapper {
	m := &Mapper{colors: p.Colors, dither: dither && !p.Exact, sorted: newColorIndex(p.Colors)}
	for i, c := range p.Colors {
		if !Visible(c.A) {
			m.transparent = uint8(i)
			continue
		}
		if m.exact.add(c.R, c.G, c.B); len(m.exact.colors) > len(m.indices) {
			m.indices = append(m.indices, uint8(i))
		}
	}
	return m
}

// Reset starts another picture.
func (m *Mapper) Reset() { clear(m.nextRowError) }

// Row writes an index to dst for each pixel of src.
func (m *Mapper) Row(dst, src []byte) {
	width := len(src) / 4
	if m.dither {
		if len(m.rowError) != width+2 {
			m.rowError, m.nextRowError = make([][3]int32, width+2), make([][3]int32, width+2)
		}
		m.rowError, m.nextRowError = m.nextRowError, m.rowError
		clear(m.nextRowError)
	}
	for x := range width {
		pixel := src[4*x:][:4]
		if !Visible(pixel[3]) {
			dst[x] = m.transparent
			continue
		}
		// A pixel that is exactly a palette colour ignores the diffused error, so that flat areas stay flat.
		switch slot, _ := m.exact.find(pixel[0], pixel[1], pixel[2]); {
		case m.exact.keys[slot] != 0:
			dst[x] = m.indices[m.exact.ordinals[slot]]
		case m.dither:
			dst[x] = m.diffuse(x, pixel)
		default:
			dst[x] = m.nearest(pixel[0], pixel[1], pixel[2])
		}
	}
}

func (m *Mapper) nearest(r, g, b uint8) uint8 {
	if m.cache == nil {
		m.cache = make([]uint16, 1<<(3*cellBits))
	}
	cell := &m.cache[cellOf(r, g, b)]
	if *cell == 0 {
		const side = 1 << (8 - cellBits)
		centre := func(level uint8) uint8 { return level&^(side-1) + side/2 }
		*cell = 1 + uint16(m.sorted.nearest(centre(r), centre(g), centre(b)))
	}
	return uint8(*cell - 1)
}

// diffuse maps one pixel with Floyd-Steinberg dithering. It passes on only 14/16 of the error, so that an error that no
// colour can cancel fades instead of smearing.
func (m *Mapper) diffuse(x int, pixel []byte) uint8 {
	var want [3]uint8
	for c := range want {
		want[c] = uint8(min(max(int32(pixel[c])+(m.rowError[x+1][c]+8)>>4, 0), 255))
	}
	index := m.nearest(want[0], want[1], want[2])
	got := m.colors[index]
	for c, level := range [...]uint8{got.R, got.G, got.B} {
		e := int32(want[c]) - int32(level)
		m.rowError[x+2][c] += 6 * e
		m.nextRowError[x][c] += 3 * e
		m.nextRowError[x+1][c] += 4 * e
		m.nextRowError[x+2][c] += e
	}
	return index
}
