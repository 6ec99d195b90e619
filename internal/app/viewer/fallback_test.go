package viewer

import (
	"encoding/binary"
	"errors"
	"image"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomono"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestWithoutASystemFontNamesAreEscaped(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string][]byte{"empty.otf": nil, "cut.ttf": gomono.TTF[:5000], "latin.ttf": gomono.TTF} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	finder := &fontFinder{folders: []string{filepath.Join(dir, "missing"), dir}}
	assert.Equal(t, "café Ж\ufffd.png", finder.legible("cafe\u0301 Ж\x1b.png"))
	assert.Nil(t, finder.unread, "the built-in fonts have all of these")

	assert.Equal(t, `\u65e5\u672c \U0001f600.png`, finder.legible("日本 😀\ufe0f.png"))
	require.Len(t, finder.fonts, 1)
	assert.Nil(t, finder.fonts[0].file.open)
}

func TestAFontWithUnalignedTablesIsRead(t *testing.T) {
	want, err := sfnt.Parse(gomono.TTF)
	require.NoError(t, err)
	outline := func(f *sfnt.Font) sfnt.Segments {
		index, err := f.GlyphIndex(nil, 'Ж')
		require.NoError(t, err)
		segments, err := f.LoadGlyph(nil, index, fixed.I(16), nil)
		require.NoError(t, err)
		return segments
	}
	end := 12 + 16*int(binary.BigEndian.Uint16(gomono.TTF[4:]))
	for shift := 1; shift < 4; shift++ {
		data := slices.Insert(slices.Clone(gomono.TTF), end, make([]byte, shift)...)
		for at := 20; at < end; at += 16 {
			binary.BigEndian.PutUint32(data[at:], binary.BigEndian.Uint32(data[at:])+uint32(shift))
		}
		file := &fontFile{path: filepath.Join(t.TempDir(), "a.ttf")}
		require.NoError(t, os.WriteFile(file.path, data, 0o600))
		got, err := file.parse()
		require.NoError(t, err)
		assert.Equal(t, outline(want), outline(got))
		file.closeUnlessInUse()
	}
}

func TestASystemFontDrawsCJKNames(t *testing.T) {
	const name = "日本語のカ한글图片"
	if systemFonts.find('日') == nil || systemFonts.find('한') == nil {
		gputest.Need(t, errors.New("no CJK font is installed"))
	}
	require.Equal(t, name, systemFonts.legible(name))
	face, seen := newFonts(2).body, map[string]bool{}
	for _, r := range " " + name {
		glyph := image.NewAlpha(image.Rect(0, 0, 40, 40))
		(&font.Drawer{Dst: glyph, Src: image.Opaque, Face: face, Dot: fixed.P(4, 30)}).DrawString(string(r))
		assert.False(t, seen[string(glyph.Pix)], "%c looks like another character", r)
		seen[string(glyph.Pix)] = true
	}
	assert.InDelta(t, 3*26, textWidth(face, "日本語"), 1, "each is one em wide")
}
