package timing

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestFunctionsTakeTurns(t *testing.T) {
	var order []int
	runner := func(i int) func() {
		return func() {
			order = append(order, i)
			time.Sleep(time.Millisecond)
		}
	}
	assert.Len(t, Medians(2, runner(0), runner(1)), 2)
	assert.Equal(t, []int{0, 1, 0, 1, 0, 1}, slices.Compact(order))
}

func TestFigures(t *testing.T) {
	assert.Equal(t, time.Duration(3), Median([]time.Duration{900, 1, 3, 2, 4}))
	assert.Equal(t, "0.0123", Milliseconds(12340*time.Nanosecond))
	assert.Equal(t, "5.68", Milliseconds(5678*time.Microsecond))
	assert.Equal(t, "1234", Milliseconds(1234*time.Millisecond))
	assert.Equal(t, "1.50", Ratio(3, 2))
}
