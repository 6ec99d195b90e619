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
