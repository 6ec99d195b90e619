package picture

import (
	"bytes"
	"cmp"
	"slices"
	"unicode/utf8"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/file/exif"
)

// Metadata is the content of a file other than its pixels. A decoder fills it in as the file has it. Package metadata then
// keeps it true of the picture, and package loss reduces it to what the output's format holds.
type Metadata struct {
	// ICC is the colour profile, and Color the other ways to state a colour space.
	ICC   []byte
	Color colorspace.Tags
	// EXIF starts with its TIFF header.
	EXIF []byte
	// XMP is a packet. ExtendedXMP continues it, only on the way from or to a JPEG.
	XMP, ExtendedXMP []byte
	// IPTC is an IPTC-IIM record, and Photoshop is image resources. A decoder may leave the record among the resources.
	IPTC, Photoshop []byte
	Text            []Text
	// Orientation is EXIF's, from 1 to 8, or 0 where the file gives none.
	Orientation int
	Resolution  Resolution
	// FloatUnit is the magnitude of a PFM's scale, or 0.
	FloatUnit float64
	// JPEG is nil unless the source is a JPEG file.
	JPEG *JPEGCoding
	// Coding is how a WebP or GIF source was compressed.
	Coding Coding

	// Dropped has a warning for each thing that no output can keep. They are given only if metadata is wanted.
	Dropped []string
}

// A Text is a PNG text chunk, or a comment of any format.
type Text struct {
	Keyword string
	// Value has the file's bytes, which are Latin-1 unless UTF8 is set.
	Value string
	// Language and TranslatedKeyword go only with UTF8.
	Language, TranslatedKeyword string
	UTF8, Compressed            bool
}

// CommentKeyword is the Keyword of a comment.
const CommentKeyword = "Comment"

// AddComment adds a comment from a format that does not state the encoding, unless it is empty.
func (m *Metadata) AddComment(comment []byte) {
	switch comment = bytes.TrimRight(comment, "\x00"); {
	case len(m.Text) == MaxTexts:
		m.Drop(TextOverLimit)
	case len(comment) > 0:
		multibyte := utf8.Valid(comment) && utf8.RuneCount(comment) < len(comment)
		m.Text = append(m.Text, Text{Keyword: CommentKeyword, Value: string(comment), UTF8: multibyte})
	}
}

// Drop adds a warning to Dropped, once. Copies of m are not affected.
func (m *Metadata) Drop(warning string) {
	if !slices.Contains(m.Dropped, warning) {
		m.Dropped = append(slices.Clip(m.Dropped), warning)
	}
}

// Warnings for Dropped that several decoders give.
const (
	TextOverLimit      = "some XMP or text is dropped, since it is over the limit of 16 MiB or 1000 entries"
	CredentialsDropped = "the Content Credentials (C2PA) are dropped, since they are signed for the original file"
)

// Holds is a set of the kinds of metadata, which says what a format can store.
type Holds uint32

// The kinds of metadata.
const (
	HoldsICC Holds = 1 << iota
	HoldsColorTags
	HoldsEXIF
	HoldsXMP
	// HoldsIPTC includes Photoshop's resources.
	HoldsIPTC
	// HoldsComments is for Text with the CommentKeyword, and HoldsText for Text with any other.
	HoldsComments
	HoldsText
	// HoldsResolution and HoldsPixelShape are for fields of the format's own, apart from EXIF. The latter is for a
	// Relative resolution.
	HoldsResolution
	HoldsPixelShape
	HoldsFloatUnit
)

// A Resolution is pixels per inch, or if Relative, only the shape of a pixel. The zero Resolution is none.
type Resolution struct {
	X, Y     float64
	Relative bool
}

// Factors for formats that give their resolution in pixels per metre.
const (
	MetresPerInch  = 0.0254
	InchesPerMetre = 1 / MetresPerInch
)

const (
	// MaxMetadata bounds a profile, an EXIF block, or all of a file's text, also once it is inflated. The largest printer
	// profiles have 4 MB.
	MaxMetadata = 16 << 20
	// MaxTexts bounds the length of Metadata.Text.
	MaxTexts = 1000
)

// Strip drops all that describes the picture, and keeps what says how to interpret its samples.
func (m *Metadata) Strip() {
	m.EXIF, m.XMP, m.ExtendedXMP, m.IPTC, m.Photoshop = nil, nil, nil, nil, nil
	m.Text, m.Resolution, m.Dropped = nil, Resolution{}, nil
}

// Sanitize drops unusable metadata with a warning, and fills in orientation and resolution from the EXIF.
// It keeps only the EXIF fields that are still true of a resized copy.
func (m *Metadata) Sanitize(in *Source) {
	m.XMP, m.ExtendedXMP, m.IPTC, m.Photoshop, m.Text = nil, nil, nil, nil, nil
	if space := profileSpace(m.ICC); m.ICC != nil && space != "RGB " && space != "GRAY" {
		if m.ICC = nil; space == "CMYK" {
			in.Warnf("its CMYK profile is dropped, and the inks are converted to RGB without it, so colours may shift")
		} else {
			in.Warnf("its colour profile is dropped, since it is damaged, or not for RGB or grey")
		}
	}
	if m.EXIF == nil {
		return
	}
	tags, err := exif.Parse(m.EXIF)
	if m.EXIF = nil; err != nil {
		in.Warnf("its EXIF is damaged, and is dropped")
		return
	}
	if tags.Skipped > 0 {
		in.Warnf("some of its EXIF is damaged, and is dropped")
	}
	if orientation := tags.Number(exif.Orientation, 0); m.Orientation == 0 && orientation < uint64(len(transforms)) {
		m.Orientation = int(orientation)
	}
	if m.Resolution == (Resolution{}) || m.Resolution.Relative {
		m.Resolution = cmp.Or(ResolutionOf(&tags.Directory), m.Resolution)
	}
	if tags.KeepDescription(); len(tags.Fields) > 0 {
		m.EXIF = tags.Encode()
	}
}

// ResolutionOf reads the fields that TIFF and EXIF share.
func ResolutionOf(tags *exif.Directory) Resolution {
	const none, inch, centimetre = 1, 2, 3
	r := Resolution{X: tags.Ratio(exif.XResolution), Y: tags.Ratio(exif.YResolution)}
	switch unit := tags.Number(exif.ResolutionUnit, inch); {
	case r.X == 0 || r.Y == 0:
		return Resolution{}
	case unit == centimetre:
		r.X, r.Y = r.X*2.54, r.Y*2.54
	case unit == none:
		r.Relative = true
	}
	return r
}

func (m *Metadata) swapAxes() {
	m.JPEG = m.JPEG.transposed()
	m.Resolution.X, m.Resolution.Y = m.Resolution.Y, m.Resolution.X
	tags, err := exif.Parse(m.EXIF)
	if err != nil {
		return // there is none
	}
	if x, y := tags.Get(exif.XResolution), tags.Get(exif.YResolution); x != nil && y != nil {
		x.Tag, y.Tag = y.Tag, x.Tag
		m.EXIF = tags.Encode()
	}
}

// profileSpace returns the name of the colour space that a profile is for, or nothing if it is no profile.
func profileSpace(icc []byte) string {
	const spaceAt, signatureAt, headerSize = 16, 36, 128
	if len(icc) < headerSize || string(icc[signatureAt:][:4]) != "acsp" {
		return ""
	}
	return string(icc[spaceAt:][:4])
}

// DropMismatchedProfile drops a profile that is for other channels than the layout's, which viewers would refuse or misapply.
func (m *Metadata) DropMismatchedProfile(l Layout, opts EncodeOptions) {
	if space := profileSpace(m.ICC); space == "GRAY" && l.Color || space == "RGB " && !l.Color {
		m.ICC = nil
		opts.Warnf("the colour profile is dropped, since it is not for %s", l)
	}
}
