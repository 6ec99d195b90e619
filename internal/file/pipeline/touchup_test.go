package pipeline

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/core/sizing"
	"github.com/gpuresize/gpuresize/internal/file/imagefile"
)

func TestTouchUpsComeBeforeTheResize(t *testing.T) {
	// The levels 1 to 6 are spread from black to white. After the resize, one pixel would have nothing to spread.
	opts := Options{Size: sizing.Request{Width: 1, Height: 1}, TouchUps: touchup.Settings{Equalize: 1}}
	assert.InDelta(t, 127.5, convert(t, sideways(t), opts).Image.(*image.Gray).Pix[0], 0.5)
}

func TestTouchUpsLeaveTheBackgroundAlone(t *testing.T) {
	var data bytes.Buffer
	m := &image.NRGBA{Pix: []byte{0, 0, 0, 255, 0, 0, 0, 0}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	require.NoError(t, png.Encode(&data, m))
	format, err := imagefile.ParseFormat("ppm")
	require.NoError(t, err)
	opts := Options{Size: sizing.Request{Width: 2}, Format: format, TouchUps: touchup.Settings{Contrast: -1}}
	assert.Equal(t, []byte{128, 128, 128, 255, 255, 255, 255, 255}, convert(t, data.Bytes(), opts).Image.(*image.RGBA).Pix)
}

func TestTouchUpsReachEveryFrame(t *testing.T) {
	p := convert(t, animation(t), Options{Size: sizing.Request{Width: 4}, TouchUps: touchup.Settings{Contrast: -0.5}})
	var levels []color.Color
	for frame, err := range p.Animation.Frames {
		require.NoError(t, err)
		levels = append(levels, color.GrayModel.Convert(frame.Image.At(3, 0)))
	}
	assert.Equal(t, []color.Color{color.Gray{Y: 74}, color.Gray{Y: 191}}, levels)
}

func TestBadTouchUpsAreAFaultOfTheOptions(t *testing.T) {
	_, err := Plan(open(t, sideways(t)), Options{TouchUps: touchup.Settings{Blur: -1}})
	require.ErrorAs(t, err, new(ConflictError))
	require.ErrorContains(t, err, "blur")
}
