package metadata

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/photoshop"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/xmp"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// An entry is an IFD entry whose value is bytes, or a list of entries for a sub-IFD.
type entry struct {
	tag, kind, count int
	data             string
	sub              []entry
}

func short(tag, v int) entry { return entry{tag, 3, 1, string([]byte{byte(v >> 8), byte(v)}), nil} }

func opaque(tag int, data string) entry { return entry{tag, 7, len(data), data, nil} }

func photo(entries ...entry) entry { return entry{34665, 4, 1, "", entries} }

func exifOf(entries ...entry) []byte { return appendIFD([]byte("MM\x00*\x00\x00\x00\x08"), entries) }

func appendIFD(out []byte, entries []entry) []byte {
	be, start := binary.BigEndian, len(out)
	out = append(be.AppendUint16(out, uint16(len(entries))), make([]byte, 12*len(entries)+4)...)
	for i, e := range entries {
		at := out[start+2+12*i:]
		be.PutUint64(at, uint64(e.tag)<<48|uint64(e.kind)<<32|uint64(e.count))
		if e.sub == nil && len(e.data) <= 4 {
			copy(at[8:], e.data)
			continue
		}
		be.PutUint32(at[8:], uint32(len(out)))
		if out = append(out, e.data...); e.sub != nil {
			out = appendIFD(out, e.sub)
		}
	}
	return out
}

func packet(properties string) []byte {
	var prefixes string
	for _, p := range [][2]string{
		{"xmp", nsBasic},
		{"img", nsImage},
		{"tiff", nsTIFF},
		{"exif", nsEXIF},
		{"pano", nsPanorama},
		{"cam", nsCamera},
		{"depth", nsDepthMap},
		{"rs", nsRegions},
		{"dim", nsDimensions},
		{"ps", nsPhotoshop},
		{"my", "urn:my"},
	} {
		prefixes += fmt.Sprintf(" xmlns:%s=%q", p[0], p[1])
	}
	return []byte(`<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description my:by="Ann"` +
		prefixes + ">" + properties + "</rdf:Description></rdf:RDF>")
}

// elements turns "name=value" words into XML.
func elements(words string) (xml string) {
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		xml += fmt.Sprintf("<%s>%s</%[1]s>", name, value)
	}
	return xml
}

func clean(m picture.Metadata) (_ picture.Metadata, warnings []string) {
	p := &picture.Picture{Image: new(image.RGBA), Layout: picture.Layout{Color: true}, Metadata: m}
	Clean(p, func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) })
	return p.Metadata, warnings
}

func reframed(m picture.Metadata, g Geometry) picture.Metadata {
	m, _ = clean(m)
	Reframe(&m, g)
	return m
}

func previews(t require.TestingT) []string {
	m := image.NewGray(image.Rect(0, 0, 8, 8))
	var j, p, g bytes.Buffer
	require.NoError(t, jpeg.Encode(&j, m, nil))
	require.NoError(t, png.Encode(&p, m))
	require.NoError(t, gif.Encode(&g, m, nil))
	return []string{j.String(), "\x02" + j.String()[1:], j.String()[:40], p.String(), g.String()}
}

func resource(id uint16, data string) []byte {
	return photoshop.Append(nil, photoshop.Resource{ID: id, Data: []byte(data)})
}

func dataset(id byte, data string) string {
	return string([]byte{0x1c, 2, id, byte(len(data) >> 8), byte(len(data))}) + data
}

func TestNoEmbeddedPictureSurvives(t *testing.T) {
	artist, byline := opaque(315, "Ann\x00"), dataset(80, "Ann")
	for _, preview := range previews(t) {
		encoded := base64.StdEncoding.EncodeToString([]byte(preview))
		lines := encoded[:5] + "&#xA;" + encoded[5:]
		for place, m := range map[string]picture.Metadata{
			"maker note":   {EXIF: exifOf(artist, photo(opaque(37500, "QVC\x00"+preview+"rest")))},
			"user comment": {EXIF: exifOf(artist, photo(opaque(37510, encoded)))},
			"private tag":  {EXIF: exifOf(artist, opaque(46, preview))},
			"XMP thumbnail": {XMP: packet(
				"<xmp:Thumbnails><rdf:Alt><rdf:li><img:image>" + lines + "</img:image></rdf:li></rdf:Alt></xmp:Thumbnails>")},
			"depth map":     {XMP: packet("<depth:Data>" + encoded + "</depth:Data>")},
			"any XMP":       {XMP: packet(`<my:a><rdf:Description my:b="see also ` + lines + `"/></my:a>`)},
			"XMP comment":   {XMP: packet("<!--" + encoded + "-->")},
			"extended XMP":  {XMP: packet(""), ExtendedXMP: packet("<my:a>data:image/jpeg;base64," + encoded + "</my:a>")},
			"resources":     {Photoshop: slices.Concat(resource(0x040c, preview), resource(0x0422, preview), resource(0x0404, byline))},
			"kept resource": {Photoshop: slices.Concat(resource(photoshop.URL, preview), resource(0x0404, byline))},
			"IPTC":          {IPTC: []byte(byline + dataset(202, preview) + dataset(230, preview))},
			"text":          {Text: []picture.Text{{Value: "Ann"}, {Value: encoded}, {Value: preview}}},
		} {
			m, _ = clean(m)
			all := fmt.Sprintf("%s %s %s %s %s %v", m.EXIF, m.XMP, m.ExtendedXMP, m.IPTC, m.Photoshop, m.Text)
			assert.Contains(t, all, "Ann", place)
			assert.NotContains(t, all, preview[1:20], place)
			assert.NotContains(t, all, encoded[5:30], place)
		}
	}
}

func TestAMakerNoteWithoutAPictureIsKept(t *testing.T) {
	// Canon's notes have negative 16-bit numbers that look like JPEG's markers, and Nikon's are encrypted.
	note := make([]byte, 60000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(note)
	copy(note, "Nikon\x00\x02\x10\x00\x00MM\x00*\xfe\xff\xd8\xff\xdb\xff\xe0\xff")
	m, warnings := clean(picture.Metadata{EXIF: exifOf(photo(opaque(37500, string(note))))})
	assert.True(t, bytes.Contains(m.EXIF, note))
	assert.Empty(t, slices.Concat(warnings, m.Dropped))
}

func TestOrientation(t *testing.T) {
	inXMP := packet(elements("tiff:Orientation=8"))
	for name, c := range map[string]struct {
		m    picture.Metadata
		want int
	}{
		"signed long":      {picture.Metadata{EXIF: exifOf(entry{274, 9, 1, "\x00\x00\x00\x06", nil})}, 6},
		"signed short":     {picture.Metadata{EXIF: exifOf(entry{274, 8, 1, "\x00\x06", nil})}, 6},
		"negative":         {picture.Metadata{EXIF: exifOf(entry{274, 8, 1, "\xff\x06", nil})}, 0},
		"XMP":              {picture.Metadata{XMP: inXMP, EXIF: exifOf(opaque(315, "Ann"))}, 8},
		"EXIF before XMP":  {picture.Metadata{XMP: inXMP, EXIF: exifOf(short(274, 1))}, 1},
		"the format's own": {picture.Metadata{Orientation: 1, EXIF: exifOf(short(274, 6))}, 1},
	} {
		m, _ := clean(c.m)
		assert.Equal(t, c.want, m.Orientation, name)
		m.Orientation = 0
		m, _ = clean(m)
		assert.LessOrEqual(t, m.Orientation, 1, "%s: the copy would be turned again", name)
	}
}

func dpi(x, y float64) picture.Resolution { return picture.Resolution{X: x, Y: y} }

func TestWhichResolutionCounts(t *testing.T) {
	for _, c := range []struct {
		own, want    picture.Resolution
		inEXIF, unit int
	}{
		{dpi(72, 72), dpi(300, 300), 300, 2},
		{dpi(300, 300), dpi(300, 300), 72, 2},
		{dpi(150, 150), dpi(150, 150), 300, 2},
		{dpi(299.9994, 299.9994), dpi(300, 300), 300, 2},
		{dpi(0, 0), dpi(254, 254), 100, 3},
		{dpi(0, 0), dpi(300, 300), 300, 0},
		{dpi(0, 0), dpi(0, 0), 0, 0},
	} {
		m := picture.Metadata{Resolution: c.own}
		m.EXIF = exifOf(short(274, 1), short(282, c.inEXIF), short(283, c.inEXIF), short(296, c.unit))
		m = reframed(m, scaling(image.Pt(10, 10), image.Pt(5, 5)))
		assert.Equal(t, c.want, m.Resolution, c)
		tags, err := exif.Parse(m.EXIF)
		require.NoError(t, err)
		assert.Equal(t, c.want, picture.ResolutionOf(&tags.Directory), c)
		assert.Equal(t, uint64(2), tags.Number(exif.ResolutionUnit, 2), c)
	}
}

func TestResolutionKeepsThePrintedShape(t *testing.T) {
	for _, c := range []struct {
		from, to image.Point
		r, want  picture.Resolution
	}{
		{image.Pt(1728, 1100), image.Pt(1728, 2290), dpi(204, 98), dpi(204, 204)},
		{image.Pt(200, 100), image.Pt(100, 100), dpi(200, 100), dpi(100, 100)},
		{image.Pt(100, 100), image.Pt(200, 400), dpi(300, 300), dpi(300, 600)},
		{image.Pt(1000, 333), image.Pt(10, 3), dpi(300, 300), dpi(300, 300)}, // only rounded
		{image.Pt(100, 100), image.Pt(200, 400), dpi(72, 72), dpi(72, 72)},
	} {
		assert.Equal(t, c.want, reframed(picture.Metadata{Resolution: c.r}, scaling(c.from, c.to)).Resolution, c)
	}
}

var (
	halved  = scaling(image.Pt(400, 200), image.Pt(200, 100))
	cropped = Geometry{
		Source: halved.Source, Crop: gpuresize.Crop{X: 100, Y: 20, Width: 200, Height: 100}, Picture: halved.Picture, Size: halved.Size,
	}
	padded = Geometry{Source: halved.Source, Crop: halved.Crop, Picture: image.Rect(0, 50, 200, 150), Size: image.Pt(200, 200)}
)

func TestSizesAreUpdated(t *testing.T) {
	m := reframed(picture.Metadata{
		EXIF: exifOf(photo(short(40962, 400), short(40963, 200))),
		XMP:  packet(elements("tiff:ImageWidth=400 exif:PixelYDimension=200 exif:SubjectArea=1 cam:MotionPhoto=1")),
	}, padded)
	size := "\x00\x00\x00\xc8"
	assert.Equal(t, exifOf(photo(entry{40962, 4, 1, size, nil}, entry{40963, 4, 1, size, nil})), m.EXIF)
	assert.Contains(t, string(m.XMP), ">"+elements("tiff:ImageWidth=200 exif:PixelYDimension=200")+"</rdf:Description>")
	assert.Empty(t, m.Dropped)
}

func TestPanoramas(t *testing.T) {
	area := func(width, height, left, top, fullWidth, fullHeight int) string {
		return elements(fmt.Sprintf(`pano:CroppedAreaImageWidthPixels=%d pano:CroppedAreaImageHeightPixels=%d
			pano:CroppedAreaLeftPixels=%d pano:CroppedAreaTopPixels=%d pano:FullPanoWidthPixels=%d pano:FullPanoHeightPixels=%d`,
			width, height, left, top, fullWidth, fullHeight))
	}
	source, bare := area(400, 200, 40, 100, 800, 400), elements("pano:ProjectionType=equirectangular")
	for name, c := range map[string]struct {
		source, want string
		g            Geometry
	}{
		"resized":             {source, area(200, 100, 20, 50, 400, 200), halved},
		"resized once before": {area(800, 400, 80, 200, 1600, 800), area(200, 100, 20, 50, 400, 200), halved},
		"cropped":             {source, area(200, 100, 140, 120, 800, 400), cropped},
		"padded":              {source, "", padded},
		"no sizes":            {bare, bare, halved},
		"no sizes, cropped":   {bare, "", cropped},
	} {
		m := reframed(picture.Metadata{XMP: packet(c.source)}, c.g)
		assert.Contains(t, string(m.XMP), c.want, name)
		assert.Equal(t, c.want != "", bytes.Contains(m.XMP, []byte(nsPanorama)), name)
		assert.Equal(t, c.want != "", m.Dropped == nil, name)
	}
}

func TestRegionsAndPathsHoldOnlyForTheWholePicture(t *testing.T) {
	source := picture.Metadata{
		XMP:       packet(`<rs:Regions><rs:AppliedToDimensions dim:w="400" dim:h="200"/></rs:Regions>`),
		Photoshop: resource(2000, "path"),
	}
	m := reframed(source, halved)
	assert.Contains(t, string(m.XMP), `dim:w="200" dim:h="100"`)
	assert.Equal(t, source.Photoshop, m.Photoshop)

	turned, replaced := source, m
	turned.Orientation = 6
	Replace(&replaced, halved.Size, image.Pt(50, 50))
	for _, m := range []picture.Metadata{reframed(source, cropped), reframed(source, padded), reframed(turned, halved), replaced} {
		assert.NotContains(t, string(m.XMP), "Regions")
		assert.Nil(t, m.Photoshop)
		assert.Len(t, m.Dropped, 2)
	}
}

func TestDescriptionsThatStateAShape(t *testing.T) {
	for description, c := range map[string]struct {
		want   string
		warned bool
	}{
		"A 400x200 print":                     {"A 400x200 print", false},
		`{"shape": [200, 400], "axes": "YX"}`: {"", false},
		`{"shape": [200, 400], "stain": "H"}`: {`{"stain":"H"}`, false},
		"shape=(200,400)":                     {"", false},
		"ImageJ=1.54\nunit=micron\n":          {"", true},
		`<OME><Pixels SizeX="400"/></OME>`:    {"", true},
	} {
		m := reframed(picture.Metadata{EXIF: exifOf(opaque(270, description), opaque(315, "Ann"))}, halved)
		tags, err := exif.Parse(m.EXIF)
		require.NoError(t, err)
		assert.Equal(t, c.want, tags.Text(exif.Description))
		assert.Equal(t, c.warned, m.Dropped != nil, description)
	}
}

func TestAdobeRGBInEXIFSurvivesStrip(t *testing.T) {
	interop := func(index string) entry { return entry{40965, 4, 1, "", []entry{opaque(1, index+"\x00")}} }
	adobe := colorspace.AdobeRGB().Profile(true)
	for _, c := range []struct {
		photo entry
		want  []byte
	}{
		{photo(short(40961, 0xffff), interop("R03")), adobe},
		{photo(short(40961, 2)), adobe},
		{photo(short(40961, 0xffff)), nil},
		{photo(short(40961, 1), interop("R98")), nil},
	} {
		m, _ := clean(picture.Metadata{EXIF: exifOf(c.photo), XMP: packet(elements("ps:ICCProfile=Adobe"))})
		converted := m
		m.Strip()
		assert.Equal(t, c.want, m.ICC)

		SetSRGB(&converted)
		tags, err := exif.Parse(converted.EXIF)
		require.NoError(t, err)
		assert.False(t, tags.StatesAdobeRGB())
		assert.NotContains(t, string(converted.XMP), "Adobe")
	}
}

func TestDamagedMetadataIsDroppedWithAWarning(t *testing.T) {
	for _, m := range []picture.Metadata{
		{EXIF: []byte("MM\x00*\x00\x00")},
		{XMP: packet("<a>")},
		{ICC: []byte("junk")},
		{IPTC: []byte("junk")},
		{Photoshop: []byte("junk")},
	} {
		m, warnings := clean(m)
		assert.Len(t, slices.Concat(warnings, m.Dropped), 1)
		assert.Empty(t, slices.Concat(m.EXIF, m.XMP, m.ICC, m.IPTC, m.Photoshop))
	}
}

func FuzzCleanAndReframe(f *testing.F) {
	f.Add(exifOf(short(274, 6), opaque(270, `{"shape":[1]}`), photo(short(40962, 1), opaque(37500, previews(f)[2]))))
	f.Add(packet(elements("pano:CroppedAreaImageWidthPixels=9 tiff:Orientation=1 my:a=/9j/4AAQSkZJRgAB")))
	f.Add(resource(photoshop.IPTC, dataset(80, "Ann")))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, m := range []picture.Metadata{
			{EXIF: data},
			{XMP: data},
			{XMP: packet(""), ExtendedXMP: data},
			{Photoshop: data},
			{Text: []picture.Text{{Value: string(data)}}},
		} {
			alloctest.Check(t, len(data), func() int {
				m = reframed(m, cropped)
				return 0
			})
			if m.XMP != nil {
				_, err := xmp.Parse(m.XMP)
				require.NoError(t, err)
			}
			if m.EXIF != nil {
				_, err := exif.Parse(m.EXIF)
				require.NoError(t, err)
			}
		}
	})
}
