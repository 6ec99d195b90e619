package imagefile

import (
	"errors"
	"fmt"
	"io"

	"github.com/gpuresize/gpuresize/internal/file/png"
)

var pngFormat = &Format{
	name:       "PNG",
	extensions: []string{"png", "apng"},
	// The rest of the signature is there to catch damage, which the decoder then reports.
	matches: startsWith(png.Signature[:4]),
	open:    openPNG,
	fit: func(l Layout) Layout {
		l.Depth = min(l.Depth, Depth16)
		return l
	},
	encode:   encodePNG,
	animates: true,
}

func openPNG(in *source) (header, error) {
	d, err := png.Open(in, maxMetadata, in.warn)
	if err != nil {
		return header{}, err
	}
	return header{size: d.Size, frames: d.Frames, decode: func() (*Picture, error) {
		file, err := d.Decode()
		if large := png.LimitError(""); errors.As(err, &large) {
			return nil, refusef("%v of %d MiB; remove it, as with: exiftool -all= FILE", large, maxMetadata>>20)
		} else if err != nil {
			return nil, err
		}
		return pictureOfPNG(file), nil
	}}, nil
}

func pictureOfPNG(file *png.File) *Picture {
	m := file.Metadata
	p := &Picture{
		Image:    file.Image,
		Layout:   Layout{Color: file.Layout.Color, Alpha: file.Layout.Alpha},
		Metadata: Metadata{ICC: m.ICC, EXIF: m.EXIF, pngColor: m.Color},
	}
	if file.Layout.Wide {
		p.Layout.Depth = Depth16
	}
	if x, y := float64(m.Density.X), float64(m.Density.Y); m.Density.PerMetre {
		p.Metadata.Resolution = Resolution{X: x / inchesPerMetre, Y: y / inchesPerMetre}
	} else if x > 0 {
		p.Metadata.Resolution = Resolution{X: x, Y: y, Relative: true}
	}
	a := file.Animation
	if a == nil {
		p.Image = asOpaque(p.Image)
		return p
	}
	p.Animation = &Animation{Count: a.Count, Plays: a.Plays, Frames: func(yield func(Frame, error) bool) {
		for frame, err := range a.Frames {
			if errors.Is(err, io.ErrUnexpectedEOF) {
				err = errors.New("the PNG is truncated; get a whole copy")
			} else if err != nil {
				err = fmt.Errorf("the PNG is damaged: %w", err)
			}
			if !yield(Frame(frame), err) {
				return
			}
		}
	}}
	return p
}
