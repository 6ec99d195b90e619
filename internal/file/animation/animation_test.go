package animation

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestClockPreservesTheTotalDuration(t *testing.T) {
	clock, total := Clock{Unit: 10 * time.Millisecond}, 0
	for range 30 {
		total += clock.Ticks(time.Second/30, 2, 100)
	}
	assert.Equal(t, 100, total)
	assert.Equal(t, 100, clock.Ticks(time.Hour, 2, 100))
	assert.Equal(t, 5, clock.Ticks(50*time.Millisecond, 2, 100), "time lost to clamping is not carried over")
}
