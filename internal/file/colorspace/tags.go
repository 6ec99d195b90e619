// Package colorspace interprets what a file says of its colours, and converts them to sRGB.
//
// Start with tags.go, the statements other than an ICC profile, and space.go, which reduces either kind to curves and a
// matrix or to a lookup table. icc.go reads profiles, through a library, and profile.go writes them. curves.go and
// primaries.go have the mathematics, and transform.go converts pixels.
package colorspace

// Tags state a colour space without a profile. Each is the content of a PNG chunk, or nil.
type Tags struct {
	// Gamma is gAMA, Chromaticities cHRM, and SRGB the sRGB chunk.
	Gamma, Chromaticities, SRGB []byte
	// CICP has the code points of ITU-T H.273: primaries, transfer curve, matrix, and 1 for full range.
	CICP []byte
	// MasteringDisplay is mDCV and LightLevel is cLLI, which describe an HDR picture.
	MasteringDisplay, LightLevel []byte
}
