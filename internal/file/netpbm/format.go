// Package netpbm reads and writes the Netpbm family: PBM, PGM, PPM, PAM and PFM.
//
// Start with format.go. header.go parses the text that they all start with, and pnm.go, pam.go and pfm.go handle the
// samples. The tests are in package formats.
package netpbm

import (
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for one member of the family that has integer samples. See [PFM] for the other.
type Codec int

// The members of the family.
const (
	// PBM is black and white. Resizing produces greys, so its Encode writes PGM.
	PBM Codec = iota
	// PGM is grey.
	PGM
	// PPM is RGB.
	PPM
	// PNM writes PGM or PPM, whichever matches the picture. No file is detected as PNM.
	PNM
	// PAM is the only member with alpha.
	PAM
)

// magics has the characters that may follow "P" at the start of each member's files.
var magics = [...]string{PBM: "14", PGM: "25", PPM: "36", PNM: "", PAM: "7"}

// Match reports whether head starts a file of this member.
func (c Codec) Match(head string) bool { return hasMagic(head, magics[c]) }

// Fit returns the nearest layout that this member holds.
func (c Codec) Fit(l picture.Layout) picture.Layout {
	depth := min(l.Depth, picture.Depth16)
	switch c {
	case PBM, PGM:
		return picture.Layout{Depth: depth}
	case PPM:
		return picture.Layout{Color: true, Depth: depth}
	case PAM:
		return picture.Layout{Color: l.Color, Alpha: l.Alpha, Depth: depth}
	default:
		return picture.Layout{Color: l.Color, Depth: depth}
	}
}

// Capabilities returns what Netpbm holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities { return picture.Capabilities{} }

// Open reads the header.
func (c Codec) Open(in *picture.Source) (picture.Header, error) {
	if c == PAM {
		return openPAM(in)
	}
	return openPNM(in)
}

// Encode writes p in the binary form of this member.
func (c Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	return c.EncodeStream(w, picture.StreamOf(p), opts)
}

// EncodeStream is Encode for a picture that comes in bands.
func (c Codec) EncodeStream(w io.Writer, s *picture.Stream, _ picture.EncodeOptions) error {
	if c == PAM {
		return writeRaster(w, pamHeader(s), s)
	}
	return writeRaster(w, pnmHeader(s), s)
}
