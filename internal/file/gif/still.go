package gif

import (
	"image"
	"image/color"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/palette"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Indexed decodes the first frame as it is stored, in a quarter of the memory that Frames takes. Its palette has a transparent
// entry only if some pixel is. It returns nil if the frame leaves part of the canvas bare, and has no index to spare for that.
func (f *File) Indexed() (*image.Paletted, error) {
	p := newParser(f.file, f.warn)
	d, err := p.next()
	if err != nil {
		return nil, err
	}
	m := image.NewPaletted(image.Rectangle{Max: f.Size}, nil)
	colors, bare := p.colors(d), d.transparent
	if bare < 0 {
		bare = len(colors)
	}
	for i := range m.Pix {
		m.Pix[i] = byte(bare)
	}
	drawn := 0
	err = p.readRows(d, d.rect, len(colors), new(lzwReader), func(y int, indices []byte) {
		drawn += copy(m.Pix[m.PixOffset(d.rect.Min.X, y):], indices)
	})
	if err != nil {
		return nil, err
	}
	if d.transparent < 0 && drawn < len(m.Pix) && (bare == palette.MaxColors || p.pastTable) {
		return nil, nil //nolint:nilnil // see above
	}
	m.Palette = picture.NewPalette(colors)
	picture.CoverIndices(m)
	if (d.transparent >= 0 || drawn < len(m.Pix)) && slices.Contains(m.Pix, byte(bare)) {
		hidden := m.Palette[bare].(color.NRGBA)
		hidden.A = 0
		m.Palette[bare] = hidden
	}
	return m, nil
}

// usedIndices returns how many entries of its palette m uses.
func usedIndices(m *image.Paletted) (count int) {
	var used [palette.MaxColors]bool
	for _, index := range m.Pix {
		if !used[index] {
			used[index] = true
			count++
		}
	}
	return count
}
