package jpeg

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/file/picture"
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

func TestChoosesQualityFromTheSource(t *testing.T) {
	chosen := func(source, asked int, ratio float64) float64 {
		coding := &picture.JPEGCoding{Steps: [2]stepTable{standardSteps(0, source), standardSteps(1, source)}}
		steps, _ := chooseSteps(coding, Options{Quality: asked, PixelRatio: ratio})
		return estimateQuality(steps[0])
	}
	for _, c := range []struct {
		source, asked int
		ratio, want   float64
	}{
		{60, 0, 1, 60},
		{97, 0, 1, 97},
		{60, 0, 0.99, 60},
		{97, 0, 0.99, 90},
		{60, 0, 0.06, 90},
		{60, 0, 1.01, 90},
		{60, 0, 0, 90},
		{60, 75, 1, 75},
	} {
		assert.InDelta(t, c.want, chosen(c.source, c.asked, c.ratio), 1e-9, c)
	}
	assert.IsIncreasing(t, []float64{60, chosen(60, 0, 0.7), chosen(60, 0, 0.5), chosen(60, 0, 0.25), 90})
}
