package jpeg

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	stdjpeg "image/jpeg"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// distance is the largest difference between the samples of two images of one type.
func distance(a, b image.Image) (most int) {
	samples := func(c color.Color) [4]byte {
		switch c := c.(type) {
		case color.YCbCr:
			return [4]byte{c.Y, c.Cb, c.Cr}
		case color.CMYK:
			return [4]byte{c.C, c.M, c.Y, c.K}
		}
		r, g, b, a := c.RGBA()
		return [4]byte{byte(r >> 8), byte(g >> 8), byte(b >> 8), byte(a >> 8)}
	}
	for y := range a.Bounds().Dy() {
		for x := range a.Bounds().Dx() {
			p, q := samples(a.At(x, y)), samples(b.At(x, y))
			for i := range p {
				most = max(most, int(p[i])-int(q[i]), int(q[i])-int(p[i]))
			}
		}
	}
	return most
}

func TestProgressiveEqualsBaseline(t *testing.T) {
	want, err := stdjpeg.Decode(bytes.NewReader(testFile(t, "baseline")))
	require.NoError(t, err)
	baseline, _ := mustDecode(t, testFile(t, "baseline"))
	require.Equal(t, want.Bounds(), baseline.Bounds())
	assert.LessOrEqual(t, distance(want, baseline), 1)
	for _, name := range testFiles {
		d, err := NewDecoder(iotest.OneByteReader(bytes.NewReader(testFile(t, name))))
		require.NoError(t, err)
		got, err := d.decodeAll()
		require.NoError(t, err, name)
		assert.Equal(t, baseline, got, name)
		assert.Empty(t, d.Warnings, name)
	}
}

func TestColorSpacesAndSamplings(t *testing.T) {
	ycc := func(s [4]byte) color.Color { return color.YCbCr{s[0], s[1], s[2]} }
	rgb := func(s [4]byte) color.Color { return color.RGBA{s[0], s[1], s[2], 255} }
	converted := func(s [4]byte) color.Color { return color.RGBAModel.Convert(ycc(s)) }
	cmyk := func(s [4]byte) color.Color { return color.CMYK{255 - s[0], 255 - s[1], 255 - s[2], 255 - s[3]} }
	ycck := func(s [4]byte) color.Color {
		r, g, b := color.YCbCrToRGB(s[0], s[1], s[2])
		return color.CMYK{r, g, b, 255 - s[3]}
	}
	one, two := image.Pt(1, 1), image.Pt(2, 2)
	for name, c := range map[string]struct {
		sampling []image.Point
		ids      string
		segments []byte
		want     func([4]byte) color.Color
	}{
		"4:4:4 in large units":   {[]image.Point{{1, 2}, {1, 2}, {1, 2}}, "123", nil, ycc},
		"JFIF overrules names":   {[]image.Point{one, one, one}, "RGB", appendMetadata(nil, Metadata{}), ycc},
		"RGB by name":            {[]image.Point{one, one, one}, "RGB", nil, rgb},
		"RGB by Adobe":           {[]image.Point{one, one, one}, "123", adobe(0), rgb},
		"subsampled RGB":         {[]image.Point{two, two, one}, "RGB", nil, rgb},
		"mixed chroma":           {[]image.Point{two, {2, 1}, one}, "123", nil, converted},
		"thirds":                 {[]image.Point{{3, 1}, one, one}, "123", nil, converted},
		"subsampled luma":        {[]image.Point{one, two, two}, "123", nil, converted},
		"CMYK":                   {[]image.Point{one, one, one, one}, "CMYK", adobe(0), cmyk},
		"subsampled, plain CMYK": {[]image.Point{two, one, one, one}, "1234", nil, cmyk},
		"YCCK":                   {[]image.Point{two, one, one, two}, "1234", adobe(2), ycck},
	} {
		t.Run(name, func(t *testing.T) {
			r := recipe{size: image.Pt(37, 21), sampling: c.sampling, ids: c.ids, segments: c.segments, sample: ramps}
			got, d := mustDecode(t, r.file())
			assert.Empty(t, d.Warnings)
			for y := 1; y < r.size.Y-1; y++ {
				for x := 1; x < r.size.X-1; x++ {
					var stored [4]byte
					for i := range stored {
						stored[i] = ramps(i, float64(x)+0.5, float64(y)+0.5)
					}
					want := c.want(stored)
					require.IsType(t, want, got.At(x, y))
					require.LessOrEqual(t, distance(dot{image.Rect(0, 0, 1, 1), want}, image.NewUniform(got.At(x, y))), 4, "%d,%d", x, y)
				}
			}
			r.separate = true
			separate, _ := mustDecode(t, r.file())
			assert.Equal(t, got, separate)
		})
	}
}

// A dot is an image of one colour.
type dot struct {
	image.Rectangle
	color color.Color
}

func (d dot) At(int, int) color.Color { return d.color }

func TestMendsWithAWarning(t *testing.T) {
	whole := encode(t, noise(image.Pt(40, 40), image.YCbCrSubsampleRatio422, 1), Options{Quality: 80})
	want, _ := mustDecode(t, whole)
	end := len(whole) - 2
	gainMap := slices.Concat(insert(whole, 2, string(appendSegment(nil, markerAPP2, []byte(multiPictureTag)))), whole)
	for name, c := range map[string]struct {
		data    []byte
		warning string
	}{
		"late metadata":         {insert(whole, end, "\xff\xe1\x00\x02"), "follows its first pixels"},
		"no end marker":         {whole[:end], "end marker"},
		"half an end marker":    {whole[:end+1], "end marker"},
		"next frame, no end":    {slices.Concat(whole[:end], whole), "end marker"},
		"between segments":      {insert(whole, find(whole, markerSOF0), "ab\xff\x00\xff\x20c"), "between"},
		"before a restart":      {insert(whole, find(whole, markerRST0), "\x00\x00"), "between"},
		"before the end":        {insert(whole, end, "a"), "between"},
		"much before the end":   {insert(whole, end, strings.Repeat("a", 3*windowSize)), "between"},
		"after the end":         {insert(whole, end+2, "a"), "after its end"},
		"a second picture":      {gainMap, "main picture"},
		"fill is no damage":     {insert(insert(whole, end, "\xff\xff"), find(whole, markerSOF0), "\xff"), ""},
		"nor an empty segment":  {insert(whole, 2, "\xff\xe5\x00\x00"), ""},
		"nor a last restart":    {insert(whole, end, "\xff\xd4"), ""},
		"nor a stray selection": {patch(whole, markerSOS, 11, 0, 0), ""},
	} {
		t.Run(name, func(t *testing.T) {
			got, d := mustDecode(t, c.data)
			assert.Equal(t, want, got)
			if c.warning == "" {
				assert.Empty(t, d.Warnings)
			} else if assert.Len(t, d.Warnings, 1) {
				assert.Contains(t, d.Warnings[0], c.warning)
			}
		})
	}
}

func TestSuppliesTheStandardHuffmanTables(t *testing.T) {
	whole := testFile(t, "baseline")
	want, _ := mustDecode(t, whole)
	got, d := mustDecode(t, without(whole, markerDHT))
	assert.Equal(t, want, got)
	assert.Equal(t, []string{"it has no Huffman tables; the standard ones were used"}, d.Warnings)
}

func TestPassesOnReadErrors(t *testing.T) {
	whole, broken := testFile(t, "baseline"), errors.New("broken")
	for _, n := range []int{len(whole) - 100, len(whole) - 2} {
		d, err := NewDecoder(io.MultiReader(bytes.NewReader(whole[:n]), iotest.ErrReader(broken)))
		require.NoError(t, err)
		_, err = d.decodeAll()
		assert.ErrorIs(t, err, broken)
	}
}

func TestRefusesByName(t *testing.T) {
	whole := testFile(t, "baseline")
	for name, data := range map[string][]byte{
		"arithmetic": patch(whole, markerSOF0, 1, 0xc9),
		"lossless":   patch(whole, markerSOF0, 1, 0xc3),
		"hierarchic": patch(whole, markerSOF0, 1, 0xc5),
		"JPEG-LS":    patch(whole, markerSOF0, 1, 0xf7),
		"12 bits":    patch(whole, markerSOF0, 4, 12),
		"DNL":        patch(whole, markerSOF0, 5, 0, 0),
		"2 channels": patch(patch(whole, markerSOF0, 3, 14), markerSOF0, 9, 2),

		"sampling 2x2,3x1,1x1": patch(whole, markerSOF0, 14, 0x31),
	} {
		_, _, err := decode(data)
		require.ErrorContains(t, err, name)
		assert.ErrorAs(t, err, new(UnsupportedError))
	}
}

func TestRefusesDamage(t *testing.T) {
	whole := encode(t, noise(image.Pt(40, 40), image.YCbCrSubsampleRatio420, 1), Options{Quality: 80})
	for cause, data := range map[string][]byte{
		"restart marker is missing":     slices.Concat(whole[:find(whole, markerRST0)], whole[find(whole, markerRST0+1):]),
		"corrupt":                       patch(whole, markerSOS, 14, 0xff, 0, 0xff, 0),
		"quantisation table is missing": without(whole, markerDQT),
		"Huffman table is missing":      patch(whole, markerSOS, 6, 0x33),
		"Huffman table is malformed":    patch(whole, markerDHT, 5, 3, 0, 3),
		"scan's header":                 without(whole, markerSOF0),
		"frame header":                  patch(whole, markerSOF0, 11, 0),
		"no picture":                    {0xff, markerSOI, 0xff, markerEOI},
	} {
		_, _, err := decode(data)
		assert.ErrorContains(t, err, cause)
	}
}
