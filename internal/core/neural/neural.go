// Package neural holds the network of the method "neural". This file has its shape and the rules around it, and weights.go
// reads weights.bin, which tools/train/neural writes. The shaders, the CPU back end and the reference each have their own
// implementation of it.
//
// Values go through the network in quads, as package adaptive explains. H below is the butterfly. A stage turns the
// signals s and the activations a of 3x3 samples into those of the sample in the middle:
//
//	r  = H(Filter terms(s))                      signed responses
//	u  = H(|r| / (mean |r| + Floor))             their relative sizes
//	a' = H(max(H(Context terms(a) + Magnitude u + HiddenBias), 0))
//	s' = Mix H(r H(Gate a' + GateBias)) + Skip s
//
// The first stage has no s or a. In place of terms(s), it takes the butterflies of the contrasts at adaptive.Offsets.
// Biases reach the signals only through gates, so a flat area gives zeros. The last stage's first signal is the
// corrections of f, fx, fy and fxy, and the even parity of its second, times denoise, is added to the source.
//
// The weights are exactly symmetric under transposing the picture, and the CPU back end relies on that. Transposing swaps
// parities 1 and 2, and each quad with its twin: quad 2k with 2k+1, and the first stage's inputs by TransposedInput. It swaps
// taps by TransposedTap. Only the last stage's signals are their own twins.
//
// With premultiplied luma L and alpha a, the contrast of a neighbour n with the sample s is
// (a[s] L[n] - a[n] L[s]) / max(|a[s]|, MinAlpha). Where no axis shrinks, the nodes are those of Patch(1) on the denoised,
// edge-extended source, plus the corrections times Strength and each colour's gain. Where one does, the result is Patch(1)
// of the denoised source. The noise floors expect white at 1: luma of over 8 bits counts as the high bits of 16.
package neural

import (
	"image"
	"math"
	"slices"

	"github.com/gpuresize/gpuresize/internal/core/adaptive"
)

// The network's shape. Widths are in quads.
const (
	Stages       = 5
	Signals      = 2
	Hidden       = 6
	FirstFilters = 16
	Filters      = 8
)

// Radius is the radius of the network's receptive field, in samples.
const Radius = adaptive.Radius + Stages - 1

// Taps is the number of terms that a quad's 3x3 neighbourhood gives. Along x, tap t takes the centre if t%3 is 0, right
// plus left if it is 1, and right minus left if it is 2. Along y, t/3 chooses likewise, with below in place of right.
const Taps = 9

// TapParity returns the parity of a tap. Parity p of its term is taken from the quad's parity p ^ TapParity(tap).
func TapParity(tap int) int { return tap%3/2 | tap/6<<1 }

// TransposedTap returns the tap that takes along y what the given one takes along x, and the reverse.
func TransposedTap(tap int) int { return tap%3*3 + tap/3 }

// TransposedInput returns the index in adaptive.Offsets of offset i with x and y swapped.
func TransposedInput(i int) int {
	return slices.Index(adaptive.Offsets[:], image.Pt(adaptive.Offsets[i].Y, adaptive.Offsets[i].X))
}

// Conditions is the length of ConditionsOf's result.
const Conditions = 6

// ConditionsOf returns the values that each bias is a weighted sum of.
func ConditionsOf(denoise, aliasing float64) [Conditions]float32 {
	d, a := float32(denoise), float32(aliasing)
	return [Conditions]float32{1, d, a, d * d, a * a, d * a}
}

// Strength returns how much of the corrections applies when outputs lie step samples apart along the axis that grows
// less. An output has the blur of its own size, which takes back what the corrections add as the step nears 1. The network
// itself does not depend on the scale, so zooming need not run it again.
func Strength(step float64) float64 { return max(1-step*step*step*step, 0) }

// DenoiseFor returns the denoise that suits a JPEG of the given quality, on libjpeg's scale from 1 to 100.
// It grows with the root of the quantiser's step, and reaches 1 at quality 20.
func DenoiseFor(quality float64) float64 {
	step := 2 - quality/50
	if quality < 50 {
		step = 50 / quality
	}
	return min(math.Sqrt(max(step, 0)/2.5), 1)
}

// MinAlpha is the alpha below which the method fades to the plain patch. It bounds what a contrast is divided by.
const MinAlpha = 0.25

// The corrections are for luma. Each colour channel takes them times its gain, which is the regression of its contrasts on
// those of luma, over the samples up to GainRadius away. The two other constants keep the gains near 1 where luma changes
// little: beside the colour, or at all.
const (
	GainRadius  = 2
	GainDamping = 0.02
	GainEpsilon = 1e-3
)

// GainWeight is the weight in that regression of a neighbour, which is not the sample itself.
func GainWeight(dx, dy int) float64 { return 1 / float64(dx*dx+dy*dy) }
