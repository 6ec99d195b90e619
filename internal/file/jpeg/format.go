package jpeg

import (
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
		YCbCr: true,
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
	explain := func(err error) error {
		if bounded.N == 0 {
			return picture.Limitf("its header is over the limit of %d MiB", maxHeaderSize>>20)
		}
		return classify(err)
	}
	if err != nil {
		return picture.Header{}, explain(err)
	}
	d.canceled = in.Canceled
	return picture.Header{Size: d.Size, Stream: func() (*picture.Stream, error) {
		if err := d.start(); err != nil {
			return nil, explain(err)
		}
		bounded.N = math.MaxInt64
		s := d.stream(in)
		if d.canReduce() {
			s.Reduced = func(factor int, subsampled bool) *picture.Stream {
				d.reduction, d.fullChroma = factor, !subsampled
				reduced := d.stream(in)
				reduced.Metadata = s.Metadata
				return reduced
			}
		}
		return s, nil
	}}, nil
}

func (d *Decoder) stream(in *picture.Source) *picture.Stream {
	m, layout := d.imageType(), picture.Layout{Color: d.Components() > 1, Depth: picture.Depth8}
	return &picture.Stream{
		Picture: picture.Picture{Image: m, Layout: layout, Metadata: d.Metadata},
		Size:    d.outputSize(), Step: picture.ChromaFactor(m).Y, Memory: d.Memory(),
		Read: func(band image.Image) error {
			err := d.readRows(band)
			for _, message := range d.Warnings {
				in.Warnf("%s", message)
			}
			d.Warnings = nil
			return classify(err)
		},
	}
}

func classify(err error) error {
	if unsupported, ok := errors.AsType[UnsupportedError](err); ok {
		return picture.Refusef("%w; convert it to PNG or to a baseline JPEG", unsupported)
	}
	// Scans in memory are decoded once the file has ended, when a plain error would be reported as truncation.
	if errors.Is(err, errCodedData) || errors.Is(err, errRestart) {
		return picture.Damagedf("the JPEG is damaged: %w", err)
	}
	return err
}

// Encode writes p as a JPEG file.
func (c Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	return c.EncodeStream(w, picture.StreamOf(p), opts)
}

// EncodeStream writes s as a JPEG file.
func (Codec) EncodeStream(w io.Writer, s *picture.Stream, opts picture.EncodeOptions) error {
	e, err := newEncoder(w, s, opts)
	if err != nil {
		return err
	}
	if staysProgressive(s.Metadata.JPEG, opts) {
		return e.encodeProgressive(s, opts.Canceled)
	}
	return e.encode(s)
}
