package picture

import (
	"image"
	"image/color"
	"slices"
)

// A decoder gives a still that has a palette as an *image.Paletted, whose entries are color.NRGBA. Its Layout is that of the
// expanded picture. An index past the end of the palette is black. An encoder gets one only if its format holds that palette.

// A PaletteSupport says which palettes a format holds.
type PaletteSupport uint8

// The levels of support. Each includes those before it.
const (
	NoPalette PaletteSupport = iota
	OpaquePalette
	// KeyedPalette allows one entry that is fully transparent.
	KeyedPalette
	AlphaPalette
)

// Holds reports whether a format with this support holds every entry of p.
func (s PaletteSupport) Holds(p color.Palette) bool {
	needed := OpaquePalette
	for _, c := range Entries(p) {
		switch {
		case c.A == 0xff:
		case c.A == 0 && needed == OpaquePalette:
			needed = KeyedPalette
		default:
			needed = AlphaPalette
		}
	}
	return s >= needed
}

// NewPalette returns the palette of a Picture that has these entries.
func NewPalette(entries []color.NRGBA) color.Palette {
	p := make(color.Palette, len(entries))
	for i, c := range entries {
		p[i] = c
	}
	return p
}

// Entries is the inverse of [NewPalette].
func Entries(p color.Palette) []color.NRGBA {
	entries := make([]color.NRGBA, len(p))
	for i, c := range p {
		entries[i] = color.NRGBAModel.Convert(c).(color.NRGBA)
	}
	return entries
}

// CoverIndices extends the palette of m with black, until every index is in it.
func CoverIndices(m *image.Paletted) {
	if len(m.Pix) == 0 {
		return
	}
	if missing := int(slices.Max(m.Pix)) + 1 - len(m.Palette); missing > 0 {
		m.Palette = slices.Concat(m.Palette, slices.Repeat(color.Palette{color.NRGBA{A: 0xff}}, missing))
	}
}

// Expand returns a stream that has colours in place of indices. Any other stream is returned as it is.
func (s *Stream) Expand() *Stream {
	indexed, ok := s.Image.(*image.Paletted)
	if !ok {
		return s
	}
	var table [256][4]byte
	for i := range table {
		table[i][3] = 0xff
	}
	for i, c := range Entries(indexed.Palette) {
		table[i] = [4]byte{c.R, c.G, c.B, c.A}
	}
	return s.Convert(NewImage(s.Layout, image.Point{}, false), func(dst, src image.Image) error {
		to, from, size := planesOf(dst)[0], planesOf(src)[0], src.Bounds().Size()
		for y := range size.Y {
			out, indices := to.pix[y*to.stride:], from.pix[y*from.stride:][:size.X]
			if to.pixelSize == 1 {
				for x, index := range indices {
					out[x] = table[index][0]
				}
				continue
			}
			for x, index := range indices {
				*(*[4]byte)(out[4*x:]) = table[index]
			}
		}
		return nil
	})
}

// As returns a stream of the same bytes in images of like's type, whose pixels have the same size.
func (s *Stream) As(like image.Image) *Stream {
	if s.InMemory() {
		p := s.Picture
		p.Image = View(s.whole, like, image.Point{})
		return StreamOf(&p)
	}
	viewed := s.WithRead(func(band image.Image) error { return s.Read(View(band, s.Image, band.Bounds().Min)) })
	viewed.Image = NewLike(like, image.Rectangle{})
	return viewed
}
