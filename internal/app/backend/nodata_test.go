package backend

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gpuresize/gpuresize"
)

func TestMissingSamplesDoNotWidenTheTolerance(t *testing.T) {
	for _, value := range []float32{-math.MaxFloat32, float32(math.NaN())} {
		row := func(pix ...float32) image.Image {
			return &gpuresize.FloatImage{Pix: pix, Stride: 2, Rect: image.Rect(0, 0, 2, 1), Channels: 1}
		}
		a, opts := row(1, value), &gpuresize.Options{NoData: gpuresize.NoDataValue(float64(value))}
		assert.True(t, Compare(a, row(1, value), a, opts).OK())
		assert.False(t, Compare(a, row(1.01, value), a, opts).OK())
		assert.False(t, Compare(a, row(1, 1), a, opts).OK())
	}
}
