package tiff

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// The tags of GeoTIFF, and two of GDAL's.
const (
	tagPixelScale exif.Tag = 33550
	tagTiePoints  exif.Tag = 33922
	tagMatrix     exif.Tag = 34264
	tagGeoKeys    exif.Tag = 34735
	tagGeoDoubles exif.Tag = 34736
	tagGeoText    exif.Tag = 34737
	tagBands      exif.Tag = 42112
	tagNoData     exif.Tag = 42113

	doubleType exif.Type = 12
)

// A doublesTag is a tag whose values are one field of Geo. They come in groups of a size.
type doublesTag struct {
	tag    exif.Tag
	group  int
	values *[]float64
}

func doublesTags(g *picture.Geo) []doublesTag {
	return []doublesTag{
		{tagPixelScale, 3, &g.PixelScale}, {tagTiePoints, 6, &g.TiePoints}, {tagMatrix, 16, &g.Matrix}, {tagGeoDoubles, 1, &g.Doubles},
	}
}

// statistics matches GDAL's record of the old samples' range, mean and the like.
var statistics = regexp.MustCompile(`\s*<Item name="STATISTICS_[^>]*>[^<]*</Item>`)

// takeGeo removes the georeferencing from the tags, and returns it or nil. It leaves a malformed tag, to be named as dropped.
func (d *decoder) takeGeo() *picture.Geo {
	tags := &d.tags.Directory
	g := &picture.Geo{Size: d.size, Orientation: tags.StatedOrientation(), Text: tags.Text(tagGeoText)}
	for _, t := range doublesTags(g) {
		if f := tags.Get(t.tag); f != nil && f.Type == doubleType && len(f.Data)%(8*t.group) == 0 {
			for value := range slices.Chunk(f.Data, 8) {
				*t.values = append(*t.values, math.Float64frombits(tags.Order.Uint64(value)))
			}
			tags.Delete(t.tag)
		}
	}
	for _, v := range d.numbers(tagGeoKeys, math.MaxUint16) {
		g.Keys = append(g.Keys, uint32(v))
	}
	// After a header of the same length, each key has its number, the tag that holds its value or 0, a count and the value.
	const rasterType, pixelIsPoint = 1025, 2
	for key := range slices.Chunk(g.Keys, 4) {
		g.PixelIsPoint = g.PixelIsPoint || slices.Equal(key, []uint32{rasterType, 0, 1, pixelIsPoint})
	}
	if bands := statistics.ReplaceAllString(tags.Text(tagBands), ""); strings.Contains(bands, "<Item") {
		g.Bands = bands
	}
	tags.Delete(tagGeoKeys, tagGeoText, tagBands)
	if len(g.PixelScale)+len(g.TiePoints)+len(g.Matrix)+len(g.Keys)+len(g.Bands) == 0 {
		return nil
	}
	return g
}

func setGeo(tags *exif.Directory, g *picture.Geo) {
	for _, t := range doublesTags(g) {
		var data []byte
		for _, v := range *t.values {
			data = tags.Order.AppendUint64(data, math.Float64bits(v))
		}
		if data != nil {
			tags.Set(t.tag, doubleType, data)
		}
	}
	if g.Keys != nil {
		tags.SetNumbers(tagGeoKeys, exif.Short, g.Keys...)
	}
	for tag, text := range map[exif.Tag]string{tagGeoText: g.Text, tagBands: g.Bands} {
		if text != "" {
			tags.SetText(tag, text)
		}
	}
}

// takeNoData removes the value that means "missing" from the tags, and returns it as the decoded samples have it, or nil.
// Where decoding converts the colours, as from CMYK, the value matches no sample. Its tag then stays, and is named as dropped.
func (d *decoder) takeNoData() *float64 {
	v, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(d.tags.Text(tagNoData)), "-nan", "nan", 1), 64)
	kept := d.photometric == blackIsZero || d.photometric == rgb || d.photometric == paletted || d.jpegConvertsColor()
	if err != nil || !kept {
		return nil
	}
	d.tags.Delete(tagNoData)
	d.sparseSample, v = d.sampleBits(v), picture.WithinFloat32(v)
	if d.stored.Type == picture.Float16 && !math.IsNaN(v) && fromHalf(toHalf(v)) != v {
		d.in.Warnf("its no-data value of %g is not a 16-bit float, and so marks no sample; give the stored one with --nodata", v)
	}
	// Samples of other depths are stretched to 8 or 16 bits.
	if white := uint32(1)<<d.bits - 1; !d.isFloat() && d.bits%8 != 0 && d.palette == nil && v >= 0 && v <= float64(white) {
		if v = float64(canvas.Stretch(uint32(v), white)); d.bits < 8 {
			v = math.Round(v / 257)
		}
	}
	return &v
}

func setNoData(tags *exif.Directory, v float64) {
	format := byte('g')
	if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		format = 'f'
	}
	tags.SetText(tagNoData, strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, format, -1, 64), "+")))
}
