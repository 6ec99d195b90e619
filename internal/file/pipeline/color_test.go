package pipeline

import (
	"image"
	"image/color"
	"image/draw"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/icctest"
)

func assertColor(t *testing.T, want color.NRGBA, p *picture.Picture, tolerance float64, context any) {
	t.Helper()
	got := color.NRGBAModel.Convert(p.Image.At(0, 0)).(color.NRGBA)
	assert.InDeltaSlice(t, []uint8{want.R, want.G, want.B, want.A}, []uint8{got.R, got.G, got.B, got.A}, tolerance, context)
}

func TestSRGBConvertsEveryFormatThatStatesItsColours(t *testing.T) {
	// This is sRGB's red in Display P3.
	m := image.NewRGBA(image.Rect(0, 0, 16, 16))
	draw.Draw(m, m.Rect, image.NewUniform(color.RGBA{234, 51, 35, 255}), image.Point{}, draw.Src)
	for from := range strings.FieldsSeq("png jpeg gif bmp tiff webp") {
		source := fileOf(t, from, m, picture.Metadata{Color: colorspace.Tags{CICP: []byte{12, 13, 0, 1}}})
		for _, method := range []gpuresize.Method{{}, gpuresize.Nearest()} {
			_, p, warnings := transcode(t, source, "png", Options{SRGB: true, Resampling: gpuresize.Options{Method: method}})
			assertColor(t, color.NRGBA{255, 0, 0, 255}, p, 8, from)
			assert.True(t, spaceOf(&p.Metadata).IsSRGB(), from)
			assert.Empty(t, warnings, from)
		}
	}
}

func TestSRGBSaysWhenItToneMapsOrCannotConvert(t *testing.T) {
	for want, code := range map[string]byte{"tone mapped": 16, "not converted to sRGB, since cICP has the unknown transfer": 99} {
		source := fileOf(t, "png", smallGray, picture.Metadata{Color: colorspace.Tags{CICP: []byte{9, code, 0, 1}}})
		_, p, warnings := transcode(t, source, "png", Options{SRGB: true})
		require.Len(t, warnings, 1)
		assert.Contains(t, warnings[0], want)
		assert.Equal(t, code == 99, p.Metadata.Color.CICP != nil)
	}
}

func TestLinearHeedsAFileThatIsLinearAlready(t *testing.T) {
	stripes := &image.Gray{Pix: []byte{0, 254}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}
	for _, c := range []struct {
		from string
		tags colorspace.Tags
		srgb bool
		want uint8
	}{
		{"png", colorspace.Tags{}, false, 187},
		{"png", gammaOne, false, 127},
		{"png", colorspace.Tags{CICP: []byte{1, 8, 0, 1}}, false, 127},
		{"tiff", gammaOne, false, 127}, // as a profile
		{"png", gammaOne, true, 187},
	} {
		opts := Options{Size: gpuresize.Size{Width: 1, Height: 1}, SRGB: c.srgb, Resampling: gpuresize.Options{Linear: true}}
		_, p, _ := transcode(t, fileOf(t, c.from, stripes, picture.Metadata{Color: c.tags}), "png", opts)
		assertColor(t, color.NRGBA{c.want, c.want, c.want, 255}, p, 1, c)
	}
}

// cmykTIFF returns one pixel of full cyan, with a fifth sample of alpha if there are five.
func cmykTIFF(profile []byte, bits, samples uint32) []byte {
	const pixelAt = 1 << 12
	head := exifWith(func(tags *exif.Directory) {
		for tag, v := range map[exif.Tag]uint32{256: 1, 257: 1, 258: bits, 262: 5, 273: pixelAt, 277: samples} {
			tags.SetNumbers(tag, exif.Long, v)
		}
		tags.Set(34675, exif.Undefined, profile)
	})
	file := slices.Concat(head, make([]byte, pixelAt-len(head)))
	for _, v := range []string{"\xff", "\x00", "\x00", "\x00", "\x80"}[:samples] {
		file = append(file, strings.Repeat(v, int(bits/8))...)
	}
	return file
}

func TestCMYKGoesThroughItsProfile(t *testing.T) {
	for _, c := range [][3]uint32{{8, 4, 255}, {16, 4, 255}, {8, 5, 128}} {
		_, p, warnings := transcode(t, cmykTIFF(icctest.CMYK(), c[0], c[1]), "png", Options{})
		assertColor(t, color.NRGBA{icctest.Cyan[0], icctest.Cyan[1], icctest.Cyan[2], uint8(c[2])}, p, 1, c)
		assert.Nil(t, p.Metadata.ICC)
		assert.Empty(t, warnings)

		_, p, warnings = transcode(t, cmykTIFF(icctest.CMYK()[:200], c[0], c[1]), "png", Options{})
		assertColor(t, color.NRGBA{0, 255, 255, uint8(c[2])}, p, 1, c)
		require.Len(t, warnings, 1)
		assert.Contains(t, warnings[0], "CMYK profile")
	}
}

func TestACMYKJPEGGoesThroughItsProfileAtAnyReduction(t *testing.T) {
	segment := func(marker, data string) string {
		return "\xff" + marker + string([]byte{byte((len(data) + 2) >> 8), byte(len(data) + 2)}) + data
	}
	// Each Huffman table has the one code 0, so the sixteen blocks of each ink are flat, at half strength.
	table := "\x01" + strings.Repeat("\x00", 16)
	file := "\xff\xd8" + segment("\xe2", "ICC_PROFILE\x00\x01\x01"+string(icctest.CMYK())) +
		segment("\xdb", "\x00"+strings.Repeat("\x01", 64)) + segment("\xc4", "\x00"+table+"\x10"+table) +
		segment("\xc0", "\x08\x00\x20\x00\x20\x04C\x11\x00M\x11\x00Y\x11\x00K\x11\x00") +
		segment("\xda", "\x04C\x00M\x00Y\x00K\x00\x00\x3f\x00") + strings.Repeat("\x00", 16) + "\xff\xd9"
	transform, err := colorspace.FromCMYK(icctest.CMYK())
	require.NoError(t, err)
	want := transform.Inks([4]uint16{127 * 257, 127 * 257, 127 * 257, 127 * 257})
	for _, width := range []int{32, 1} {
		_, p, warnings := transcode(t, []byte(file), "png", Options{Size: gpuresize.Size{Width: width}})
		assertColor(t, color.NRGBA{uint8(want[0] >> 8), uint8(want[1] >> 8), uint8(want[2] >> 8), 255}, p, 1, width)
		assert.Empty(t, warnings)
	}
}
