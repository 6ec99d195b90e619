package png

import (
	"bytes"
	"fmt"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

func TestTextKeepsItsForm(t *testing.T) {
	m := Metadata{XMP: []byte("packet"), Text: []picture.Text{
		{Keyword: "Author", Value: "Andr\xe9"},
		{Keyword: "Description", Value: "long", Compressed: true},
		{Keyword: "Title", Value: "Größe", Language: "de", TranslatedKeyword: "Titel", UTF8: true, Compressed: true},
	}}
	assert.Equal(t, m, mustDecode(t, encodeRGB(t, drawing(image.Rect(0, 0, 4, 4)), Options{Metadata: m})).Metadata)
}

func rawProfile(kind, data string) []byte {
	return fmt.Appendf(nil, "Raw profile type %s\x00\n%[1]s\n%8d\n%x\n%x\n", kind, len(data), data[:2], data[2:])
}

func TestRawProfiles(t *testing.T) {
	unknown := []string{`the raw profile "mpf" is dropped, since its content is unknown`}
	for text, want := range map[string]Metadata{
		string(rawProfile("exif", "Exif\x00\x00II*\x00rest")):                  {EXIF: []byte("II*\x00rest")},
		string(rawProfile("APP1", "MM\x00*rest")):                              {EXIF: []byte("MM\x00*rest")},
		string(rawProfile("APP1", "http://ns.adobe.com/xap/1.0/\x00a packet")): {XMP: []byte("a packet")},
		string(rawProfile("iptc", "\x1c\x02")):                                 {IPTC: []byte("\x1c\x02")},
		string(rawProfile("iptc", "8BIM")):                                     {Photoshop: []byte("8BIM")},
		string(rawProfile("mpf", "data")):                                      {Dropped: unknown},
	} {
		assert.Equal(t, want, mustDecode(t, file(grey, greyData, chunk("tEXt", []byte(text)), end)).Metadata)
	}
}

func TestTextPastTheLimitsIsDropped(t *testing.T) {
	half := chunk("zTXt", append([]byte("a\x00\x00"), deflated(make([]byte, testLimit/2)...)...))
	m := mustDecode(t, file(grey, half, half, half, greyData, end)).Metadata
	assert.Len(t, m.Text, 1)
	assert.Equal(t, []string{picture.TextOverLimit}, m.Dropped)

	m = mustDecode(t, file(grey, slices.Repeat(chunk("tEXt", []byte("a\x00")), picture.MaxTexts+1), greyData, end)).Metadata
	assert.LessOrEqual(t, len(m.Text), picture.MaxTexts)
	assert.Equal(t, []string{picture.TextOverLimit}, m.Dropped)
}

func TestASmallFileCannotInflateToMuchText(t *testing.T) {
	bomb := chunk("zTXt", append([]byte("a\x00\x00"), deflate(make([]byte, 2*inflationAllowance))...))
	c, r := &chunkReader{r: bytes.NewReader(bomb)}, new(metadataReader)
	require.NoError(t, c.next())
	require.NoError(t, r.read(c, picture.MaxMetadata))
	assert.Equal(t, Metadata{Dropped: []string{picture.TextOverLimit}}, r.Metadata)
}

func FuzzText(f *testing.F) {
	f.Add(rawProfile("exif", "II*\x00"))
	f.Add(append([]byte("a\x00\x00"), deflated(1, 2, 3)...))
	f.Add([]byte("a\x00\x00\x00de\x00b\x00c"))
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, 3*len(data), func() int {
			_, _, err := decode(file(grey, chunk("tEXt", data), chunk("zTXt", data), chunk("iTXt", data), greyData, end))
			require.NoError(t, err)
			return 0
		})
	})
}
