package pipeline

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/photoshop"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// fileOf returns an image and its metadata as a file.
func fileOf(t *testing.T, format string, m image.Image, metadata picture.Metadata) []byte {
	p, err := picture.Of(m)
	require.NoError(t, err)
	p.Metadata = metadata
	f := formatNamed(t, format)
	held := f.Blank(p, m.Bounds().Size(), false)
	require.NoError(t, cpu.Resize(held.Image, m, nil))
	var file bytes.Buffer
	require.NoError(t, f.Encode(&file, held, picture.EncodeOptions{}))
	return file.Bytes()
}

// transcode returns the output in a format, what is read back from it, and all warnings.
func transcode(t *testing.T, data []byte, format string, opts Options) ([]byte, *picture.Picture, []string) {
	opts.Format = formatNamed(t, format)
	j := decoded(t, data, opts)
	require.NoError(t, j.Resize(new(cpu.Resizer)))
	var out bytes.Buffer
	require.NoError(t, j.Encode(&out))
	file := open(t, out.Bytes())
	p, err := file.Decode()
	require.NoError(t, err)
	require.Empty(t, file.Warnings())
	return out.Bytes(), p, slices.Concat(j.Warnings())
}

func xmpWith(properties string) []byte {
	return []byte(`<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` +
		`<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:tiff="http://ns.adobe.com/tiff/1.0/">` +
		properties + `</rdf:Description></rdf:RDF></x:xmpmeta>`)
}

func exifWith(set func(tags *exif.Directory)) []byte {
	tags := &exif.Directory{Order: binary.BigEndian}
	set(tags)
	return tags.Encode()
}

var (
	smallGray = image.NewGray(image.Rect(0, 0, 4, 2))
	gammaOne  = colorspace.Tags{Gamma: []byte("\x00\x01\x86\xa0")}
)

func spaceOf(m *picture.Metadata) *colorspace.Space {
	s, _ := colorspace.Of(m.ICC, m.Color)
	return s
}

// A metadataKind is something that a file may hold.
type metadataKind struct {
	// named matches the warning of its loss.
	named    string
	metadata picture.Metadata
	isIn     func(m *picture.Metadata) bool
	// holders are the formats that keep it, as in docs/formats.md.
	holders       string
	survivesStrip bool
}

func metadataKinds() []metadataKind {
	has := func(data []byte) bool { return bytes.Contains(data, []byte("Ann")) }
	hasText := func(m *picture.Metadata) bool { return len(m.Text) == 1 && m.Text[0].Value == "Ann" }
	const withProfile = "png jpeg gif bmp tiff webp"
	return []metadataKind{
		{
			"profile",
			picture.Metadata{ICC: colorspace.AdobeRGB().Profile(true)},
			func(m *picture.Metadata) bool { return !spaceOf(m).IsSRGB() }, withProfile, true,
		},
		{
			"gamma|profile",
			picture.Metadata{Color: gammaOne},
			func(m *picture.Metadata) bool { return spaceOf(m).IsLinear() }, withProfile, true,
		},
		{
			"HDR",
			picture.Metadata{Color: colorspace.Tags{CICP: []byte{9, 16, 0, 1}}},
			func(m *picture.Metadata) bool { return m.Color.HDR() == "PQ" }, "png", true,
		},
		{
			"EXIF",
			picture.Metadata{EXIF: exifWith(func(tags *exif.Directory) { tags.SetText(exif.Description, "Ann") })},
			func(m *picture.Metadata) bool { return has(m.EXIF) }, "png jpeg tiff webp", false,
		},
		{
			"XMP",
			picture.Metadata{XMP: xmpWith("<dc:source>Ann</dc:source>")},
			func(m *picture.Metadata) bool { return has(m.XMP) }, "png jpeg gif tiff webp", false,
		},
		{
			"IPTC",
			picture.Metadata{IPTC: []byte("\x1c\x02\x78\x00\x03Ann")},
			func(m *picture.Metadata) bool { return has(m.IPTC) }, "png jpeg tiff", false,
		},
		{
			"Photoshop",
			picture.Metadata{Photoshop: photoshop.Append(nil, photoshop.Resource{ID: photoshop.URL, Data: []byte("Ann")})},
			func(m *picture.Metadata) bool { return has(m.Photoshop) }, "png jpeg tiff", false,
		},
		{"comment", picture.Metadata{Text: []picture.Text{{Keyword: "Comment", Value: "Ann"}}}, hasText, "png jpeg gif", false},
		{`text \("Author"\)`, picture.Metadata{Text: []picture.Text{{Keyword: "Author", Value: "Ann"}}}, hasText, "png", false},
		{
			"resolution",
			picture.Metadata{Resolution: picture.Resolution{X: 300, Y: 300}},
			func(m *picture.Metadata) bool { return math.Round(m.Resolution.X) == 300 }, "png jpeg bmp tiff webp", false,
		},
		{
			"aspect ratio",
			picture.Metadata{Resolution: picture.Resolution{X: 2, Y: 1, Relative: true}},
			func(m *picture.Metadata) bool { return m.Resolution == picture.Resolution{X: 2, Y: 1, Relative: true} },
			"png jpeg tiff webp", false,
		},
		{"scale factor", picture.Metadata{FloatUnit: 4}, func(m *picture.Metadata) bool { return m.FloatUnit == 4 }, "pfm", true},
	}
}

func stillFormats() []string {
	return slices.DeleteFunc(formats.Names(), func(name string) bool { return name == "y4m" })
}

// aboutMetadata leaves out the warning that floats become integers.
func aboutMetadata(warnings []string) []string {
	return slices.DeleteFunc(warnings, func(w string) bool { return strings.HasPrefix(w, "float samples are reduced") })
}

func TestMetadataIsKeptOrNamedForEveryPairOfFormats(t *testing.T) {
	for _, kind := range metadataKinds() {
		holders := strings.Fields(kind.holders)
		for _, from := range stillFormats() {
			source := fileOf(t, from, smallGray, kind.metadata)
			for _, to := range stillFormats() {
				_, p, warnings := transcode(t, source, to, Options{})
				had, warnings := slices.Contains(holders, from), aboutMetadata(warnings)
				kept := had && slices.Contains(holders, to)
				require.Equal(t, kept, kind.isIn(&p.Metadata), "%s from %s to %s", kind.named, from, to)
				if had && !kept {
					require.Len(t, warnings, 1, "%s from %s to %s", kind.named, from, to)
					require.Regexp(t, kind.named, warnings[0])
				} else {
					require.Empty(t, warnings, "%s from %s to %s", kind.named, from, to)
				}
			}
		}
	}
}

func TestStripQuietlyDropsAllButTheMeaningOfTheSamples(t *testing.T) {
	for _, kind := range metadataKinds() {
		for format := range strings.FieldsSeq(kind.holders) {
			file, p, warnings := transcode(t, fileOf(t, format, smallGray, kind.metadata), format, Options{Strip: true})
			assert.Equal(t, kind.survivesStrip, kind.isIn(&p.Metadata), "%s in %s", kind.named, format)
			assert.NotContains(t, string(file), "Ann")
			assert.Empty(t, warnings)
		}
	}
}

func TestWhatSaysNothingIsDroppedWithoutAWarning(t *testing.T) {
	source := fileOf(t, "png", smallGray, picture.Metadata{
		ICC: spaceOf(new(picture.Metadata)).Profile(false), Color: colorspace.Tags{Gamma: []byte("\x00\x00\xb1\x8f")},
		EXIF:       exifWith(func(tags *exif.Directory) { tags.SetNumbers(exif.Orientation, exif.Short, 3) }),
		XMP:        xmpWith("<tiff:ImageWidth>4</tiff:ImageWidth>"),
		IPTC:       []byte("\x1c\x02\x00\x00\x02\x00\x04"),
		Text:       []picture.Text{{Keyword: "date:create", Value: "2001-01-01"}},
		Resolution: picture.Resolution{X: 72, Y: 72},
	})
	for _, to := range stillFormats() {
		_, _, warnings := transcode(t, source, to, Options{})
		assert.Empty(t, warnings, to)
	}
}

func TestLargeMetadataInJPEG(t *testing.T) {
	long := strings.Repeat("many words, ", 12000)
	source := fileOf(t, "png", smallGray, picture.Metadata{
		XMP:  xmpWith("<dc:source>Ann</dc:source><dc:coverage>" + long + "</dc:coverage>"),
		EXIF: exifWith(func(tags *exif.Directory) { tags.SetText(exif.Description, long) }),
	})
	_, p, warnings := transcode(t, source, "jpeg", Options{})
	assert.Contains(t, string(p.Metadata.XMP), "<dc:source>Ann</dc:source>")
	assert.Contains(t, string(p.Metadata.XMP), long, "it continues in extended XMP")
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "EXIF is left out")
}

func TestAPictureInExtendedXMPDoesNotSurviveACrop(t *testing.T) {
	const encodedJPEG = "/9j/4AAQSkZJRgABAQAAAQABAAD/"
	source := fileOf(t, "jpeg", smallGray, picture.Metadata{
		XMP: xmpWith("<dc:source>Ann</dc:source><dc:coverage>" + encodedJPEG + strings.Repeat("A", 1<<17) + "</dc:coverage>"),
	})
	require.Contains(t, string(source), "HasExtendedXMP")
	for _, to := range []string{"jpeg", "png", "webp", "tiff", "gif"} {
		file, _, warnings := transcode(t, source, to, Options{Resampling: gpuresize.Options{Crop: gpuresize.Crop{Width: 1, Height: 1}}})
		assert.Contains(t, string(file), "Ann")
		assert.NotContains(t, string(file), encodedJPEG)
		assert.NotContains(t, string(file), "HasExtendedXMP")
		assert.Equal(t, []string{"a picture that is embedded in the XMP is dropped"}, warnings)
	}
}

func TestResolutionFollowsTheUprightAxes(t *testing.T) {
	source := fileOf(t, "jpeg", smallGray, picture.Metadata{
		XMP: xmpWith("<tiff:Orientation>6</tiff:Orientation>"), Resolution: picture.Resolution{X: 200, Y: 100},
	})
	_, p, _ := transcode(t, source, "tiff", Options{})
	assert.Equal(t, image.Pt(4, 8), p.Image.Bounds().Size())
	assert.Equal(t, picture.Resolution{X: 100, Y: 200}, p.Metadata.Resolution)
	assert.Equal(t, 1, p.Metadata.Orientation)
}

func TestClippedFloatsAreNamed(t *testing.T) {
	for _, c := range []struct {
		sample             float32
		to                 string
		normalize, clipped bool
	}{
		{255, "png", false, true},
		{-0.1, "png", false, true},
		{255, "png", true, false},
		{255, "tiff", false, false},
		{1, "png", false, false}, // which overshoots when it is resized
	} {
		m := &gpuresize.FloatImage{Pix: []float32{0, 0, c.sample, c.sample}, Stride: 4, Rect: image.Rect(0, 0, 4, 1), Channels: 1}
		_, _, warnings := transcode(t, fileOf(t, "pfm", m, picture.Metadata{}), c.to, Options{Normalize: c.normalize})
		assert.Equal(t, c.clipped, strings.Contains(strings.Join(warnings, "\n"), "clipped"), c)
	}
}

func TestWhatFollowsAnImageIsNamed(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 5, 3))
	copy(m.Pix, "\xff\xd9P5 \xff\xd8\xff BM;")
	for _, format := range stillFormats() {
		one := string(fileOf(t, format, m, picture.Metadata{Text: []picture.Text{{Keyword: "Comment", Value: "\xff\xd9"}}}))
		for after, want := range map[string]string{
			strings.Repeat("\x00", 5000): "^$",
			one:                          "^1 more image follows",
			one + one + "\n" + one:       "^3 more images follow",
			"MotionPhoto_Data\x00\x00\x00\x18ftypmp42": "^it is a motion photo, and its video is dropped$",
		} {
			if format == "tiff" && strings.Contains(after, "ftyp") { // Any bytes may lie between a TIFF's parts.
				continue
			}
			_, _, warnings := transcode(t, []byte(one+after), format, Options{})
			assert.Regexp(t, want, strings.Join(warnings, "\n"), format)
		}
	}
}
