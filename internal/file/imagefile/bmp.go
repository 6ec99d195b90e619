package imagefile

import (
	"errors"
	"image"
	"io"
	"math"
	"strings"

	"github.com/gpuresize/gpuresize/internal/file/bmp"
	"github.com/gpuresize/gpuresize/internal/file/canvas"
)

var bmpFormat = &Format{
	name:       "BMP",
	extensions: []string{"bmp", "dib"},
	// Text may start with "BM" too, but has not the small number, at byte 14, that is the size of the header.
	matches: func(head string) bool {
		return strings.HasPrefix(head, "BM") && (len(head) < 18 || head[15:18] == "\x00\x00\x00")
	},
	open:   openBMP,
	fit:    func(l Layout) Layout { return Layout{Color: l.Color || l.Alpha, Alpha: l.Alpha} },
	encode: encodeBMP,
}

func openBMP(in *source) (header, error) {
	d, err := bmp.NewDecoder(in)
	if err != nil {
		return header{}, refuseUnsupported("BMP", err)
	}
	if d.ProfileSize > maxMetadata {
		return header{}, refusef("its colour profile is over the limit of %d MiB; remove it", maxMetadata>>20)
	}
	return header{size: d.Size, decode: func() (*Picture, error) {
		m, err := d.Decode()
		if err != nil {
			return nil, err
		}
		for _, warning := range d.Warnings {
			in.warn("%s", warning)
		}
		p := &Picture{Image: asOpaque(m), Metadata: Metadata{ICC: d.Metadata.ICC}}
		switch m.(type) {
		case *image.RGBA:
			p.Layout = Layout{Color: true}
		case *image.NRGBA:
			p.Layout = Layout{Color: true, Alpha: true}
		case *image.RGBA64:
			p.Layout = Layout{Color: true, Depth: Depth16}
		case *image.NRGBA64:
			p.Layout = Layout{Color: true, Alpha: true, Depth: Depth16}
		}
		density := d.Metadata.PixelsPerMetre
		p.Metadata.Resolution = Resolution{X: float64(density.X) * metresPerInch, Y: float64(density.Y) * metresPerInch}
		return p, nil
	}}, nil
}

// refuseUnsupported gives the way out of a rare kind of file, and returns any other error as it is.
func refuseUnsupported(format string, err error) error {
	if feature, ok := errors.AsType[canvas.UnsupportedError](err); ok {
		return refusef("a %s with %w; convert it to PNG, for example with ImageMagick", format, feature)
	}
	return err
}

func encodeBMP(w io.Writer, p *Picture, _ EncodeOptions) error {
	r, err := rowsOf(p)
	if err != nil {
		return err
	}
	m := bmp.Metadata{ICC: p.Metadata.ICC}
	if resolution := p.Metadata.Resolution; !resolution.Relative {
		perMetre := func(perInch float64) int { return int(min(math.Round(perInch/metresPerInch), math.MaxInt32)) }
		m.PixelsPerMetre = image.Pt(perMetre(resolution.X), perMetre(resolution.Y))
	}
	return bmp.Encode(w, p.Image.Bounds().Size(), p.Layout.channels(), r.pack, m)
}
