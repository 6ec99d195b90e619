package exif

import "slices"

// descriptiveTags lists the tags of IFD0 that are true of the image at any size and in any encoding. The other tags say
// how pixels are stored, or may point at them.
var descriptiveTags = []Tag{
	269, 270, 271, 272, // document, description, make, model
	Orientation, XResolution, YResolution, ResolutionUnit,
	305, 306, 315, 316, // software, date, artist, host
	318, 319, // white point, primaries
	18246, 18249, // ratings
	33432,                             // copyright
	40091, 40092, 40093, 40094, 40095, // Windows' title, comment, author, keywords and subject
	exifIFD, gpsIFD,
}

// pixelDependentTags lists the tags of each sub-IFD that are measured in the source's pixels, or describe their
// compression.
var pixelDependentTags = map[Tag][]Tag{
	exifIFD: {
		40962, 40963, // width, height
		37396, 41492, // subject area, subject location
		41486, 41487, 41488, // focal plane resolution and its unit
		37122, // compressed bits per pixel
	},
	interopIFD: {4097, 4098}, // width, height
}

// KeepDescription drops all that a resized copy would make false, and marks the picture as upright.
func (d *Directory) KeepDescription() {
	d.Fields = slices.DeleteFunc(d.Fields, func(f Field) bool { return !slices.Contains(descriptiveTags, f.Tag) })
	if d.Get(Orientation) != nil {
		d.SetNumbers(Orientation, Short, 1)
	}
	d.dropPixelFields()
}

func (d *Directory) dropPixelFields() {
	for _, f := range d.Fields {
		if f.sub != nil {
			f.sub.Delete(pixelDependentTags[f.Tag]...)
			f.sub.dropPixelFields()
		}
	}
}
