package tiff

import (
	"encoding/binary"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// takeMetadata returns the metadata, and modifies tags. A TIFF's EXIF is the tags that do not describe the pixels.
func takeMetadata(tags *exif.Directory) picture.Metadata {
	m := picture.Metadata{Resolution: picture.ResolutionOf(tags)}
	if profile := tags.Get(TagProfile); profile != nil {
		m.ICC = profile.Data
	}
	if orientation := tags.Number(exif.Orientation, 0); orientation <= 8 {
		m.Orientation = int(orientation)
	}
	tags.KeepDescription()
	if tags.Delete(exif.Orientation, exif.XResolution, exif.YResolution, exif.ResolutionUnit); len(tags.Fields) > 0 {
		m.EXIF = tags.Encode()
	}
	return m
}

func tagsOf(m picture.Metadata) (*exif.Directory, error) {
	tags := &exif.Directory{Order: binary.LittleEndian}
	if m.EXIF != nil {
		parsed, err := exif.Parse(m.EXIF)
		if err != nil {
			return nil, err
		}
		tags = &parsed.Directory
		tags.KeepDescription()
	}
	if m.ICC != nil {
		tags.Set(TagProfile, exif.Undefined, m.ICC)
	}
	if r := m.Resolution; r != (picture.Resolution{}) {
		const none, inch = 1, 2
		if tags.SetNumbers(exif.ResolutionUnit, exif.Short, inch); r.Relative {
			tags.SetNumbers(exif.ResolutionUnit, exif.Short, none)
		}
		tags.SetNumbers(exif.XResolution, exif.Rational, decimalFraction(r.X)...)
		tags.SetNumbers(exif.YResolution, exif.Rational, decimalFraction(r.Y)...)
	}
	return tags, nil
}

// decimalFraction returns a numerator, and the least power of ten that serves as its denominator.
func decimalFraction(v float64) []uint32 {
	scale := 1.0
	for scale < 1e9 && v*scale < 1e8 && math.Abs(v*scale-math.Round(v*scale)) > 1e-9*v*scale {
		scale *= 10
	}
	return []uint32{uint32(min(math.Round(v*scale), math.MaxUint32)), uint32(scale)}
}
