package jpeg

import (
	"cmp"
	"errors"
	"image"
	"io"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for JPEG.
type Codec struct{}

// Match reports whether head starts a JPEG file.
func (Codec) Match(head string) bool { return picture.HasSignature(head, "\xff\xd8\xff") }

// Fit returns the nearest layout that JPEG holds.
func (Codec) Fit(l picture.Layout) picture.Layout {
	return picture.Layout{Color: l.Color, Depth: picture.Depth8}
}

// Capabilities returns what JPEG holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities {
	return picture.Capabilities{
		// The header could say 65535, but libjpeg, and so most programs, would refuse the file.
		MaxSide: 65500,
		Holds:   holds, MaxEXIF: MaxEXIF, MaxXMP: MaxXMP, MaxICC: MaxICC,
		// The encoder gives RGB the same subsampling, so the file does not depend on the type of the image.
		YCbCr: true, Subsampling: image.YCbCrSubsampleRatio420,
	}
}

// No profile that a JPEG can hold is over the limit, or this would not compile.
const _ = uint(picture.MaxMetadata - MaxICC)

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	// The decoder skips stray bytes, and a pipe may supply them without end.
	const maxHeaderSize = 128 << 20
	bounded := &io.LimitedReader{R: in, N: maxHeaderSize}
	d, err := NewDecoder(bounded)
	switch {
	case err != nil && bounded.N == 0:
		return picture.Header{}, picture.Refusef("its header is over the limit of %d MiB", maxHeaderSize>>20)
	case err != nil:
		return picture.Header{}, explainUnsupported(err)
	}
	bounded.N = math.MaxInt64
	return picture.Header{Size: d.Size, Decode: func() (*picture.Picture, error) {
		m, err := d.Decode()
		if err != nil {
			return nil, explainUnsupported(err)
		}
		for _, message := range d.Warnings {
			in.Warnf("%s", message)
		}
		d.Metadata.JPEG = d.coding()
		_, gray := m.(*image.Gray)
		return &picture.Picture{Image: m, Layout: picture.Layout{Color: !gray, Depth: picture.Depth8}, Metadata: d.Metadata}, nil
	}}, nil
}

func explainUnsupported(err error) error {
	if unsupported, ok := errors.AsType[UnsupportedError](err); ok {
		return picture.Refusef("%w; convert it to PNG or to a baseline JPEG", unsupported)
	}
	return err
}

// Encode writes p as a JPEG file.
func (Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	return Encode(w, p.Image, Options{
		Quality:  cmp.Or(opts.Quality, picture.DefaultQuality),
		Threads:  opts.Threads,
		Metadata: p.Metadata,
	})
}
