package gpuresize

import (
	"math"
	"strconv"
)

// NoData names the sample value that means "missing", as in an elevation grid or a depth map. The zero NoData is none.
// Unlike a float64, it equals itself when the value is NaN.
type NoData struct {
	bits uint64
	set  bool
}

// NoDataValue returns the NoData for a value as the source stores it: 0 to 255 for Gray, say, or any float32 for a
// [FloatImage], NaN included. A value that the source cannot hold marks no sample.
func NoDataValue(value float64) NoData {
	switch {
	case math.IsNaN(value):
		value = math.NaN()
	case value == 0:
		value = 0 // not -0
	}
	return NoData{math.Float64bits(value), true}
}

// Value returns the value, and whether there is one.
func (n NoData) Value() (value float64, ok bool) { return math.Float64frombits(n.bits), n.set }

// String returns the value, or "none".
func (n NoData) String() string {
	if value, ok := n.Value(); ok {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return "none"
}
