package viewer

import (
	"bytes"
	"image/jpeg"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

func TestSlidersSetTheNeuralSide(t *testing.T) {
	r := withPicture(t, 60, 40, pipeline.Options{})
	shown := func(side int) string { return r.Scene().Sides[side].Options.Method.String() }
	assert.True(t, r.widget("Denoise").dim)
	r.dragOver(r.onTrack("Aliasing", 0.1), r.onTrack("Aliasing", 0.5))
	assert.Equal(t, "neural:aliasing=0.5", shown(0))
	assert.Equal(t, "auto", r.widget("Denoise").value)
	r.keys("", KeyUp, KeyRight)
	assert.Equal(t, "neural:denoise=0,aliasing=0.5", shown(0))
	r.keys("x", KeyRight, KeyRight, KeyRight)
	assert.Equal(t, []string{"nearest", "neural:denoise=0.15,aliasing=0.5"}, []string{shown(0), shown(1)})
	assert.Equal(t, "neural", r.widget("Right").value)
	r.dragOver(r.onTrack("Denoise", 0.5), r.onTrack("Denoise", -1))
	assert.Equal(t, "neural:aliasing=0.5", shown(1))
	r.keys("u")
	assert.Equal(t, "neural:denoise=0.15,aliasing=0.5", shown(1))
}

func TestAJPEGIsShownWithTheDenoiseThatSavingUses(t *testing.T) {
	r := newHarness(t, pipeline.Options{Resampling: gpuresize.Options{Method: gpuresize.Neural(gpuresize.AutoDenoise, 0)}})
	var file bytes.Buffer
	require.NoError(t, jpeg.Encode(&file, noise(60, 40), &jpeg.Options{Quality: 75}))
	r.drop("a.jpg", file.Bytes())
	assert.Equal(t, gpuresize.Neural(0.45, 0), r.Scene().Sides[0].Options.Method)
	assert.Equal(t, "neural", r.options().Resampling.Method.String(), "saved settings stay automatic")
}
