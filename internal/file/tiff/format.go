package tiff

import (
	"io"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for TIFF.
type Codec struct{}

// Match reports whether head starts a TIFF file.
func (Codec) Match(head string) bool {
	return picture.HasSignature(head, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+")
}

// Fit returns l, as TIFF holds every layout.
func (Codec) Fit(l picture.Layout) picture.Layout { return l }

// Capabilities returns what TIFF holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities {
	return picture.Capabilities{Holds: holds, Palette: picture.OpaquePalette}
}

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	d, err := newDecoder(in)
	if err != nil {
		return picture.Header{}, err
	}
	return picture.Header{Size: d.size, Sparse: d.couldBeBomb(), Stream: d.stream}, nil
}

// Encode writes p as a TIFF file.
func (c Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	return c.EncodeStream(w, picture.StreamOf(p), opts)
}

// EncodeStream writes s as a TIFF file.
func (Codec) EncodeStream(w io.Writer, s *picture.Stream, opts picture.EncodeOptions) error {
	tags, err := tagsOf(s.Metadata)
	if err != nil {
		return err
	}
	return (&encoder{Stream: s, tags: tags, options: opts}).encode(w)
}
