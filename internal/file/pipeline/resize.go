package pipeline

import (
	"errors"
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// blank returns the layout, the metadata and the type of image that a picture like s is resized into.
func (j *Job) blank(s *picture.Stream) *picture.Picture {
	src, o := s.Picture, &j.options
	if bars := o.Background; j.output.HasBars() && (bars.R != bars.G || bars.G != bars.B) {
		src.Layout.Color = true
	}
	// Bars may end partway through a chroma sample, so they are added in RGB.
	blank := o.Format.Blank(&src, image.Point{}, !o.Resampling.Linear && !o.Normalize && !j.output.HasBars())
	if m, ok := blank.Image.(*image.YCbCr); ok {
		m.SubsampleRatio = o.Encoding.ChromaRatio(src.Metadata.JPEG)
	}
	if factor := picture.ChromaFactor(blank.Image); j.lateTransform.Size(factor) != factor ||
		!j.lateTransform.KeepsChroma(blank.Image, j.resized) {
		return o.Format.Blank(&src, image.Point{}, false)
	}
	return blank
}

// resize changes the size, into pixels like those of blank. It works in bands where it can, and where that saves memory.
func (j *Job) resize(r gpuresize.Resizer, src *picture.Stream, blank *picture.Picture) (*picture.Stream, error) {
	dst := &picture.Stream{Picture: *blank, Size: j.resized}
	dst.Step = picture.ChromaFactor(dst.Image).Y
	if !j.options.resizesWhole() && j.animation == nil && (!src.InMemory() || !j.holdsOutput(dst)) {
		if s, err := j.resizeInBands(r, dst, src); !errors.Is(err, banded.ErrUnsupported) {
			return s, err
		}
	}
	from, err := j.readAll(src)
	if err != nil {
		return nil, err
	}
	to := dst.Picture
	to.Image = dst.NewBand(0, dst.Size.Y)
	defer j.resizing.start()()
	return picture.StreamOf(&to), banded.ResizeWhole(j.ctx, r, to.Image, from.Image, &j.resampling)
}

// resizeInBands gives dst its Read. The decoder gets a goroutine of its own, and so does the resize if the encoder is
// to work beside it.
func (j *Job) resizeInBands(r gpuresize.Resizer, dst, src *picture.Stream) (*picture.Stream, error) {
	describe := func(s *picture.Stream) banded.Picture {
		return banded.Picture{Sample: s.NewBand(0, 1), Height: s.Size.Y}
	}
	stop := j.resizing.start()
	bands, err := banded.New(r, describe(dst), describe(src), &j.resampling)
	if stop(); err != nil {
		return nil, err
	}
	if !src.InMemory() && j.concurrent() {
		src = j.prefetch(src, rowsIn(src, partBytes))
	}
	window := newWindow(src, bands.WindowRows)
	source := func(first, end int) (image.Image, error) {
		defer j.resizing.pause()()
		return window.rows(first, end)
	}
	dst.Read = func(band image.Image) error {
		stop := j.resizing.start()
		err := bands.Resize(j.ctx, band, source)
		if stop(); err != nil || band.Bounds().Max.Y < dst.Size.Y {
			return err
		}
		return window.finish()
	}
	if j.turnsOutput() || j.holdsOutput(dst) {
		return dst, nil
	}
	return j.prefetch(dst, bands.BandRows), nil
}
