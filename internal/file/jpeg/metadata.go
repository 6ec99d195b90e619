package jpeg

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/photoshop"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// Metadata is the content of a file other than its pixels.
type Metadata = picture.Metadata

// holds is the metadata that JPEG can store.
const holds = picture.HoldsICC | picture.HoldsEXIF | picture.HoldsXMP | picture.HoldsIPTC | picture.HoldsComments |
	picture.HoldsResolution | picture.HoldsPixelShape

// The markers of segments that only this file knows.
const (
	markerAPP11   = 0xeb
	markerAPP13   = 0xed
	markerComment = 0xfe
)

// What application segments start with.
const (
	jfifTag         = "JFIF\x00"
	exifTag         = "Exif\x00\x00"
	profileTag      = "ICC_PROFILE\x00"
	multiPictureTag = "MPF\x00"
	adobeTag        = "Adobe"
	xmpTag          = "http://ns.adobe.com/xap/1.0/\x00"
	extendedXMPTag  = "http://ns.adobe.com/xmp/extension/\x00"
	photoshopTag    = "Photoshop 3.0\x00"
	boxTag          = "JP"
)

const (
	maxPayload     = math.MaxUint16 - 2
	maxProfilePart = maxPayload - len(profileTag) - 2

	// MaxEXIF is the most bytes of EXIF that a file holds.
	MaxEXIF = maxPayload - len(exifTag)
	// MaxXMP is the most bytes of XMP that a file holds without an extension.
	MaxXMP = maxPayload - len(xmpTag)
	// MaxICC is the most bytes of profile that a file holds.
	MaxICC = math.MaxUint8 * maxProfilePart
)

// The units of JFIF's density.
const (
	unitNone = iota
	unitInch
	unitCentimeter

	centimetersPerInch = 2.54
)

// appSegments holds what the application segments say, other than Metadata.
type appSegments struct {
	jfif, adobe, multiPicture bool
	adobeTransform            byte
	// profileParts has a place for each part that the first announced.
	profileParts  [][]byte
	profileBroken bool
	xmpParts      []xmpPart
	// textSize counts the bytes of the segments that may repeat without end: comments, resources and extended XMP.
	textSize int
}

func (d *Decoder) parseApplication(marker byte, data []byte) {
	is := func(m byte, tag string, least int) bool {
		if marker != m || len(data) < len(tag)+least || string(data[:len(tag)]) != tag {
			return false
		}
		data = data[len(tag):]
		return true
	}
	switch {
	case is(markerAPP0, jfifTag, 7):
		d.jfif, d.Metadata.Resolution = true, parseDensity(data[2:])
	case is(markerAPP1, exifTag, 1) && d.Metadata.EXIF == nil:
		d.Metadata.EXIF = bytes.Clone(data)
	case is(markerAPP2, profileTag, 2):
		d.addProfilePart(int(data[0]), int(data[1]), data[2:])
	case is(markerAPP2, multiPictureTag, 0):
		d.multiPicture = true
	case is(markerAPP14, adobeTag, 7):
		d.adobe, d.adobeTransform = true, data[6]
	case is(markerAPP1, xmpTag, 1) && d.Metadata.XMP == nil:
		d.Metadata.XMP = bytes.Clone(data)
	case is(markerAPP1, extendedXMPTag, xmpPartHeaderSize) && d.admitText(data, len(d.xmpParts)):
		d.xmpParts = append(d.xmpParts, parseXMPPart(data))
	case is(markerAPP13, photoshopTag, 1) && d.admitText(data, 0):
		d.Metadata.Photoshop = append(d.Metadata.Photoshop, data...)
	case marker == markerComment && d.admitText(data, 0):
		d.Metadata.AddComment(data)
	case is(markerAPP11, boxTag, 0) && bytes.Contains(data, []byte("c2pa")):
		d.Metadata.Drop(picture.CredentialsDropped)
	}
}

// admitText reports whether a segment is within the limits, given how many of its kind are held.
func (d *Decoder) admitText(data []byte, held int) bool {
	if d.textSize+len(data) > picture.MaxMetadata || held == picture.MaxTexts {
		d.Metadata.Drop(picture.TextOverLimit)
		return false
	}
	d.textSize += len(data)
	return true
}

// checkTrailer warns of what follows the end marker.
func (d *Decoder) checkTrailer(r io.Reader) {
	after := trailer.Read(r)
	if d.multiPicture && (after.Images > 0 || after.Unknown) {
		d.warn("only its main picture is kept, not the others (such as a gain map or a preview)")
		after.Images, after.Unknown = 0, false
	}
	after.Warn(func(format string, args ...any) { d.warn(fmt.Sprintf(format, args...)) })
	if after.Unknown {
		d.warn("extra bytes after its end were skipped")
	}
}

func parseDensity(data []byte) picture.Resolution {
	unit, x, y := data[0], float64(binary.BigEndian.Uint16(data[1:])), float64(binary.BigEndian.Uint16(data[3:]))
	switch {
	case x == 0 || y == 0:
	case unit == unitInch:
		return picture.Resolution{X: x, Y: y}
	case unit == unitCentimeter:
		return picture.Resolution{X: x * centimetersPerInch, Y: y * centimetersPerInch}
	case unit == unitNone && x != y:
		return picture.Resolution{X: x, Y: y, Relative: true}
	}
	return picture.Resolution{}
}

// addProfilePart takes parts in any order. Their numbers start at 1.
func (n *appSegments) addProfilePart(number, count int, data []byte) {
	if n.profileParts == nil {
		n.profileParts = make([][]byte, count)
	}
	switch {
	case count != len(n.profileParts) || number < 1 || number > count:
		n.profileBroken = true
	case n.profileParts[number-1] == nil:
		n.profileParts[number-1] = bytes.Clone(data)
	case !bytes.Equal(n.profileParts[number-1], data):
		n.profileBroken = true
	}
}

// joinProfile puts together the profile and the extended XMP, from the segments so far.
func (d *Decoder) joinProfile() {
	if extension, ok := joinXMP(d.Metadata.XMP, d.xmpParts); !ok {
		d.Metadata.Drop("the extended XMP is dropped, since a part of it is missing")
	} else if extension != nil {
		d.Metadata.ExtendedXMP = extension
	}
	d.xmpParts = nil
	if d.profileBroken || slices.ContainsFunc(d.profileParts, func(part []byte) bool { return part == nil }) {
		d.warn("its colour profile is damaged, and was left out")
	} else {
		d.Metadata.ICC = slices.Concat(d.profileParts...)
	}
	d.profileParts = nil
}

func appendSegment(dst []byte, marker byte, parts ...[]byte) []byte {
	payload := slices.Concat(parts...)
	return append(binary.BigEndian.AppendUint16(append(dst, 0xff, marker), uint16(len(payload)+2)), payload...)
}

func appendMetadata(dst []byte, m Metadata) []byte {
	unit, x, y := densityFields(m.Resolution)
	dst = appendSegment(dst, markerAPP0, []byte(jfifTag), []byte{1, 2, unit, byte(x >> 8), byte(x), byte(y >> 8), byte(y), 0, 0})
	if len(m.EXIF) > 0 {
		dst = appendSegment(dst, markerAPP1, []byte(exifTag), m.EXIF)
	}
	dst = appendXMP(dst, m.XMP, m.ExtendedXMP)
	parts := slices.Collect(slices.Chunk(m.ICC, maxProfilePart))
	for i, part := range parts {
		dst = appendSegment(dst, markerAPP2, []byte(profileTag), []byte{byte(i + 1), byte(len(parts))}, part)
	}
	for part := range slices.Chunk(photoshop.WithIPTC(m.Photoshop, m.IPTC), maxPayload-len(photoshopTag)) {
		dst = appendSegment(dst, markerAPP13, []byte(photoshopTag), part)
	}
	for _, comment := range m.Text {
		for part := range slices.Chunk([]byte(comment.Value), maxPayload) {
			dst = appendSegment(dst, markerComment, part)
		}
	}
	return dst
}

// densityFields returns the nearest that JFIF's integers come to the density. If it is out of their range, the pixel's
// shape is kept.
func densityFields(d picture.Resolution) (unit byte, x, y uint16) {
	// fit also returns the relative error, which is at least 1 out of range.
	fit := func(scale float64) (x, y uint16, miss float64) {
		a, b := math.Round(d.X*scale), math.Round(d.Y*scale)
		if inRange := min(a, b) >= 1 && max(a, b) <= math.MaxUint16; !inRange {
			return 1, 1, 1
		}
		return uint16(a), uint16(b), max(math.Abs(a/(d.X*scale)-1), math.Abs(b/(d.Y*scale)-1))
	}
	x, y, miss := fit(1)
	if !d.Relative {
		// Inches are usual, so centimetres must be clearly nearer.
		if x, y, metricMiss := fit(1 / centimetersPerInch); metricMiss < miss-1e-4 {
			return unitCentimeter, x, y
		}
		if miss < 1 {
			return unitInch, x, y
		}
	}
	if miss > 0 {
		x, y, _ = fit(math.MaxUint16 / max(d.X, d.Y))
	}
	return unitNone, x, y
}
