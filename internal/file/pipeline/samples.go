package pipeline

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// chooseForm tells the decoder how to give samples that a float32 holds only in part: 32-bit integers, and colour that would
// be premultiplied. Where they are only copied, to a format that stores them again, they pass through as bits.
func (j *Job) chooseForm(s *picture.Stream) {
	o, stored := &j.options, &s.Metadata.Samples
	switch lossy := stored.Type == picture.Int32 || stored.Type == picture.Uint32 || stored.StraightAlpha; {
	case lossy && j.copies && o.Format.Holds(picture.HoldsSampleType) &&
		o.Filter == nil && !o.Normalize && !o.SRGB && !j.output.HasBars():
		stored.Form = picture.FormBits
	case stored.StraightAlpha && o.Resampling.IndependentAlpha:
		stored.Form = picture.FormIndependent
	}
	j.file.SetForm(stored.Form)
}

// copyBits is the resize stage for samples that are not numbers to a resizer, which may flush or alter some patterns of bits.
// The resizer only says which source pixel each output takes.
func (j *Job) copyBits(r gpuresize.Resizer, s *picture.Stream) (*picture.Stream, error) {
	crop := j.resampling.Crop
	columns, err := j.nearestIndices(r, s.Size.X, j.resized.X, crop.X, crop.Width)
	if err != nil {
		return nil, err
	}
	rows, err := j.nearestIndices(r, s.Size.Y, j.resized.Y, crop.Y, crop.Height)
	if err != nil {
		return nil, err
	}
	row, next := s.NewBand(0, 1).(*gpuresize.FloatImage), 0
	readTo := func(y int) (err error) {
		for ; next <= y && err == nil; next++ {
			err = s.Read(picture.MoveBand(row, next, next+1))
		}
		return err
	}
	copied := s.WithRead(func(band image.Image) error {
		m, n := band.(*gpuresize.FloatImage), row.Channels
		for y := m.Rect.Min.Y; y < m.Rect.Max.Y; y++ {
			if err := readTo(int(rows[y])); err != nil {
				return err
			}
			out := m.Pix[m.PixOffset(0, y):]
			for x, from := range columns {
				copy(out[x*n:][:n], row.Pix[int(from)*n:])
			}
		}
		if m.Rect.Max.Y < len(rows) {
			return nil
		}
		return readTo(s.Size.Y - 1) // which checks the rest of the file
	})
	copied.Size = j.resized
	return copied, nil
}

// nearestIndices returns the source pixel of each of count outputs along one axis, by resizing a row of the indices.
// A float32 holds every index up to the longest side.
func (j *Job) nearestIndices(r gpuresize.Resizer, size, count int, start, extent float64) ([]float32, error) {
	all := picture.NewFloatImage(picture.Layout{}, image.Pt(size, 1))
	chosen := picture.NewFloatImage(picture.Layout{}, image.Pt(count, 1))
	for i := range all.Pix {
		all.Pix[i] = float32(i)
	}
	// The clamp keeps the indices in order where a position lies just outside the picture.
	return chosen.Pix, r.Resize(chosen, all, &gpuresize.Options{
		Method: gpuresize.Nearest(), Edge: gpuresize.EdgeClamp, Grid: j.resampling.Grid, IsolateCrop: j.resampling.IsolateCrop,
		Crop: gpuresize.Crop{X: start, Width: extent, Height: 1},
	})
}

// flattenFloats is the flatten stage for floats.
func (j *Job) flattenFloats(s *picture.Stream) (*picture.Stream, error) {
	background, err := j.barPixel(&picture.Picture{Layout: picture.Layout{Color: true, Depth: picture.DepthFloat}})
	if err != nil {
		return nil, err
	}
	return s.FlattenFloats([3]float32(background.(*gpuresize.FloatImage).Pix)), nil
}

// describeSamples drops what the stages have made untrue of the samples.
func (j *Job) describeSamples(s *picture.Stream) {
	stored := &s.Metadata.Samples
	if t := stored.Type; j.options.Normalize && (t == picture.Int8 || t == picture.Int16 || t == picture.Int32) {
		stored.Type = 0 // Signed integers would round the range from 0 to 1 to its ends.
	}
	_, indexed := s.Image.(*image.Paletted)
	if stored.NoData != nil && stored.NoDataIsIndex && !indexed {
		stored.NoData = nil
		j.warn("the no-data value is dropped, since the samples are converted")
	}
}
