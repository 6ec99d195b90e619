package pipeline

import (
	"image"
	"image/color"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// copiesSamples reports whether each output pixel is a copy of one source pixel: with nearest, or where the size stays and
// the crop is in whole pixels.
func (j *Job) copiesSamples() bool {
	o := j.options.Resampling
	if o.Method == gpuresize.Nearest() {
		return true
	}
	o.Crop = j.output.Crop
	g, err := plan.NewGeometry(j.output.Picture.Size(), j.From, &o, true)
	return err == nil && g.X.IsCopy() && g.Y.IsCopy() && !denoises(j.resampling.Method)
}

// keepsIndices reports whether a source with this palette passes through the stages as indices.
func (j *Job) keepsIndices(s *picture.Stream, palette color.Palette) bool {
	o := &j.options
	// A palette is always RGB, so a grey profile cannot go with one.
	greyProfile := !s.Layout.Color && s.Metadata.ICC != nil
	return j.copies && o.Filter == nil && !o.Normalize && !j.output.HasBars() && !greyProfile && o.Format.HoldsPalette(palette)
}

// expandPalette replaces a source's indices by their colours, unless the output can keep them.
func (j *Job) expandPalette(s *picture.Stream) *picture.Stream {
	if m, ok := s.Image.(*image.Paletted); ok && !j.keepsIndices(s, m.Palette) {
		return s.Expand()
	}
	return s
}

// resizeExactly is the resize stage. Where that only copies samples, it leaves out whatever would round them: the weighting
// by alpha, which also loses the colour under alpha 0, and the trip through linear light.
func (j *Job) resizeExactly(r gpuresize.Resizer, s *picture.Stream) (*picture.Stream, error) {
	if s.Metadata.Samples.Form == picture.FormBits {
		return j.copyBits(r, s)
	}
	if !j.copies || j.options.Normalize {
		return j.resize(r, s, j.blank(s))
	}
	dst := j.blank(s)
	if s.Layout.Depth != picture.DepthFloat && dst.Layout.Depth != picture.DepthFloat {
		j.resampling.Linear = false
		j.resampling.IndependentAlpha = j.resampling.IndependentAlpha || !s.Opaque() && !dst.Opaque()
	}
	if _, ok := s.Image.(*image.Paletted); !ok {
		return j.resize(r, s, dst)
	}
	// Indices are resized as if they were grey.
	s, dst.Image = withinPalette(s), new(image.Gray)
	resized, err := j.resize(r, s.As(dst.Image), dst)
	if err != nil {
		return nil, err
	}
	return resized.As(s.Image), nil
}

// withinPalette returns a stream whose indices all lie in its palette, which those of a damaged file may not. Such pixels
// are black. Once bands are flowing the palette cannot grow, so they then get its darkest colour.
func withinPalette(s *picture.Stream) *picture.Stream {
	if s.InMemory() {
		p, _ := s.ReadAll() // which only shares the pixels
		covered := *p.Image.(*image.Paletted)
		picture.CoverIndices(&covered)
		p.Image = &covered
		return picture.StreamOf(p)
	}
	palette := s.Image.(*image.Paletted).Palette
	darkest := uint8(palette.Index(color.Black))
	return s.Map(func(band image.Image) error {
		m := band.(*image.Paletted)
		for y := range m.Rect.Dy() {
			row := m.Pix[y*m.Stride:][:m.Rect.Dx()]
			for x, index := range row {
				if int(index) >= len(palette) {
					row[x] = darkest
				}
			}
		}
		return nil
	})
}
