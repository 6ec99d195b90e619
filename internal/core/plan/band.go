package plan

import (
	"image"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

// Heights are those of the two whole pictures.
type Heights struct{ Dst, Src int }

// PrepareBand is Prepare for images that hold only some rows of their pictures, as their bounds say. The jobs make the
// rows of dst, which starts on a chroma sample, exactly as they come out in the whole picture. They can run only if src
// holds the rows of [Call.SourceRows].
func (c *Call) PrepareBand(dst, src image.Image, heights Heights, opts *gpuresize.Options) error {
	return c.prepare(dst, src, heights, opts)
}

// SourceRows returns the rows of the source picture that the destination picture's rows from top up to bottom depend on.
func (c *Call) SourceRows(top, bottom int) (first, end int) {
	first = math.MaxInt
	for j := range c.Jobs {
		job := &c.Jobs[j]
		for i := range job.Inputs {
			in := &job.Inputs[i]
			_, reach := in.Geometry.Reach()
			low, high := reach.Of(top/job.rowFactor, (bottom-1)/job.rowFactor+1)
			if c.HasNoData() {
				_, near := in.Geometry.Neighborhoods()
				above, below := near.Of(top, bottom)
				low, high = min(low, above), max(high, below)
			}
			low, high = c.PictureRows(in, low, high)
			first, end = min(first, low), max(end, high)
		}
	}
	return first, end
}

// ChromaMarginRows is the most rows that PictureRows adds for the sake of chroma.
const ChromaMarginRows = 8

// PictureRows returns the rows of the source picture that must be at hand to read the given rows of an input.
func (c *Call) PictureRows(in *Input, first, end int) (int, int) {
	// An isolated crop may start partway through a chroma sample.
	first, end = first*in.RowFactor-(in.RowFactor-1), end*in.RowFactor
	if c.src.HasChroma() && in.Plane.Format.Channels() > 1 {
		// Conversion to RGB interpolates the chroma from two samples on each side.
		margin := 2 * c.src.ChromaY.Factor
		first, end = first-margin, end+margin
	}
	return c.window.Min.Y + min(max(first, 0), c.src.Height-1), c.window.Min.Y + min(end, c.src.Height)
}

// RowBytes returns the memory of one row of each image.
func (c *Call) RowBytes() (dst, src int) { return c.dst.RowBytes(), c.srcRowBytes }

// The vertical kernel is long if it has more than longKernelTaps, and they cover more than longKernelBytes of the source.
const (
	longKernelTaps  = 128
	longKernelBytes = 12 << 20
)

func (c *Call) hasLongKernel(y *Axis) bool {
	// Making the kernel allocates, so most calls are told apart by the most taps that it might have.
	width := 4.0
	if kind := y.Method.Kind(); kind == method.Lanczos || kind == method.Custom {
		width = 32
	}
	if most := width*y.Step() + 1; most <= longKernelTaps || most*float64(c.srcRowBytes) <= longKernelBytes {
		return false
	}
	taps := y.TapCount()
	return taps > longKernelTaps && int64(taps)*int64(c.srcRowBytes) > longKernelBytes
}
