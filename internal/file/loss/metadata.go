package loss

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/metadata"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/xmp"
)

// A rule reduces one kind of metadata to what the output holds. It returns the names of what the format cannot hold at all,
// and itself warns of a loss that has another cause.
type rule func(o Output, m *picture.Metadata) (lost []string)

// rules run in order. The resolution comes after the EXIF, since it may be kept there.
var rules = []rule{colorTags, profile, exifBlock, resolution, xmpPacket, iptc, texts, floatUnit, georeferencing, noData}

// Metadata reduces m to what the output holds, and warns of the rest. It does not change the memory that m refers to.
func (o Output) Metadata(m *picture.Metadata) {
	var lost []string
	for _, apply := range rules {
		lost = append(lost, apply(o, m)...)
	}
	if last := len(lost) - 1; last == 0 {
		o.warnf("the %s is dropped, since %s cannot hold it", lost[0], o.Name)
	} else if last > 0 {
		o.warnf("the %s and %s are dropped, since %s cannot hold them", strings.Join(lost[:last], ", "), lost[last], o.Name)
	}
	for _, warning := range m.Dropped {
		o.warnf("%s", warning)
	}
	m.Dropped = nil
}

func (o Output) holds(kind picture.Holds) bool { return o.Holds&kind != 0 }

// lostIf returns the name if the condition holds.
func lostIf(condition bool, name string) []string {
	if condition {
		return []string{name}
	}
	return nil
}

// over reports whether data is over a limit, of which 0 is none.
func over(data []byte, limit int) bool { return limit > 0 && len(data) > limit }

// colorTags turns gamma, primaries and code points into a profile, for a format that holds only that.
func colorTags(o Output, m *picture.Metadata) []string {
	tags := m.Color
	if o.holds(picture.HoldsColorTags) || tags.IsEmpty() {
		return nil
	}
	m.Color = colorspace.Tags{}
	if tags.HDR() != "" {
		o.warnf("the %s is dropped, since %s cannot hold it, so the picture may look washed out; use --srgb or PNG",
			tags.Name(), o.Name)
		return nil
	}
	if m.ICC != nil { // which the tags only repeat
		return nil
	}
	space, err := colorspace.Of(nil, tags)
	switch {
	case err == nil && space.IsSRGB():
	case err == nil && o.holds(picture.HoldsICC):
		m.ICC = space.Profile(o.Layout.Color)
	default:
		return []string{tags.Name()}
	}
	return nil
}

// profile restates a grey profile for RGB samples, or the reverse, since viewers refuse one that is for other channels.
// A file without a profile is taken for sRGB, so dropping that one loses nothing.
func profile(o Output, m *picture.Metadata) []string {
	icc, channels := m.ICC, 1
	if o.Layout.Color {
		channels = 3
	}
	fits := o.holds(picture.HoldsICC) && !over(icc, o.MaxICC)
	if icc == nil || fits && colorspace.Channels(icc) == channels {
		return nil
	}
	space, err := colorspace.Of(icc, colorspace.Tags{})
	switch m.ICC = nil; {
	case err == nil && space.IsSRGB():
		return nil
	case !o.holds(picture.HoldsICC):
		return []string{"colour profile"}
	case err == nil:
		m.ICC = space.Profile(o.Layout.Color)
	}
	switch {
	case m.ICC != nil:
	case fits:
		o.warnf("the colour profile is dropped, since it is not for %s", o.Layout)
	default:
		o.tooLarge("colour profile", icc, o.MaxICC)
	}
	return nil
}

func (o Output) tooLarge(name string, data []byte, limit int) {
	o.warnf("the %s is left out: it has %d bytes, and %s holds %d; PNG would keep it", name, len(data), o.Name, limit)
}

// exifBlock gives up the maker note before the rest, where the block is too large.
func exifBlock(o Output, m *picture.Metadata) []string {
	block := m.EXIF
	if block == nil || o.holds(picture.HoldsEXIF) && !over(block, o.MaxEXIF) {
		return nil
	}
	tags, err := exif.Parse(block)
	if m.EXIF = nil; !o.holds(picture.HoldsEXIF) {
		return lostIf(err != nil || tags.IsInformative(), "EXIF")
	}
	if err == nil {
		tags.DeleteWhere(func(_ exif.Tag, f *exif.Field) bool { return f.Tag == exif.MakerNote })
		if smaller := tags.Encode(); !over(smaller, o.MaxEXIF) {
			m.EXIF = smaller
			o.warnf("the camera's maker note is left out, since %s holds %d bytes of EXIF; PNG would keep it", o.Name, o.MaxEXIF)
			return nil
		}
	}
	o.tooLarge("EXIF", block, o.MaxEXIF)
	return nil
}

// resolution goes into the EXIF where the format has no field for it.
func resolution(o Output, m *picture.Metadata) []string {
	r, field, name := m.Resolution, picture.HoldsResolution, "resolution"
	if r.Relative {
		field, name = picture.HoldsPixelShape, "pixel aspect ratio"
	}
	if r == (picture.Resolution{}) || o.holds(field) {
		return nil
	}
	if m.Resolution = (picture.Resolution{}); !o.holds(picture.HoldsEXIF) || r.Relative && r.IsDefault() {
		return lostIf(!r.IsDefault(), name)
	}
	tags := &exif.Directory{Order: binary.LittleEndian}
	if file, err := exif.Parse(m.EXIF); err == nil {
		tags = &file.Directory
	}
	r.SetIn(tags)
	m.EXIF = tags.Encode()
	return nil
}

func xmpPacket(o Output, m *picture.Metadata) []string {
	packet := m.XMP
	switch {
	case packet == nil:
	case !o.holds(picture.HoldsXMP):
		m.XMP = nil
		return lostIf(metadata.IsInformativeXMP(packet), "XMP")
	case over(packet, o.MaxXMP):
		var err error
		if m.XMP, m.ExtendedXMP, err = xmp.Split(packet, o.MaxXMP); err != nil {
			o.tooLarge("XMP", packet, o.MaxXMP)
		}
	}
	return nil
}

func iptc(o Output, m *picture.Metadata) []string {
	if o.holds(picture.HoldsIPTC) {
		return nil
	}
	lost := slices.Concat(lostIf(m.IPTC != nil, "IPTC"), lostIf(m.Photoshop != nil, "Photoshop data"))
	m.IPTC, m.Photoshop = nil, nil
	return lost
}

func texts(o Output, m *picture.Metadata) []string {
	const mostNamed = 5
	var kept []picture.Text
	var keywords []string
	lostComment := false
	for _, t := range m.Text {
		switch comment, quoted := t.Keyword == picture.CommentKeyword, strconv.Quote(t.Keyword); {
		case comment && o.holds(picture.HoldsComments), !comment && o.holds(picture.HoldsText):
			kept = append(kept, t)
		case comment:
			lostComment = true
		case !slices.Contains(keywords, quoted):
			keywords = append(keywords, quoted)
		}
	}
	if m.Text = kept; len(keywords) > mostNamed {
		keywords = append(keywords[:mostNamed], "...")
	}
	return slices.Concat(lostIf(lostComment, "comment"), lostIf(keywords != nil, "text ("+strings.Join(keywords, ", ")+")"))
}

func floatUnit(o Output, m *picture.Metadata) []string {
	if o.holds(picture.HoldsFloatUnit) {
		return nil
	}
	unit := m.FloatUnit
	m.FloatUnit = 0
	return lostIf(unit != 0 && unit != 1, "PFM scale factor")
}

func georeferencing(o Output, m *picture.Metadata) []string {
	if m.Geo == nil || o.holds(picture.HoldsGeo) {
		return nil
	}
	m.Geo = nil
	return []string{"georeferencing"}
}

func noData(o Output, m *picture.Metadata) []string {
	if m.Samples.NoData == nil || o.holds(picture.HoldsNoData) {
		return nil
	}
	m.Samples.NoData = nil
	return []string{"no-data value"}
}
