package picture

import (
	"cmp"

	"github.com/gpuresize/gpuresize/internal/file/exif"
)

// Metadata is the content of a file other than its pixels. It is copied to formats that hold it.
type Metadata struct {
	// ICC is the colour profile.
	ICC []byte
	// EXIF starts with its TIFF header.
	EXIF []byte
	// Orientation is EXIF's, from 1 to 8, or 0 where the file gives none.
	Orientation int
	Resolution  Resolution

	// PNGColor holds whole gAMA, cHRM, sRGB and cICP chunks, which only PNG can store.
	PNGColor [][]byte
	// FloatUnit is the magnitude of a PFM's scale, or 0.
	FloatUnit float64
	// JPEG is nil unless the source is a JPEG file.
	JPEG *JPEGCoding
}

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

// MaxMetadata bounds a profile or an EXIF block, also once it is inflated. The largest printer profiles have 4 MB.
const MaxMetadata = 16 << 20

// Strip drops all but what says how the colours look.
func (m *Metadata) Strip() { m.EXIF, m.Resolution = nil, Resolution{} }

// Sanitize drops unusable metadata with a warning, and fills in orientation and resolution from the EXIF.
// It keeps only the EXIF fields that are still true of a resized copy.
func (m *Metadata) Sanitize(in *Source) {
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
