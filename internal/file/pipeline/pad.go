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

// pad puts the resized picture between bars. It comes last, so that the bars have exactly their colour and a sharp
// border, and count in neither the range of --normalize nor the comparison of --verify.
func (j *Job) pad(inner *picture.Stream) (*picture.Stream, error) {
	if !j.output.HasBars() {
		return inner, nil
	}
	bar, err := j.barPixel(&inner.Picture)
	if err != nil {
		return nil, err
	}
	if err := j.markBars(bar, inner.Layout); err != nil {
		return nil, err
	}
	place := j.output.Picture
	padded := inner.WithRead(func(band image.Image) error {
		picture.Fill(band, bar)
		part := band.Bounds().Intersect(place)
		if part.Empty() {
			return nil
		}
		return inner.Read(picture.View(picture.SubImage(band, part), inner.Image, part.Min.Sub(place.Min)))
	})
	padded.Size, padded.Image = j.output.Size, picture.NewLike(bar, image.Rectangle{})
	return padded, nil
}

// barPixel returns one pixel in the bars' colour, of the type that inner has once it is padded.
func (j *Job) barPixel(inner *picture.Picture) (image.Image, error) {
	bars := j.options.BarColor(inner.Layout)
	pixel := picture.NewImage(inner.Layout, image.Pt(1, 1), inner.Opaque() && bars.A != 0)
	if bars.A == 0 {
		return pixel, nil
	}
	// The library converts the colour to the picture's type, as it does a background under transparency.
	one := image.NewRGBA(pixel.Bounds())
	one.SetRGBA(0, 0, bars)
	conversion := &gpuresize.Options{
		Method: gpuresize.Nearest(), Linear: j.options.Resampling.Linear && inner.Layout.Depth == picture.DepthFloat,
	}
	return pixel, cpu.Resize(pixel, one, conversion)
}
