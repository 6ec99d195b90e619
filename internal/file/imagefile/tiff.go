package imagefile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/tiff"
)

var tiffFormat = &Format{
	name:       "TIFF",
	extensions: []string{"tif", "tiff"},
	matches:    startsWith("II*\x00", "MM\x00*", "II+\x00", "MM\x00+"),
	open:       openTIFF,
	fit: func(l Layout) Layout {
		if l.Alpha {
			l.Depth = min(l.Depth, Depth16)
		}
		return l
	},
	encode: encodeTIFF,
}

func openTIFF(in *source) (header, error) {
	file, err := in.random()
	if err != nil {
		return header{}, err
	}
	d, err := tiff.NewDecoder(file, maxMetadata)
	switch {
	case errors.Is(err, tiff.ErrCameraRaw):
		return header{}, refusef("camera raw cannot be read; develop it to TIFF, PNG or JPEG")
	case errors.Is(err, exif.ErrTooLarge):
		return header{}, refusef("its tags are over the limit of %d MiB; save it without layers or metadata", maxMetadata>>20)
	case err != nil:
		return header{}, refuseUnsupported("TIFF", err)
	}
	return header{size: d.Size, decode: func() (*Picture, error) {
		m, err := d.Decode()
		if err != nil {
			return nil, refuseUnsupported("TIFF", err)
		}
		for _, warning := range d.Warnings {
			in.warn("%s", warning)
		}
		layout := Layout{Color: d.Layout.Color, Alpha: d.Layout.Alpha, Depth: Depth(d.Layout.SampleSize / 2)}
		return &Picture{Image: asOpaque(m), Layout: layout, Metadata: takeTIFFMetadata(&d.Tags.Directory)}, nil
	}}, nil
}

// takeTIFFMetadata uses the tags up. A TIFF's EXIF is those that are left once the pixels' own are gone.
func takeTIFFMetadata(tags *exif.Directory) Metadata {
	m := Metadata{Resolution: resolutionOf(tags)}
	if profile := tags.Get(tiff.TagProfile); profile != nil {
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

func tiffTags(m Metadata) (*exif.Directory, error) {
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
		tags.Set(tiff.TagProfile, exif.Undefined, m.ICC)
	}
	if r := m.Resolution; r != (Resolution{}) {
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

func encodeTIFF(w io.Writer, p *Picture, opts EncodeOptions) error {
	tags, err := tiffTags(p.Metadata)
	if err != nil {
		return err
	}
	e := tiff.Encoder{
		Size: p.Image.Bounds().Size(), Tags: tags, Level: opts.Compression, Threads: opts.Threads,
		Layout: tiff.Layout{Color: p.Layout.Color, Alpha: p.Layout.Alpha, SampleSize: p.Layout.Depth.size()},
	}
	if p.Layout.Depth != DepthFloat {
		r, err := rowsOf(p)
		if err != nil {
			return err
		}
		e.Pack = r.pack
		return e.Encode(w)
	}
	m, ok := p.Image.(*gpuresize.FloatImage)
	if !ok || m.Channels != p.Layout.channels() {
		return fmt.Errorf("a %T does not hold %s", p.Image, p.Layout)
	}
	e.Pack = func(out []byte, y int) {
		for i, v := range m.Pix[y*m.Stride:][:len(out)/4] {
			binary.BigEndian.PutUint32(out[4*i:], math.Float32bits(v))
		}
	}
	return e.Encode(w)
}
