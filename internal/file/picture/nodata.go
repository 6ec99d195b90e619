package picture

import (
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/nodata"
)

// Holds reports whether a sample of the file, whose picture has the given depth, can have a value.
func (s Samples) Holds(value float64, depth Depth) bool {
	var low, high float64
	switch {
	case s.Type == Int8:
		low, high = math.MinInt8, math.MaxInt8
	case s.Type == Int16:
		low, high = math.MinInt16, math.MaxInt16
	case s.Type == Int32:
		low, high = math.MinInt32, math.MaxInt32
	case s.Type == Uint32:
		high = math.MaxUint32
	case depth == DepthFloat:
		return true
	case s.Maximum > 0:
		high = float64(s.Maximum)
	default:
		high = float64(depth.Max())
	}
	return value >= low && value <= high && value == math.Trunc(value)
}

// Stretched returns what a picture of integers has for a sample of a file with a Maximum. Any other sample is unchanged.
func (s Samples) Stretched(sample float64, depth Depth) float64 {
	if s.Maximum == 0 {
		return sample
	}
	return float64((uint32(sample)*depth.Max() + s.Maximum/2) / s.Maximum)
}

// Unstretched is the inverse of Stretched, for a file with a Maximum. A value that is no sample is unchanged.
func (s Samples) Unstretched(v float64) float64 {
	white := float64(Depth8.Max())
	if s.Maximum > Depth8.Max() {
		white = float64(Depth16.Max())
	}
	if v < 0 || v > white {
		return v
	}
	return math.Round(v * float64(s.Maximum) / white)
}

// NoDataInImage returns the no-data value as a picture of the given depth holds it. It is none if no sample can have it.
func (s Samples) NoDataInImage(depth Depth) gpuresize.NoData {
	s.Maximum = 0 // NoData is stretched already
	switch {
	case s.NoData == nil || s.NoDataIsIndex || !s.Holds(*s.NoData, depth):
		return gpuresize.NoData{}
	case depth == DepthFloat:
		return gpuresize.NoDataValue(float64(s.Value(*s.NoData)))
	}
	return gpuresize.NoDataValue(*s.NoData)
}

// SetNoDataInImage is the inverse of NoDataInImage.
func (s *Samples) SetNoDataInImage(n gpuresize.NoData) {
	value, ok := n.Value()
	if s.Type == Uint32 {
		value = min(value*(1<<32), math.MaxUint32)
	}
	if s.NoData, s.NoDataIsIndex = nil, false; ok {
		s.NoData = &value
	}
}

// IsNoData reports whether a colour sample of a FloatImage is missing.
func (s Samples) IsNoData(sample float32) bool {
	return s.NoData != nil && nodata.Value(s.Value(*s.NoData)).Is(float64(sample))
}
