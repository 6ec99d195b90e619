package engine

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// nodeLevels is the error, in levels of the destination, that storing nodes may add. Rounding the output adds a half,
// and what is left of one level covers the spline's dropped terms and float32 rounding.
const nodeLevels = 0.3

// sRGBGain is the most by which encoding premultiplied colour magnifies an error: the curve's slope at black for the
// colour's, and 1 for alpha's.
const sRGBGain = 12.92 + 1

// errorBudget returns the error, where white is 1, that storing nodes may add to a destination.
func errorBudget(dst pixel.Format, store plan.Steps) float64 {
	// Dividing by a small alpha magnifies an error without bound, unless the colour is multiplied again.
	if dst.IsFloat() || store&(plan.Divide|plan.Multiply) == plan.Divide {
		return 0
	}
	allowed := nodeLevels / float64(maxCode(dst))
	if store&plan.Transfer != 0 {
		allowed /= sRGBGain
	}
	return allowed
}

// maxCode returns the largest code of an integer format, and 0 for floats.
func maxCode(f pixel.Format) int {
	if f.IsFloat() {
		return 0
	}
	return 1<<(8*f.SampleSize()) - 1
}

// floatFormats has the float32 format for each number of channels.
var floatFormats = [...]pixel.Format{1: pixel.Float1, 2: pixel.Float2, 4: pixel.Float4}

// splineStencil has as many terms as any spline uses.
var splineStencil = func() (stencil [len(constants{}.Stencil)]float32) {
	for k, s := range plan.SplineStencil(len(stencil)) {
		stencil[k] = float32(s)
	}
	return stencil
}()

// nodeOptions are what a job asks of its nodes.
type nodeOptions struct {
	// allowed is the error that storing them may add.
	allowed float64
	// standalone means that they must hold f, because the source may change before they are read.
	standalone bool
	// drawn means that a fragment shader will read them.
	drawn bool
}

// A nodeEncoding says how a texture holds a node, in texels from 0 to 1. f is as it is, fx and fy are
// (texel - zero) * span, and fxy is (texel - zero) * span². node.glsl has the layers.
type nodeEncoding struct {
	layout     Layout
	storesF    bool
	span, zero float64
}

// chooseNodeEncoding returns the narrowest encoding for the nodes of a source whose error is within what is allowed.
//
// A sample's derivatives then take 4 bytes for one 8-bit channel, 6 for RG8, 12 for RGBA8, 24 for RGBA8 in linear light or
// RGBA16, 32 for RGBA8 with "adaptive", and 48 for straight alpha or floats. A surface, and the edge rule "extrapolate", also
// store f.
func chooseNodeEncoding(source *stage, axis plan.Axis, opts nodeOptions) nodeEncoding {
	formats, layers, storesF := [...]pixel.Format{pixel.RGBA8, pixel.RGBA16, pixel.Float4}, 3, false
	switch {
	case source.channels == 1:
		layers, storesF = 1, true
	case opts.standalone || axis.Edge == gpuresize.EdgeExtrapolate: // under which f past the border is no sample
		layers, storesF = 4, true
	}
	if source.channels == 2 {
		formats = [...]pixel.Format{pixel.RG8, pixel.RG16, pixel.Float2}
	}
	exact := nodeEncoding{layout: Layout{formats[2], layers}, storesF: storesF, span: 1}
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
	for _, format := range formats[:2] {
		top := float64(maxCode(format))
		zero, span := (top+1)/2/top, steepest*top/((top-1)/2)
		// The Hermite weights of two slopes sum to at most 1/4 in size.
		weight := axis.Method.Gain() / 4
		codes := 2*weight*span + weight*weight*span*span
		if storesF && (source.loadSteps != 0 || source.layout.Format.SampleSize() > format.SampleSize()) {
			codes++ // f is rounded too
		}
		if axis.Method.Kind() == method.Adaptive {
			spans := adaptive.CorrectionSpans
			codes += spans[0] + weight*(spans[1]+spans[2]) + weight*weight*spans[3]
		}
		if codes/2/top <= opts.allowed {
			return nodeEncoding{Layout{format, layers}, storesF, span, zero}
		}
	}
	return exact
}
