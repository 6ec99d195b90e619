package tiff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// Codec is the [picture.Codec] for TIFF.
type Codec struct{}

// Match reports whether head starts a TIFF file.
func (Codec) Match(head string) bool {
	return picture.HasSignature(head, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+")
}

// Fit returns the nearest layout that TIFF holds.
func (Codec) Fit(l picture.Layout) picture.Layout {
	if l.Alpha {
		l.Depth = min(l.Depth, picture.Depth16)
	}
	return l
}

// Capabilities returns what TIFF holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities { return picture.Capabilities{} }

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	file, err := in.ReaderAt()
	if err != nil {
		return picture.Header{}, err
	}
	d, err := NewDecoder(file, picture.MaxMetadata)
	switch {
	case errors.Is(err, ErrCameraRaw):
		return picture.Header{}, picture.Refusef("camera raw cannot be read; develop it to TIFF, PNG or JPEG")
	case errors.Is(err, exif.ErrTooLarge):
		return picture.Header{}, picture.Refusef("its tags are over the limit of %d MiB; save it without layers or metadata",
			picture.MaxMetadata>>20)
	case err != nil:
		return picture.Header{}, canvas.ExplainUnsupported("TIFF", err)
	}
	return picture.Header{Size: d.Size, Decode: func() (*picture.Picture, error) {
		m, err := d.Decode()
		if err != nil {
			return nil, canvas.ExplainUnsupported("TIFF", err)
		}
		for _, warning := range d.Warnings {
			in.Warnf("%s", warning)
		}
		layout := picture.Layout{Color: d.Layout.Color, Alpha: d.Layout.Alpha, Depth: picture.Depth(d.Layout.SampleSize / 2)}
		return &picture.Picture{Image: picture.AsOpaque(m), Layout: layout, Metadata: takeMetadata(&d.Tags.Directory)}, nil
	}}, nil
}

// Encode writes p as a TIFF file.
func (Codec) Encode(w io.Writer, p *picture.Picture, opts picture.EncodeOptions) error {
	tags, err := tagsOf(p.Metadata)
	if err != nil {
		return err
	}
	e := Encoder{
		Size: p.Image.Bounds().Size(), Tags: tags, Level: opts.Compression, Threads: opts.Threads,
		Layout: Layout{Color: p.Layout.Color, Alpha: p.Layout.Alpha, SampleSize: p.Layout.Depth.Size()},
	}
	if p.Layout.Depth != picture.DepthFloat {
		r, err := picture.RowsOf(p)
		if err != nil {
			return err
		}
		e.Pack = r.Pack
		return e.Encode(w)
	}
	m, ok := p.Image.(*gpuresize.FloatImage)
	if !ok || m.Channels != p.Layout.Channels() {
		return fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	e.Pack = func(out []byte, y int) {
		for i, v := range m.Pix[y*m.Stride:][:len(out)/4] {
			binary.BigEndian.PutUint32(out[4*i:], math.Float32bits(v))
		}
	}
	return e.Encode(w)
}
