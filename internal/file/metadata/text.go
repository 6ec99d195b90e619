package metadata

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// storageKeywords start the keywords of PNG text that is about the source file and not the picture. ImageMagick writes
// all but the last, which is from the freedesktop.org thumbnail standard.
var storageKeywords = []string{
	"date:create", "date:modify", "date:timestamp", "jpeg:", "png:", "tiff:rows-per-strip",
	"exif:thumbnail:", "exif:MakerNote", "exif:Orientation", "exif:JPEGInterchangeFormat", "exif:ExifOffset",
	"exif:PixelXDimension", "exif:PixelYDimension", "exif:ExifImageWidth", "exif:ExifImageLength", "exif:ImageWidth",
	"exif:ImageLength", "exif:XResolution", "exif:YResolution", "exif:ResolutionUnit", "exif:SubjectArea",
	"Thumb::",
}

func cleanText(m *picture.Metadata) {
	var kept []picture.Text
	for _, t := range m.Text {
		switch t.Value = strings.TrimRight(t.Value, "\x00"); {
		case slices.ContainsFunc(storageKeywords, func(prefix string) bool { return strings.HasPrefix(t.Keyword, prefix) }):
		case holdsPicture([]byte(t.Value)) || holdsEncodedPicture(t.Value):
			m.Drop(fmt.Sprintf("the text %q is dropped, since it holds a picture", t.Keyword))
		case strings.Contains(t.Value, "\x00"):
			m.Drop(fmt.Sprintf("the text %q is dropped, since it holds binary data", t.Keyword))
		default:
			kept = append(kept, t)
		}
	}
	m.Text = kept
}

// reframeDescription returns what is still true of an image description, which may be nothing. Scientific programs use that
// field for the shape of the array, and for the size of a pixel.
func reframeDescription(m *picture.Metadata, description string, g Geometry) string {
	var fields map[string]json.RawMessage
	var program string
	switch {
	case strings.HasPrefix(description, "shape=("): // the old form of tifffile's
		return ""
	case json.Unmarshal([]byte(description), &fields) == nil && fields["shape"] != nil:
		// The shape also counts pages and channels, so it may be false even at the same size.
		delete(fields, "shape")
		delete(fields, "axes")
		if rest, err := json.Marshal(fields); err == nil && len(fields) > 0 {
			return string(rest)
		}
		return ""
	case strings.HasPrefix(description, "ImageJ=") && (g.changes() || strings.Contains(description, "\nimages=")):
		program = "ImageJ's"
	case strings.Contains(description, "<OME") && strings.Contains(description, "SizeX"):
		program = "the OME-XML"
	case strings.HasPrefix(description, "Aperio "):
		program = "Aperio's"
	default:
		return description
	}
	m.Drop(program + " description is dropped, since it states the size or the scale of the original")
	return ""
}
