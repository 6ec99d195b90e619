// Package metadata keeps what a file says of its picture true of a resized copy, and removes the pictures that are embedded
// in it. What the output's format can hold is decided later, by package loss.
//
// Start with clean.go, which runs once a file has been read, and then reframe.go, which runs once the output's geometry is
// known. embedded.go detects pictures. xmp.go, text.go, color.go and geo.go have the rules for each kind.
//
// # What changes
//
//   - Pictures are removed from EXIF, XMP, IPTC, Photoshop's resources and text. A maker note with one is dropped whole, with a
//     warning, and its values are otherwise never edited.
//   - The orientation is reset, and the sizes in EXIF and XMP are updated. Other fields that count old pixels are dropped.
//   - A panorama (GPano) is updated for a resize or a crop. It is dropped with a warning if the picture is turned or padded, or
//     is cropped and states no sizes.
//   - Faces, regions and clipping paths are kept for a resize, and dropped with a warning for a crop, a turn or bars.
//   - In a TIFF's description, tifffile's shape is removed. That of ImageJ, OME or Aperio is dropped with a warning.
//   - If the axes scale differently, the resolution changes on the one that is scaled more. 72 and 96 dpi count as defaults:
//     they never change, and another value in the EXIF overrides them.
//   - A grey profile is restated if the picture becomes RGB.
//
// # Limits
//
// A profile or an EXIF block may have 16 MiB, also once it is inflated. XMP and text are dropped, with a warning, beyond 16 MiB
// or 1,000 entries, or if they inflate to over 1 MiB plus 16 times their size. So is XMP of over 50,000 elements, or of over
// 4 MiB without its pictures.
package metadata

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/photoshop"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Clean settles the orientation, the resolution and the colour space, of which a file may have several statements. It removes
// embedded pictures, damaged parts, and all that says how the source was stored. Afterwards EXIF and XMP describe the
// upright picture.
//
// Damage that may change how the picture looks is reported to warnf. Other losses go to Dropped.
func Clean(p *picture.Picture, warnf func(format string, args ...any)) {
	m := &p.Metadata
	checkProfile(p, warnf)
	cleanEXIF(p, warnf)
	cleanXMP(m)
	cleanPhotoshop(m)
	cleanText(m)
	if m.Orientation > 1 {
		dropPositions(m, "turned upright")
	}
}

func cleanEXIF(p *picture.Picture, warnf func(format string, args ...any)) {
	m := &p.Metadata
	if m.EXIF == nil {
		return
	}
	tags, err := exif.Parse(m.EXIF)
	if m.EXIF = nil; err != nil {
		warnf("its EXIF is damaged, and is dropped")
		return
	}
	if tags.Skipped > 0 {
		warnf("some of its EXIF is damaged, and is dropped")
	}
	if m.Orientation == 0 {
		m.Orientation = tags.StatedOrientation()
	}
	m.Resolution = betterResolution(m.Resolution, picture.ResolutionOf(&tags.Directory))
	if tags.StatesAdobeRGB() {
		assumeAdobeRGB(p)
	}
	tags.KeepDescription()
	tags.DeleteWhere(func(_ exif.Tag, f *exif.Field) bool {
		switch {
		case !holdsPicture(f.Data) && !holdsEncodedPicture(string(f.Data)):
			return false
		case f.Tag == exif.MakerNote: // Its layout is the maker's secret, so the preview cannot be cut out of it.
			m.Drop("the camera's maker note is dropped, since it holds a preview of the original")
		default:
			m.Drop(fmt.Sprintf("EXIF field %#04x is dropped, since it holds a picture", uint16(f.Tag)))
		}
		return true
	})
	if len(tags.Fields) > 0 {
		m.EXIF = tags.Encode()
	}
}

// betterResolution chooses between the resolution in a format's own field and the one in its EXIF. The former counts,
// unless it is a default, or is the latter rounded.
func betterResolution(own, fromEXIF picture.Resolution) picture.Resolution {
	switch {
	case fromEXIF == picture.Resolution{}:
		return own
	case own == picture.Resolution{}, own.Relative && !fromEXIF.Relative, own.IsDefault() && !fromEXIF.IsDefault():
		return fromEXIF
	case !own.Relative && !fromEXIF.Relative && max(math.Abs(own.X-fromEXIF.X), math.Abs(own.Y-fromEXIF.Y)) <= 0.5:
		return fromEXIF
	}
	return own
}

// editEXIF applies a change to the EXIF, if there is any.
func editEXIF(m *picture.Metadata, change func(tags *exif.Directory)) {
	tags, err := exif.Parse(m.EXIF)
	if err != nil {
		return
	}
	change(&tags.Directory)
	if m.EXIF = nil; len(tags.Fields) > 0 {
		m.EXIF = tags.Encode()
	}
}

// cleanPhotoshop takes the IPTC record out of the resources, and keeps those that describe the picture. The rest are
// thumbnails, copies of the EXIF and XMP, and the editor's settings.
func cleanPhotoshop(m *picture.Metadata) {
	resources, err := photoshop.Parse(m.Photoshop)
	if m.Photoshop = nil; err != nil {
		m.Drop("some of Photoshop's resources are damaged, and are dropped")
	}
	for _, r := range resources {
		switch {
		case r.ID == photoshop.IPTC && m.IPTC == nil:
			m.IPTC = r.Data
		case holdsPicture(r.Data):
		case r.ID == photoshop.CopyrightFlag && string(r.Data) != "\x00", r.ID == photoshop.URL, r.ID == photoshop.Caption, r.IsPath():
			m.Photoshop = photoshop.Append(m.Photoshop, r)
		}
	}
	m.IPTC, err = photoshop.FilterIPTC(m.IPTC, func(value []byte) bool {
		return holdsPicture(value) || holdsEncodedPicture(string(value))
	})
	if err != nil {
		m.Drop("some of the IPTC is damaged, and is dropped")
	}
}

// dropPaths removes Photoshop's saved paths, and reports whether there were any.
func dropPaths(m *picture.Metadata) (dropped bool) {
	resources, _ := photoshop.Parse(m.Photoshop)
	m.Photoshop = nil
	for _, r := range resources {
		if r.IsPath() {
			dropped = true
		} else {
			m.Photoshop = photoshop.Append(m.Photoshop, r)
		}
	}
	return dropped
}
