package simd

import "github.com/gpuresize/gpuresize/internal/core/plan"

// A Conversion holds the plan.Steps that a routine applies to each pixel on load or store. tools/simdgen depends on its
// layout.
type Conversion struct {
	curve           Curve
	steps, channels int
}

// NewConversion returns the conversion for rows of 1 or 4 channels. The curve is used by plan.Transfer.
func NewConversion(channels int, steps plan.Steps, curve Curve) Conversion {
	return Conversion{curve, int(steps), channels}
}

// clampMask returns the mask that limits the rounded samples. Colour is clamped to alpha after plan.Multiply too, since
// the curve's approximation error can take it past 1.
func (s *Conversion) clampMask(alpha *[16]byte) *[16]byte {
	return chooseClampMask(plan.Steps(s.steps)&(plan.ClampToAlpha|plan.Multiply) != 0, alpha)
}

// apply runs all the steps except ClampToAlpha, which comes after rounding.
func (s *Conversion) apply(row []float32) {
	steps := plan.Steps(s.steps)
	if steps&^plan.ClampToAlpha == 0 {
		return
	}
	// Alpha comes last in a pixel, so it is changed only after its colours have read it.
	for i, v := range row {
		if s.channels == 4 && i&3 == 3 {
			row[i] = clampUnit(v)
			continue
		}
		if steps&plan.Divide != 0 {
			if alpha := row[i|3]; alpha > 0 {
				v *= 1 / alpha
			} else {
				v = 0
			}
		}
		v = clampUnit(v)
		if steps&plan.Transfer != 0 {
			v = s.curve.at(v)
		}
		if steps&plan.Multiply != 0 {
			v *= clampUnit(row[i|3])
		}
		row[i] = v
	}
}

// toLevels applies the conversion to a row, scales it so that 1 becomes white, and returns it.
func (s *Conversion) toLevels(row []float32, white float32) []float32 {
	s.apply(row)
	for i := range row {
		row[i] *= white
	}
	return row
}
