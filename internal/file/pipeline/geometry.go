package pipeline

import (
	"image"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// geometry is where the output lies in the source.
type geometry struct {
	// output refers to the upright picture at its full size.
	output sizing.Output
	// resampling and resized, the size that the resize makes, refer to the picture as the resize gets it. That may be
	// still on its side, decoded at a smaller size, or cut down to an isolated crop.
	resampling gpuresize.Options
	resized    image.Point
	// lateTransform is the orientation that is left until after the resize.
	lateTransform picture.Transform
	// copies means that each output pixel is a copy of one source pixel.
	copies bool
	// noDataDepth is that of the source, in whose units resampling has its NoData.
	noDataDepth picture.Depth
}

func (g *geometry) turnsOutput() bool { return g.lateTransform != picture.Transform{} }

// place sets the geometry for a source. It returns the stream to read, which may be reduced, or have its palette expanded.
func (j *Job) place(s *picture.Stream) (_ *picture.Stream, err error) {
	j.planColor(s)
	o, t := &j.options, s.Metadata.Transform()
	j.From = t.Size(s.Size)
	if j.output, err = o.resolve(j.From, j.Frames); err != nil {
		return nil, err
	}
	j.To, j.resized, j.resampling = j.output.Size, j.output.Picture.Size(), o.Resampling
	crop := j.output.Crop
	j.resampling.Method = MethodFor(o.Resampling.Method, s.Metadata.JPEG, crop, j.resized)
	storedCrop := t.StoredCrop(crop, s.Size)
	if factor := o.reduction(crop, j.resized); factor > 1 && s.Reduced != nil && o.NoData == (gpuresize.NoData{}) {
		// The reduced picture may end in a part of a pixel, so the crop is scaled while it is measured from the stored corner.
		s, storedCrop = o.reduce(s, factor, shrinkRatio(crop, j.resized)), divide(storedCrop, factor)
		crop = t.UprightCrop(storedCrop, s.Size)
	}
	if area(j.resized) < area(s.Size) && !o.dependsOnOrientation(t) {
		j.lateTransform, j.resized, crop = t, t.Size(j.resized), storedCrop
	}
	if o.Filter != nil && o.Resampling.IsolateCrop {
		_, crop = sizing.Isolate(j.From, crop)
	}
	j.resampling.Crop, j.copies = crop, j.copiesSamples()
	if err := j.planNoData(s); err != nil {
		return nil, err
	}
	return j.expandPalette(s), nil
}

// dependsOnOrientation reports whether a resize and the transform give another picture in the other order, by more than
// rounding. Nearest breaks a tie toward the right and the bottom.
func (o *Options) dependsOnOrientation(t picture.Transform) bool {
	return o.Filter != nil || t.Flips() && o.Resampling.Method == gpuresize.Nearest()
}

// reduce returns the stream at a fraction of its size, for a picture that shrinks by ratio in all.
func (o *Options) reduce(s *picture.Stream, factor int, ratio float64) *picture.Stream {
	// Subsampled chroma is half the work, and serves where a factor of 2 is left for it too. An eighth of it is too coarse.
	reduced := s.Reduced(factor, factor < 8 && ratio >= float64(4*factor))
	if edge := o.Resampling.Edge; edge == gpuresize.EdgeClamp || edge == gpuresize.EdgeExtrapolate {
		return reduced // These continue the border, as a file's padding does.
	}
	return reduced.DiscountPadding(s.Size, factor)
}

// reduction returns by how much a decoder may shrink a source whose crop is resized to the given size: 1, 2, 4 or 8.
// A factor of at least 2 is left to the resize, so that its kernel, and not the decoder's, decides how the output looks.
// The fewer samples a block keeps, the more they alias, so more is left: enough that detailed photos stay 46 dB from a
// full decode.
func (o *Options) reduction(crop gpuresize.Crop, size image.Point) int {
	r := &o.Resampling
	// These ask for the samples themselves, for their exact average or that in linear light, or for a border that a reduced
	// pixel may cross.
	if o.FullDecode || o.Filter != nil || r.Method == gpuresize.Nearest() || r.Method == gpuresize.Area() ||
		r.NoAntialias || r.Linear || r.Grid == gpuresize.GridCorners || r.IsolateCrop || r.Edge == gpuresize.EdgeWrap ||
		r.AntiRing > 0 || denoises(r.Method) {
		return 1
	}
	switch ratio := shrinkRatio(crop, size); {
	case ratio >= 4*8:
		return 8
	case ratio >= 3*4:
		return 4
	case ratio >= 2*2:
		return 2
	}
	return 1
}

// shrinkRatio returns the source pixels for each output pixel, along the axis that shrinks less.
func shrinkRatio(crop gpuresize.Crop, size image.Point) float64 {
	return min(crop.Width/float64(size.X), crop.Height/float64(size.Y))
}

// pixelRatio returns the output's pixels over those of the crop. For a crop that is enlarged it counts the whole source's,
// since the file should still not grow if it has fewer pixels.
func (j *Job) pixelRatio() float64 {
	out, crop := float64(area(j.output.Picture.Size())), j.output.Crop.Width*j.output.Crop.Height
	if out > crop {
		return out / float64(area(j.From))
	}
	return out / crop
}

func divide(c gpuresize.Crop, factor int) gpuresize.Crop {
	f := float64(factor)
	return gpuresize.Crop{X: c.X / f, Y: c.Y / f, Width: c.Width / f, Height: c.Height / f}
}

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }
