package picture

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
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
	// Geo is nil unless the source is a GeoTIFF.
	Geo     *Geo
	Samples Samples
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

// Drop adds a warning to Dropped, once, unless there are too many to read already. Copies of m are not affected.
func (m *Metadata) Drop(warning string) {
	const most = 32
	if len(m.Dropped) < most && !slices.Contains(m.Dropped, warning) {
		m.Dropped = append(slices.Clip(m.Dropped), warning)
	}
}

// Warnings for Dropped that several decoders give.
const (
	TextOverLimit      = "some XMP or text is dropped, since it is over the limit on size or on entries"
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
	HoldsGeo
	HoldsNoData
	// HoldsSampleType is for the Type and the StraightAlpha of Samples.
	HoldsSampleType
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
	m.Text, m.Resolution, m.Geo, m.Dropped = nil, Resolution{}, nil, nil
}
