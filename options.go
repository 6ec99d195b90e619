package gpuresize

import (
	"fmt"
	"math"

	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Options say how to resize. Each zero field is the default. Name the fields in a literal, since more may be added.
type Options struct {
	// Method computes the values between samples.
	Method Method
	// Edge says what lies outside the source.
	Edge Edge
	// Grid says how the output's samples line up with the source's.
	Grid Grid
	// Crop is the part of the source that fills the destination. The zero Crop is all of it.
	Crop Crop
	// NoAntialias keeps kernels at their natural width when shrinking, which is faster and shows moiré.
	NoAntialias bool
	// Linear filters in linear light. Integer samples are decoded from sRGB and encoded again. Float samples are
	// taken to be linear already, on either side, and alpha is never converted.
	Linear bool
	// IndependentAlpha treats the fourth channel as plain data: the other three are not weighted by it, divided by it
	// or clamped to it, whatever the images' types.
	IndependentAlpha bool
	// Siting says where the chroma samples of subsampled YCbCr images lie, in the source and the destination alike.
	Siting Siting
	// Matrix and LimitedRange say how YCbCr samples relate to RGB. They apply wherever one is converted to the other,
	// or to grey, in either direction, and RGB to RGB ignores them. The zero values are JPEG's; most HD video has
	// MatrixBT709 and LimitedRange.
	Matrix       Matrix
	LimitedRange bool
	// IsolateCrop reads nothing outside the whole pixels that the crop touches: the edge rule applies at their border.
	// A sprite from an atlas then takes no colour from its neighbour.
	IsolateCrop bool
	// AntiRing, from 0 to 1, removes the halos and overshoot beside edges. At 1, each output stays within the range of
	// the source samples under it: the nearest 2x2 when enlarging, and those that it covers when shrinking. Lower values
	// blend toward the plain result.
	AntiRing float64
	// NoData is the sample value that means "missing". Such samples take no part, and a hole keeps its size. Each channel
	// has its own holes, but alpha has none. Both images are Gray, RGBA or NRGBA, of 8 or 16 bits, or FloatImage.
	// Missing outputs hold the value, converted as any sample is, and no other output does.
	NoData NoData

	_ struct{} // forces named fields
}

// A Crop is a rectangle in source pixels, measured from the top left corner of the source's bounds. Fractions are
// allowed. It must lie inside the source, with sides above 0, or of at least 1 on [GridCorners].
// The pixels around it are still read, unless [Options.IsolateCrop] is set, so adjoining
// crops join without a seam.
type Crop struct {
	X, Y, Width, Height float64
}

// Validate reports what is wrong with the options for any image. Whether the crop lies inside the source is checked
// by the resizer. Nil options are valid.
func (o *Options) Validate() error {
	if o == nil {
		return nil
	}
	spec := method.Spec(o.Method)
	if err := spec.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidOptions, err)
	}
	for _, err := range [...]error{
		edgeNames.check(o.Edge), gridNames.check(o.Grid), sitingNames.check(o.Siting), matrixNames.check(o.Matrix),
	} {
		if err != nil {
			return err
		}
	}
	if o.Edge == EdgeTrim && spec.Kind().IsPatch() {
		return fmt.Errorf("%w: edge trim is for kernels, and %s is a patch; use keys, or another edge",
			ErrInvalidOptions, spec.Kind())
	}
	if !(o.AntiRing >= 0 && o.AntiRing <= 1) {
		return fmt.Errorf("%w: anti-ring is %g; use a number from 0 to 1", ErrInvalidOptions, o.AntiRing)
	}
	return o.Crop.validate(o.Grid)
}

func (c Crop) validate(grid Grid) error {
	var rule string
	switch {
	case c == Crop{}:
		return nil
	case !(c.X >= 0 && c.Y >= 0) || math.IsInf(c.X+c.Y+c.Width+c.Height, 0):
		rule = "lie inside the image"
	case !(c.Width > 0 && c.Height > 0):
		rule = "have a width and a height above 0"
	case grid == GridCorners && min(c.Width, c.Height) < 1:
		rule = "have a width and a height of at least 1 on the corners grid"
	default:
		return nil
	}
	return fmt.Errorf("%w: crop %g,%g,%g,%g must %s", ErrInvalidOptions, c.X, c.Y, c.Width, c.Height, rule)
}
