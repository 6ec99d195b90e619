package convert

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestGarbageShrinksAsPicturesGrow(t *testing.T) {
	for _, pixels := range []int64{1, 100_000, 2_000_000, 10_000_000, 100_000_000, 1 << 33} {
		b := NewBudget(pixelsPerCore, false)
		b.tuneGC(pixels)
		assert.LessOrEqual(t, 4*pixels*int64(b.percent)/100, max(headroom, 4*pixels/8), pixels)
		assert.Greater(t, 4*max(pixels, 1<<20)*int64(b.percent)/100, int64(headroom/3), pixels)
	}
}
