package pipeline

import (
	"image"
	"image/color"

	"golang.org/x/image/colornames"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// BarColor returns the colour of the bars of --fit pad, in an output with the given layout. It is opaque, or zero for clear.
func (o *Options) BarColor(output picture.Layout) color.RGBA {
	if o.Background.A == 0 && !output.Alpha {
		return colornames.White
	}
	return o.Background
}

// pad puts the resized picture, and each of its frames, between bars. It comes last, so that the bars have exactly their
// colour and a sharp border, and count in neither the range of --normalize nor the comparison of --verify.
func (j *Job) pad() error {
	if !j.output.HasBars() {
		return nil
	}
	inner := j.dst
	padded, err := j.newPadded(inner)
	if err != nil {
		return err
	}
	if inner.Animation != nil {
		canvas, err := j.newPadded(inner)
		if err != nil {
			return err
		}
		padded.Animation = mapFrames(inner.Animation, func(m image.Image) (image.Image, error) {
			return canvas.Image, canvas.Paste(m, j.output.Picture.Min)
		})
	}
	j.dst = padded
	return padded.Paste(inner.Image, j.output.Picture.Min)
}

// newPadded returns a picture like inner, of the output's size and all in the bars' colour.
func (j *Job) newPadded(inner *picture.Picture) (*picture.Picture, error) {
	bars := j.options.BarColor(inner.Layout)
	p := &picture.Picture{Layout: inner.Layout, Metadata: inner.Metadata}
	p.Image = picture.NewImage(p.Layout, j.output.Size, inner.Opaque() && bars.A != 0)
	if bars.A == 0 {
		return p, nil
	}
	// The library converts the colour to the picture's type, as it does a background under transparency.
	one := image.NewRGBA(image.Rect(0, 0, 1, 1))
	one.SetRGBA(0, 0, bars)
	conversion := &gpuresize.Options{
		Method: gpuresize.Nearest(), Linear: j.options.Resampling.Linear && p.Layout.Depth == picture.DepthFloat,
	}
	if err := cpu.Resize(picture.SubImage(p.Image, one.Rect), one, conversion); err != nil {
		return nil, err
	}
	return p, p.Fill()
}
