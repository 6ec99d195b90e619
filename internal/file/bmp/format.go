package bmp

import (
	"cmp"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/canvas"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/trailer"
)

// Codec is the [picture.Codec] for BMP.
type Codec struct{}

// Match reports whether head starts a BMP file.
// Text may start with "BM" too, but lacks the small header size at byte 14.
func (Codec) Match(head string) bool {
	return strings.HasPrefix(head, "BM") && (len(head) < 18 || head[15:18] == "\x00\x00\x00")
}

// Fit returns the nearest layout that BMP holds.
func (Codec) Fit(l picture.Layout) picture.Layout {
	return picture.Layout{Color: l.Color || l.Alpha, Alpha: l.Alpha}
}

// Capabilities returns what BMP holds besides its layouts.
func (Codec) Capabilities() picture.Capabilities {
	return picture.Capabilities{Holds: picture.HoldsICC | picture.HoldsResolution, Palette: picture.OpaquePalette}
}

// Open reads the header.
func (Codec) Open(in *picture.Source) (picture.Header, error) {
	d, err := NewDecoder(in)
	if err != nil {
		return picture.Header{}, canvas.ExplainUnsupported("BMP", err)
	}
	if d.ProfileSize > picture.MaxMetadata {
		return picture.Header{}, picture.Limitf("its colour profile is over the limit of %d MiB; remove it", picture.MaxMetadata>>20)
	}
	return picture.Header{Size: d.Size, Sparse: d.isRLE(), Decode: func() (*picture.Picture, error) {
		// A bare header must not cost the memory of a whole picture. Only a part is asked for, since a pipe is read that far.
		if enough, err := in.HasBytes(d.uncompressedSize() / 16); err != nil || !enough {
			return nil, cmp.Or(err, io.ErrUnexpectedEOF)
		}
		m, err := d.Decode()
		if err != nil {
			return nil, err
		}
		trailer.Read(d.in.r).Warn(in.Warnf)
		for _, warning := range d.Warnings {
			in.Warnf("%s", warning)
		}
		p := &picture.Picture{Image: picture.AsOpaque(m), Metadata: picture.Metadata{ICC: d.Metadata.ICC}}
		switch m := m.(type) {
		case *image.Paletted:
			p.Image, p.Layout.Color = describePalette(m)
		case *image.RGBA:
			p.Layout = picture.Layout{Color: true}
		case *image.NRGBA:
			p.Layout = picture.Layout{Color: true, Alpha: true}
		case *image.RGBA64:
			p.Layout = picture.Layout{Color: true, Depth: picture.Depth16}
		case *image.NRGBA64:
			p.Layout = picture.Layout{Color: true, Alpha: true, Depth: picture.Depth16}
		}
		density := d.Metadata.PixelsPerMetre
		p.Metadata.Resolution = picture.Resolution{
			X: float64(density.X) * picture.MetresPerInch, Y: float64(density.Y) * picture.MetresPerInch,
		}
		return p, nil
	}}, nil
}

// describePalette reports whether m has colour. It also returns m as a Gray if its palette is only BMP's way to store one.
func describePalette(m *image.Paletted) (_ image.Image, hasColor bool) {
	entries := picture.Entries(m.Palette)
	if slices.Equal(entries, grayRamp()) {
		return picture.View(m, new(image.Gray), image.Point{}), false
	}
	return m, slices.ContainsFunc(entries, func(c color.NRGBA) bool { return c.R != c.G || c.G != c.B })
}

// Encode writes p as a BMP file.
func (Codec) Encode(w io.Writer, p *picture.Picture, _ picture.EncodeOptions) error {
	m := Metadata{ICC: p.Metadata.ICC}
	if resolution := p.Metadata.Resolution; !resolution.Relative {
		perMetre := func(perInch float64) int { return int(min(math.Round(perInch/picture.MetresPerInch), math.MaxInt32)) }
		m.PixelsPerMetre = image.Pt(perMetre(resolution.X), perMetre(resolution.Y))
	}
	if indexed, ok := p.Image.(*image.Paletted); ok {
		return EncodeIndexed(w, indexed, m)
	}
	r, err := picture.RowsOf(p)
	if err != nil {
		return err
	}
	return Encode(w, p.Image.Bounds().Size(), p.Layout.Channels(), r.Pack, m)
}
