// Package palette quantises an image to an adaptive palette of up to 256 colours.
//
// Pixels are four bytes, as in an image.NRGBA. Transparency has one bit: see [Visible].
//
// Start with [Reduce] in palette.go. quantize.go chooses the colours, by variance-minimising box splits and then k-means.
// mapper.go maps pixels to them, with optional Floyd-Steinberg dithering.
package palette

import (
	"image"
	"image/color"
)

// MaxColors is the most that a byte can index.
const MaxColors = 256

// Visible reports whether a pixel of this alpha becomes opaque. A threshold of one half keeps a soft edge where it was.
func Visible(alpha uint8) bool { return alpha >= 128 }

// A Palette is the colours of a picture.
type Palette struct {
	// Colors are opaque, except for one if Transparent.
	Colors      []color.NRGBA
	Transparent bool
	// Exact means that every visible colour that was counted is there.
	Exact bool
}

// Reduce returns m in at most n colours, from 2 to MaxColors, of which transparency takes one.
func Reduce(m *image.NRGBA, n int, dither bool) *image.Paletted {
	row := func(y int) []byte { return m.Pix[y*m.Stride:][:4*m.Rect.Dx()] }
	var h Histogram
	for y := range m.Rect.Dy() {
		h.Add(row(y))
	}
	p := h.Fit(n)
	out := image.NewPaletted(m.Rect, nil)
	for _, c := range p.Colors {
		out.Palette = append(out.Palette, c)
	}
	mapper := NewMapper(p, dither)
	for y := range m.Rect.Dy() {
		mapper.Row(out.Pix[y*out.Stride:], row(y))
	}
	return out
}

// cellBits is the number of bits per channel in the grid of histogram cells.
const cellBits = 6

func cellOf(r, g, b uint8) int {
	const drop = 8 - cellBits
	return int(r>>drop)<<(2*cellBits) | int(g>>drop)<<cellBits | int(b>>drop)
}

// A colorSet is a hash set that numbers up to MaxColors+1 colours in order of insertion. It is looked up once per pixel,
// where a Go map would take most of the time.
type colorSet struct {
	keys     [1 << 11]uint32
	ordinals [1 << 11]uint8
	colors   []color.NRGBA
}

// find returns the slot of a colour, or else the one that it would take.
func (s *colorSet) find(r, g, b uint8) (slot, key uint32) {
	key = 1<<24 | uint32(r)<<16 | uint32(g)<<8 | uint32(b)
	slot = key * 0x9e3779b1 >> 21
	for s.keys[slot] != key && s.keys[slot] != 0 {
		slot = (slot + 1) % uint32(len(s.keys))
	}
	return slot, key
}

func (s *colorSet) add(r, g, b uint8) {
	if slot, key := s.find(r, g, b); s.keys[slot] == 0 {
		s.keys[slot], s.ordinals[slot] = key, uint8(len(s.colors))
		s.colors = append(s.colors, color.NRGBA{R: r, G: g, B: b, A: 255})
	}
}
