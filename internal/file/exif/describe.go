package exif

import (
	"image"
	"slices"
)

// Tags that describe the picture, and that callers or this file act on.
const (
	Description Tag = 270
	MakerNote   Tag = 37500

	whitePoint       Tag = 318
	primaries        Tag = 319
	colorSpace       Tag = 40961
	pixelWidth       Tag = 40962
	pixelHeight      Tag = 40963
	gamma            Tag = 42240
	interoperability Tag = 1
)

// descriptiveTags lists the tags of IFD0 that are true of the image at any size and in any encoding. The other tags say
// how pixels are stored, or may point at them.
var descriptiveTags = []Tag{
	269, Description, 271, 272, 285, // document, description, make, model, page name
	Orientation, XResolution, YResolution, ResolutionUnit,
	11, 305, 306, 315, 316, // processing software, software, date, artist, host
	whitePoint, primaries,
	18246, 18249, // ratings
	33432,                             // copyright
	40091, 40092, 40093, 40094, 40095, // Windows' title, comment, author, keywords and subject
	33434, 33437, 34855, 36867, 36868, 37386, // TIFF/EP's exposure time, aperture, ISO, dates and focal length
	41985, 41986, 41987, 41988, 41989, 41990, 41991, 41992, 41993, 41994, 41996, // settings that some cameras misplace here
	42016, 50341, 50735, // unique ID, Print Image Matching, camera's serial number
	exifIFD, gpsIFD,
}

// pixelDependentTags lists the tags of each sub-IFD that are measured in the source's pixels, or describe their
// compression.
var pixelDependentTags = map[Tag][]Tag{
	exifIFD: {
		37396, 41492, // subject area, subject location
		41486, 41487, 41488, // focal plane resolution and its unit
		37122, // compressed bits per pixel
	},
	interopIFD: {4097, 4098}, // width, height
}

// KeepDescription drops all that a resized copy would make false, and marks the picture as upright. It leaves the size in
// pixels to [Directory.SetPixelSize].
func (d *Directory) KeepDescription() {
	d.Fields = slices.DeleteFunc(d.Fields, func(f Field) bool { return !IsDescriptive(f.Tag) })
	if d.Get(Orientation) != nil {
		d.SetNumbers(Orientation, Short, 1)
	}
	d.DeleteWhere(func(parent Tag, f *Field) bool {
		return f.Type == pointer || slices.Contains(pixelDependentTags[parent], f.Tag)
	})
}

// IsDescriptive reports whether [Directory.KeepDescription] keeps a tag of IFD0.
func IsDescriptive(tag Tag) bool { return slices.Contains(descriptiveTags, tag) }

// DeleteWhere removes the fields that match, from the sub-IFDs too. Parent is the tag that points to the field's IFD, or 0.
func (d *Directory) DeleteWhere(match func(parent Tag, f *Field) bool) { d.deleteWhere(0, match) }

func (d *Directory) deleteWhere(parent Tag, match func(Tag, *Field) bool) {
	d.Fields = slices.DeleteFunc(d.Fields, func(f Field) bool {
		if f.sub == nil {
			return match(parent, &f)
		}
		f.sub.deleteWhere(f.Tag, match)
		return false
	})
}

// child returns a sub-IFD. If there is none, it returns an empty one that is not part of d.
func (d *Directory) child(tag Tag) *Directory {
	if f := d.Get(tag); f != nil && f.sub != nil {
		return f.sub
	}
	return &Directory{Order: d.Order}
}

// StatedOrientation returns the orientation, from 1 to 8, or 0 if there is no valid one. Some phones write it as signed.
func (d *Directory) StatedOrientation() int {
	f := d.Get(Orientation)
	if f == nil || len(f.Data) == 0 || !slices.Contains([]Type{Byte, Short, Long, signedByte, signedShort, signedLong}, f.Type) {
		return 0
	}
	if v := number(d.Order, f.Data[:f.Type.size()]); v <= 8 {
		return int(v)
	}
	return 0
}

// SetPixelSize updates the size that the Exif IFD states, if it states one.
func (d *Directory) SetPixelSize(size image.Point) {
	if photo := d.child(exifIFD); photo.Get(pixelWidth) != nil || photo.Get(pixelHeight) != nil {
		photo.SetNumbers(pixelWidth, Long, uint32(size.X))
		photo.SetNumbers(pixelHeight, Long, uint32(size.Y))
	}
}

// Values of the colour space field. Only the first and the last are standard.
const (
	spaceSRGB         = 1
	spaceAdobeRGB     = 2
	spaceUncalibrated = 0xffff
)

// StatesAdobeRGB reports whether the picture is in Adobe RGB. A camera says so in place of embedding a profile, with
// DCF's interoperability index R03, or with the primaries.
func (d *Directory) StatesAdobeRGB() bool {
	photo := d.child(exifIFD)
	switch photo.Number(colorSpace, 0) {
	case spaceAdobeRGB:
		return true
	case spaceUncalibrated:
		const greenXAt, greenYAt = 2, 3
		return photo.child(interopIFD).Text(interoperability) == "R03" ||
			d.ratioAt(primaries, greenXAt) == 0.21 && d.ratioAt(primaries, greenYAt) == 0.71
	}
	return false
}

// SetSRGB makes the fields about colour say sRGB.
func (d *Directory) SetSRGB() {
	d.Delete(whitePoint, primaries)
	photo := d.child(exifIFD)
	if photo.Delete(gamma); photo.Get(colorSpace) != nil {
		photo.SetNumbers(colorSpace, Short, spaceSRGB)
	}
	if interop := photo.child(interopIFD); interop.Text(interoperability) == "R03" {
		interop.SetText(interoperability, "R98")
	}
}

// formalTags say nothing that the pixels, the resolution and the colour profile do not.
var formalTags = []Tag{
	Orientation, XResolution, YResolution, ResolutionUnit, whitePoint, primaries,
	36864, 37121, 40960, // Exif version, order of the components, FlashPix version
	colorSpace, pixelWidth, pixelHeight, gamma, interopIFD,
}

// IsInformative reports whether there is any field but the formal ones, which many programs write to every file.
func (d *Directory) IsInformative() bool {
	return slices.ContainsFunc(d.Fields, func(f Field) bool {
		return !slices.Contains(formalTags, f.Tag) && (f.sub == nil || f.sub.IsInformative())
	})
}
