package pipeline

import (
	"context"
	"image"
	"iter"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
)

// A normalizer resizes into floats, which keep the overshoot, and scales them into range before they are rounded.
type normalizer struct {
	ctx                context.Context
	resizer, converter gpuresize.Resizer
	floats             *gpuresize.FloatImage
	premultiplied      bool
	// noData is the value in floats, which is neither measured nor scaled.
	noData gpuresize.NoData
	// low and high include 0, 1 and every colour sample so far.
	low, high float64
}

// newNormalizer returns a normalizer for the job's output. It measures all of an animation first, since a range for each frame
// would make it flicker.
func (j *Job) newNormalizer(r gpuresize.Resizer) (*normalizer, error) {
	dst, animation, o := j.blank(j.stream), j.animation, &j.options
	channels := 1
	switch {
	case !dst.Opaque():
		channels = 4
	case dst.Layout.Color:
		channels = 3
	}
	floats, err := gpuresize.NewFloatImage(image.Rectangle{Max: j.resized}, channels)
	if err != nil {
		return nil, err
	}
	n := &normalizer{
		ctx: j.ctx, resizer: r, converter: cpu.New(cpu.Config{Threads: o.Encoding.Threads}),
		floats: floats, premultiplied: channels == 4 && !o.Resampling.IndependentAlpha, high: 1,
	}
	if value, ok := j.noDataAsFloat(); ok {
		n.noData = gpuresize.NoDataValue(float64(value))
	}
	if animation == nil {
		return n, nil
	}
	for frame, err := range animation.Frames {
		if err != nil {
			return nil, err
		}
		if err := banded.ResizeWhole(j.ctx, r, floats, frame.Image, &j.resampling); err != nil {
			return nil, err
		}
		n.widen()
	}
	return n, nil
}

func (n *normalizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	if err := banded.ResizeWhole(n.ctx, n.resizer, n.floats, src, opts); err != nil {
		return err
	}
	n.widen()
	n.scale()
	// This converts at the same size, so that dividing by alpha, encoding sRGB and rounding are the library's own.
	conversion := &gpuresize.Options{
		Method: gpuresize.Nearest(), Linear: opts.Linear, IndependentAlpha: opts.IndependentAlpha, NoData: n.noData,
	}
	return banded.ResizeWhole(n.ctx, n.converter, dst, n.floats, conversion)
}

// visible yields the colour samples and the alpha of each pixel that shows.
func (n *normalizer) visible() iter.Seq2[[]float32, float64] {
	return func(yield func([]float32, float64) bool) {
		channels := n.floats.Channels
		for pix := n.floats.Pix; len(pix) > 0; pix = pix[channels:] {
			alpha := 1.0
			if n.premultiplied {
				alpha = float64(pix[3])
			}
			if alpha > 0 && !yield(pix[:min(channels, 3)], alpha) {
				return
			}
		}
	}
}

// widen extends the range to include the floats.
//
// Where colour is premultiplied, its excess counts for as much as it shows. Otherwise one nearly transparent pixel,
// whose colour is a quotient of two tiny numbers, could flatten the whole picture to grey.
func (n *normalizer) widen() {
	for colors, alpha := range n.visible() {
		for _, sample := range colors {
			if v := float64(sample); !math.IsNaN(v) && !math.IsInf(v, 0) && !n.isMissing(sample) {
				shown := max(alpha, 1)
				n.low, n.high = min(n.low, v/shown), max(n.high, 1+(v-alpha)/shown)
			}
		}
	}
}

// scale maps the range onto 0..1.
func (n *normalizer) scale() {
	for colors, alpha := range n.visible() {
		for i, sample := range colors {
			if n.isMissing(sample) {
				continue
			}
			if colors[i] = float32((float64(sample) - n.low*alpha) / (n.high - n.low)); n.isMissing(colors[i]) {
				colors[i] = float32(nodata.Value(colors[i]).NextFloat())
			}
		}
	}
}

func (n *normalizer) isMissing(sample float32) bool {
	value, ok := n.noData.Value()
	return ok && nodata.Value(value).Is(float64(sample))
}
