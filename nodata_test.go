package gpuresize_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
)

func TestOptionsWithNoDataAreComparable(t *testing.T) {
	with := func(value float64) gpuresize.Options { return gpuresize.Options{NoData: gpuresize.NoDataValue(value)} }
	seen := map[gpuresize.Options]string{}
	for _, opts := range []gpuresize.Options{
		{}, with(0), with(math.Copysign(0, -1)), with(math.NaN()), with(-math.NaN()), with(-9999),
	} {
		seen[opts] = opts.NoData.String()
	}
	assert.Len(t, seen, 4)
	assert.Equal(t, []string{"none", "0", "NaN"}, []string{seen[gpuresize.Options{}], seen[with(0)], seen[with(math.NaN())]})
}
