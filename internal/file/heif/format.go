// Package heif reads the primary picture of a HEIC or AVIF file. The HEVC or AV1 inside is left to the system's libheif,
// which package libheif opens and registers here. So this package is pure Go, and the table of formats can always list it.
//
// The container is parsed here and not through libheif, whose API differs by version in what it tells of orientation and
// colour, and never tells how large the coded pictures are. They must be known to check the limits before decoding.
//
// Start with decode.go. box.go and container.go parse the container (ISO/IEC 14496-12 and 23008-12), geometry.go and
// metadata.go interpret its properties, and limits.go and bitstream.go measure the work of decoding. planes.go converts
// what the library returns. format.go is the adapter that presents this codec to the table of image formats.
//
// # Limits
//
// The bitstreams, with all tiles and frames, may have 4 times the pixels that are shown, plus 4,194,304: see limits.go.
// The file may have 2 GiB, and its header 16 MiB and 131,072 entries.
package heif

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// A Codec is the [picture.Codec] for the files that have one of some brands.
type Codec struct {
	name string
	// brands has prefixes.
	brands []string
}

// The codecs differ only in their names. HEIF is for a file whose first brands do not name its compression.
var (
	AVIF = Codec{"AVIF", []string{"avif", "avis"}}
	HEIC = Codec{"HEIC", []string{"hei", "hev"}}
	HEIF = Codec{"HEIF", []string{"mif1", "msf1"}}
)

// Match reports whether head starts an ISO media file whose major brand, or a compatible one, is one of the codec's.
func (c Codec) Match(head string) bool {
	if !picture.HasSignature(head, "????ftyp") {
		return false
	}
	box := head[:min(uint32(len(head)), binary.BigEndian.Uint32([]byte(head[:4])))]
	for at := 8; at+4 <= len(box); at += 4 {
		if picture.HasSignature(box[at:], c.brands...) {
			return true
		}
	}
	return false
}

// Fit returns l, as nothing is written.
func (Codec) Fit(l picture.Layout) picture.Layout { return l }

// Capabilities returns none, as nothing is written.
func (Codec) Capabilities() picture.Capabilities { return picture.Capabilities{} }

// Open reads the header. It does not need the library.
func (c Codec) Open(in *picture.Source) (picture.Header, error) {
	d, err := newDecoder(c.name, in)
	if err != nil {
		return picture.Header{}, err
	}
	return picture.Header{Size: d.crop.Size(), Alpha: d.alpha != nil, Sparse: true, Decode: d.decode}, nil
}

// Encode fails.
func (c Codec) Encode(io.Writer, *picture.Picture, picture.EncodeOptions) error {
	return fmt.Errorf("a still cannot be written as %s; name another format, such as JPEG", c.name)
}
