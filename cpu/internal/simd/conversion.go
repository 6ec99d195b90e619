package simd

import (
	"math"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// A Curve is one direction of the sRGB transfer function: its knee, its slope below the knee, and for the rest the
// coefficients, highest first, of a polynomial in sqrt(x) - 1/2. The root spreads out the dark end, where x bends most.
type Curve []float32

// The polynomials are minimax fits from the knee to 1. Together they stay under half a 16-bit level.
var (
	Decode = Curve{
		0.04045, 1 / 12.92,
		0.00962825, -0.0417164, 0.6223662, 1.9262439, 2.2392616, 1.3191415, 0.40033656, 0.050876,
	}
	Encode = Curve{
		0.0031308, 12.92,
		36.9268, -23.683521, -11.786259, 7.7195525, 2.2010136, -1.4018666,
		0.051304635, -0.0705175, 0.13160478, -0.16588695, 0.98679745, 0.5371034,
	}
	// EncodeBytes is within 0.04 of an 8-bit level.
	EncodeBytes = Curve{
		0.0031308, 12.92,
		-0.94774216, 0.57569355, -0.010200286, 0.069639236, -0.1716514, 0.9886927, 0.53716815,
	}
)

func (c Curve) at(x float32) float32 {
	if x < c[0] {
		return x * c[1]
	}
	u, y := float32(math.Sqrt(float64(x)))-0.5, c[2]
	for _, coefficient := range c[3:] {
		y = float32(y*u) + coefficient
	}
	return y
}

// A Conversion holds the plan.Steps that a routine applies to each pixel on load or store. tools/simdgen depends on its
// layout.
type Conversion struct {
	alphaLanes [4]float32
	curve      Curve
	steps      int
}

// NewConversion returns the conversion for rows with the given number of channels. The curve is used by plan.Transfer.
func NewConversion(channels int, steps plan.Steps, curve Curve) Conversion {
	s := Conversion{curve: curve, steps: int(steps)}
	if channels == 4 {
		s.alphaLanes[3] = 1
	}
	return s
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
		if s.alphaLanes[i&3] > 0 {
			row[i] = clampUnit(v)
			continue
		}
		if steps&plan.Divide != 0 {
			if alpha := row[i|3]; alpha > 0 {
				v /= alpha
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
