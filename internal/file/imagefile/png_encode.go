package imagefile

import (
	"fmt"
	"image"
	"io"
	"math"

	"github.com/gpuresize/gpuresize/internal/file/animation"
	"github.com/gpuresize/gpuresize/internal/file/png"
)

func encodePNG(w io.Writer, p *Picture, opts EncodeOptions) error {
	r, err := rowsOf(p)
	if err != nil {
		return err
	}
	m, bounds := &p.Metadata, p.Image.Bounds()
	options := png.Options{
		Layout:   png.Layout{Color: p.Layout.Color, Alpha: p.Layout.Alpha, Wide: p.Layout.Depth == Depth16},
		Metadata: png.Metadata{ICC: m.ICC, EXIF: m.EXIF, Color: m.pngColor, Density: pngDensity(m.Resolution)},
		Level:    opts.Compression,
		Threads:  opts.Threads,
	}
	if p.Animation != nil {
		options.Frames, options.Plays = p.Animation.Count, p.Animation.Plays
	}
	e := png.NewEncoder(w, bounds.Size(), options)
	if p.Animation != nil {
		err = writePNGFrames(e, p)
	} else {
		err = e.Write(png.Pixels{Rect: bounds, Pack: r.pack})
	}
	if err != nil {
		return err
	}
	return e.Close()
}

// writePNGFrames writes of each frame only the rectangle in which it differs from the one before.
func writePNGFrames(e *png.Encoder, p *Picture) error {
	var before rows
	for frame, err := range p.Animation.Frames {
		if err != nil {
			return err
		}
		r, err := rowsOf(&Picture{Image: frame.Image, Layout: p.Layout})
		if err != nil {
			return err
		}
		changed := frame.Image.Bounds()
		if changed != p.Image.Bounds() {
			return fmt.Errorf("a frame of %v does not cover the picture of %v", changed, p.Image.Bounds())
		}
		if before.pix != nil {
			// A frame cannot be empty.
			if changed = animation.ChangedRect(before.pixels(), r.pixels(), nil); changed.Empty() {
				changed = image.Rect(0, 0, 1, 1)
			}
		}
		if err := e.Write(png.Pixels{Rect: changed, Pack: r.part(changed).pack, Delay: frame.Delay}); err != nil {
			return err
		}
		r.pix = append(before.pix[:0], r.pix...)
		before = r
	}
	return nil
}

// pngDensity returns none for a resolution that pHYs cannot hold.
func pngDensity(r Resolution) png.Density {
	scale := 1.0
	switch {
	case !r.Relative:
		scale = inchesPerMetre
	case r.X != math.Trunc(r.X) || r.Y != math.Trunc(r.Y):
		scale = 1e6 / max(r.X, r.Y)
	}
	x, y := math.Round(r.X*scale), math.Round(r.Y*scale)
	if min(x, y) >= 1 && max(x, y) <= math.MaxInt32 {
		return png.Density{X: uint32(x), Y: uint32(y), PerMetre: !r.Relative}
	}
	return png.Density{}
}
