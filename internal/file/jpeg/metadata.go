package jpeg

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// Metadata is the content of a file other than its pixels.
type Metadata struct {
	ICC []byte
	// EXIF starts with its TIFF header.
	EXIF    []byte
	Density Density
}

// A Density is pixels per inch, or if Relative, only the shape of a pixel. The zero Density is none.
type Density struct {
	X, Y     float64
	Relative bool
}

// What application segments start with.
const (
	jfifTag         = "JFIF\x00"
	exifTag         = "Exif\x00\x00"
	profileTag      = "ICC_PROFILE\x00"
	multiPictureTag = "MPF\x00"
	adobeTag        = "Adobe"
)

const (
	maxPayload     = math.MaxUint16 - 2
	maxProfilePart = maxPayload - len(profileTag) - 2

	// MaxEXIF is the most bytes of EXIF that a file holds.
	MaxEXIF = maxPayload - len(exifTag)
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
		d.jfif, d.Metadata.Density = true, parseDensity(data[2:])
	case is(markerAPP1, exifTag, 1) && d.Metadata.EXIF == nil:
		d.Metadata.EXIF = bytes.Clone(data)
	case is(markerAPP2, profileTag, 2):
		d.addProfilePart(int(data[0]), int(data[1]), data[2:])
	case is(markerAPP2, multiPictureTag, 0):
		d.multiPicture = true
	case is(markerAPP14, adobeTag, 7):
		d.adobe, d.adobeTransform = true, data[6]
	}
}

func parseDensity(data []byte) Density {
	unit, x, y := data[0], float64(binary.BigEndian.Uint16(data[1:])), float64(binary.BigEndian.Uint16(data[3:]))
	switch {
	case x == 0 || y == 0:
	case unit == unitInch:
		return Density{X: x, Y: y}
	case unit == unitCentimeter:
		return Density{X: x * centimetersPerInch, Y: y * centimetersPerInch}
	case unit == unitNone && x != y:
		return Density{x, y, true}
	}
	return Density{}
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

func (d *Decoder) joinProfile() {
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
	unit, x, y := m.Density.fields()
	dst = appendSegment(dst, markerAPP0, []byte(jfifTag), []byte{1, 2, unit, byte(x >> 8), byte(x), byte(y >> 8), byte(y), 0, 0})
	if len(m.EXIF) > 0 {
		dst = appendSegment(dst, markerAPP1, []byte(exifTag), m.EXIF)
	}
	parts := slices.Collect(slices.Chunk(m.ICC, maxProfilePart))
	for i, part := range parts {
		dst = appendSegment(dst, markerAPP2, []byte(profileTag), []byte{byte(i + 1), byte(len(parts))}, part)
	}
	return dst
}

// fields returns the nearest that JFIF's integers come to the density. If it is out of their range, the pixel's shape is kept.
func (d Density) fields() (unit byte, x, y uint16) {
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
