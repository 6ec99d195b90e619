package viewer

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

func TestTheAntiRingSliderSetsBothSidesAndTheSettings(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	assert.Equal(t, "off", r.widget("Anti-ringing").value)
	r.comparing = true
	r.dragOver(r.onTrack("Anti-ringing", 0.1), r.onTrack("Anti-ringing", 0.75))
	r.keys("", KeyRight)
	sides := r.Scene().Sides
	assert.Equal(t, []float64{0.8, 0.8, 0.8},
		[]float64{sides[0].Options.AntiRing, sides[1].Options.AntiRing, r.options().Resampling.AntiRing})
	r.keys("uu")
	assert.Zero(t, r.Scene().Sides[0].Options.AntiRing)
}
