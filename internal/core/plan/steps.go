package plan

import (
	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// Steps lists what happens to each pixel on its way into or out of the filter, with integers scaled to 0..1.
// The steps run in the order of their bits, and change colour channels only. After Divide, or at once without it,
// every channel of an integer format is clamped to 0..1, with NaN as 0. Float formats take no steps.
type Steps uint8

const (
	// Divide divides colour by alpha, or gives 0 where alpha is not above 0.
	Divide Steps = 1 << iota
	// Transfer decodes sRGB on the way in, and encodes it on the way out.
	Transfer
	// Multiply multiplies colour by alpha.
	Multiply
	// ClampToAlpha limits colour to alpha.
	ClampToAlpha
)

// Samples describes the samples of a job's source or destination.
type Samples struct {
	Float bool
	Alpha pixel.Alpha
}

// ChooseSteps returns the steps between the source and the filter, and between the filter and the destination.
func ChooseSteps(dst, src Samples, opts *gpuresize.Options) (load, store Steps) {
	if opts.Linear {
		load, store = Transfer, Transfer
	}
	if src.Alpha != pixel.Opaque && !opts.IndependentAlpha {
		switch {
		case src.Alpha == pixel.Straight:
			load |= Multiply
		case opts.Linear:
			load |= Divide | Multiply
		}
		switch {
		case dst.Alpha == pixel.Straight:
			store |= Divide
		case opts.Linear:
			store |= Divide | Multiply
		default:
			store |= ClampToAlpha
		}
	}
	if src.Float {
		load = 0
	}
	if dst.Float {
		store = 0
	}
	return load, store
}
