package pipeline

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
)

func TestNormalizeDiscountsWhatHardlyShows(t *testing.T) {
	pixels := func() *gpuresize.FloatImage {
		return &gpuresize.FloatImage{Channels: 4, Stride: 12, Rect: image.Rect(0, 0, 3, 1), Pix: []float32{
			0.5, 0.5, 0.5, 1,
			-0.01, 0, 0, 1e-4, // a straight colour of -100
			-0.5, -0.5, -0.5, -0.5, // white that rang below transparent
		}}
	}
	normalize := func(m *gpuresize.FloatImage, premultiplied bool) {
		n := &normalizer{floats: m, premultiplied: premultiplied, high: 1}
		n.widen()
		n.scale()
	}
	m := pixels()
	normalize(m, true)
	assert.InDelta(t, 0.51/1.01, m.Pix[0], 1e-6)
	assert.Equal(t, float32(1), m.Pix[3])

	m = pixels()
	normalize(m, false)
	assert.InDelta(t, 1/1.5, m.Pix[0], 1e-6)
	assert.Equal(t, float32(-0.5), m.Pix[11])
}
