package nodata

import (
	"iter"
	"math"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
)

// A Value is the sample that means "missing", exactly as one type of image stores it.
type Value float64

// In returns the sample for a value in an image, and whether the image's type has one.
func In(m *pixel.Packed, value float64) (Value, bool) {
	if m.IsFloat() {
		v := Float(value)
		return v, math.IsInf(float64(v), 0) == math.IsInf(value, 0)
	}
	return Value(value), value >= 0 && value <= m.White && value == math.Trunc(value)
}

// Float returns the float32 for a value. Programs write the lowest float32 with as few as six digits, so a value that
// agrees with it that far means it. The same goes for the greatest.
func Float(value float64) Value {
	if size := math.Abs(value); size >= 3.40282e38 && size <= 3.40283e38 {
		return Value(math.Copysign(math.MaxFloat32, value))
	}
	return Value(float32(value))
}

// Convert returns the value as another image stores it, which is as any other sample but for linear light.
func (v Value) Convert(from, to *pixel.Packed) Value { return Value(to.Round(float64(v) / from.White)) }

// Is reports whether a sample is missing.
func (v Value) Is(sample float64) bool {
	return sample == float64(v) || math.IsNaN(sample) && math.IsNaN(float64(v))
}

// NextFloat returns the float32 that a valid result gets in place of the value. It is further off than the next
// float32, since GDAL takes samples within a few units in the last place for the value.
func (v Value) NextFloat() float64 {
	const smallestNormal = 0x1p-126
	switch f := float64(v); {
	case math.IsNaN(f): // which only infinite samples give
		return math.Inf(1)
	case math.IsInf(f, 0):
		return math.Copysign(math.MaxFloat32, f)
	case math.Abs(f) < smallestNormal:
		return smallestNormal
	default:
		return f * (1 - 0x1p-20)
	}
}

// find yields the index of each missing sample in a row. This loop sees every sample of both images, so each type has its own.
func (v Value) find(m *pixel.Packed, row []byte) iter.Seq[int] {
	return func(yield func(int) bool) {
		switch m.SampleSize {
		case 1:
			findEqual(row, uint8(v), yield)
		case 2:
			high, low := uint8(uint16(v)>>8), uint8(uint16(v))
			for i := 1; i < len(row); i += 2 {
				if row[i] == low && row[i-1] == high && !yield(i/2) {
					return
				}
			}
		default:
			if !math.IsNaN(float64(v)) {
				findEqual(pixel.Floats(row), float32(v), yield)
				return
			}
			for i, sample := range pixel.Floats(row) {
				if sample != sample && !yield(i) { // a test for NaN that needs no conversion
					return
				}
			}
		}
	}
}

func findEqual[T uint8 | float32](samples []T, value T, yield func(int) bool) {
	for i, sample := range samples {
		if sample == value && !yield(i) {
			return
		}
	}
}
