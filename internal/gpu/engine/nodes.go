package engine

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// nodeLevels is the error, in levels of the destination, that storing nodes may add. Rounding the output adds a half,
// and what is left of one level covers the spline's dropped terms and a GPU that rounds loosely.
const nodeLevels = 0.3

// errorBudget returns the error, where white is 1, that storing nodes may add to each of the planes that make a destination.
func errorBudget(dst pixel.Format, store plan.Steps, planes int) float64 {
	// Dividing by a small alpha, or encoding a dark colour, magnifies an error.
	if dst.IsFloat() || store&(plan.Divide|plan.Transfer) != 0 {
		return 0
	}
	allowed := nodeLevels / maxCode(dst)
	if planes > 1 {
		allowed /= 1 + pixel.BlueFromCb // the largest row of the matrix
	}
	return allowed
}

// maxCode returns the largest code of an integer format.
func maxCode(f pixel.Format) float64 { return float64(int(1)<<(8*f.SampleSize()) - 1) }

// splineStencil has as many terms as any spline uses.
var splineStencil = func() (stencil [len(settings{}.Stencil)]float32) {
	for k, s := range plan.SplineStencil(len(stencil)) {
		stencil[k] = float32(s)
	}
	return stencil
}()

// A nodeEncoding says how a texture holds f, fx, fy and fxy: each is (texel - zero) * span, for a texel from 0 to 1.
type nodeEncoding struct {
	format     pixel.Format
	span, zero [4]float64
}

// chooseNodeEncoding returns the narrowest encoding for the nodes of a source whose error is within what is allowed.
func chooseNodeEncoding(source *stage, axis plan.Axis, allowed float64) nodeEncoding {
	exact := nodeEncoding{format: pixel.Float4, span: [4]float64{1, 1, 1, 1}}
	if source.layout.Format.IsFloat() || axis.Edge == gpuresize.EdgeExtrapolate {
		return exact // the samples are not bounded
	}
	// With samples from 0 to 1, no slope is steeper than the sum of its stencil's positive weights.
	steepest := 0.5
	if axis.SplineTerms > 0 {
		steepest = 0
		for _, s := range splineStencil {
			steepest += math.Abs(float64(s))
		}
	}
	for _, format := range [...]pixel.Format{pixel.RGBA8, pixel.RGBA16} {
		top := maxCode(format)
		zero, span := (top+1)/2/top, steepest*top/((top-1)/2)
		encoding := nodeEncoding{format, [4]float64{1, span, span, 2 * steepest * span}, [4]float64{0, zero, zero, zero}}
		// The Hermite weights of two slopes sum to at most 1/4 in size.
		weight := axis.Method.Gain() / 4
		codes := weight*(encoding.span[1]+encoding.span[2]) + weight*weight*encoding.span[3]
		if source.loadSteps != 0 || source.layout.Format.SampleSize() > format.SampleSize() {
			codes++ // f is rounded too
		}
		if axis.Method.Kind() == method.Adaptive {
			spans := correctionSpans
			codes += spans[0] + weight*(spans[1]+spans[2]) + weight*weight*spans[3]
		}
		if codes/2/top <= allowed {
			return encoding
		}
	}
	return exact
}

// encoder returns the scale and bias that turn a node into a texel: node * scale + bias.
func (c nodeEncoding) encoder() (scale, bias [4]float32) {
	for i := range scale {
		scale[i], bias[i] = float32(1/c.span[i]), float32(c.zero[i])
	}
	return scale, bias
}

// decoder returns the scale and bias that turn a texel into a node with the gain applied: (texel - bias) * scale.
func (c nodeEncoding) decoder(gain float64) (scale, bias [4]float32) {
	for i, g := range [...]float64{1, gain, gain, gain * gain} {
		scale[i], bias[i] = float32(g*c.span[i]), float32(c.zero[i])
	}
	return scale, bias
}
