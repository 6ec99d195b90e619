package jpeg

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEstimatesQuality(t *testing.T) {
	for quality := 1; quality <= 100; quality++ {
		assert.InDelta(t, quality, estimateQuality(standardSteps(0, quality)), 1e-9)
	}
	// Like Photoshop's, this table levels off where libjpeg's keeps rising.
	level := standardSteps(0, 75)
	for i := range level {
		level[i] = min(level[i], 12)
	}
	assert.InDelta(t, 82, estimateQuality(level), 4)
	assert.InDelta(t, 100, estimateQuality(stepTable{}), 0)
	for i := range level {
		level[i] = 1000
	}
	assert.InDelta(t, 1, estimateQuality(level), 0)
}
