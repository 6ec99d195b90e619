package settings

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/app/touchup"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/pipeline"
)

const ramp = "P2 3 2 255 1 2 3 4 5 6\n"

func touchedUp(width int, s touchup.Settings) pipeline.Options {
	o := Options{TouchUps: s}
	o.Size.Width = width
	return o.Pipeline()
}

func open(t *testing.T, data []byte) *formats.Reader {
	file, err := formats.NewReader(bytes.NewReader(data))
	require.NoError(t, err)
	return file
}

func convert(t *testing.T, data []byte, opts pipeline.Options) *picture.Picture {
	j, err := pipeline.Plan(open(t, data), opts)
	require.NoError(t, err)
	var out bytes.Buffer
	require.NoError(t, errors.Join(j.Decode(), j.Resize(new(cpu.Resizer)), j.Encode(&out)))
	p, err := open(t, out.Bytes()).Decode()
	require.NoError(t, err)
	return p
}

func TestTouchUpsCountInTheMemoryEstimate(t *testing.T) {
	for s, want := range map[touchup.Settings]int64{{}: 6 + 6, {Blur: 1}: 9*6 + 6} {
		j, err := pipeline.Plan(open(t, []byte(ramp)), touchedUp(3, s))
		require.NoError(t, err)
		assert.Equal(t, want, j.Pixels())
	}
}

func TestTouchUpsComeBeforeTheResize(t *testing.T) {
	// The levels 1 to 6 are spread from black to white. After the resize, one pixel would have nothing to spread.
	opts := touchedUp(1, touchup.Settings{Equalize: 1})
	assert.InDelta(t, 127.5, convert(t, []byte(ramp), opts).Image.(*image.Gray).Pix[0], 0.5)
}

func TestTouchUpsLeaveTheBackgroundAlone(t *testing.T) {
	var data bytes.Buffer
	m := &image.NRGBA{Pix: []byte{0, 0, 0, 255, 0, 0, 0, 0}, Stride: 8, Rect: image.Rect(0, 0, 2, 1)}
	require.NoError(t, png.Encode(&data, m))
	format, err := formats.ParseFormat("ppm")
	require.NoError(t, err)
	opts := touchedUp(2, touchup.Settings{Contrast: -1})
	opts.Format = format
	assert.Equal(t, []byte{128, 128, 128, 255, 255, 255, 255, 255}, convert(t, data.Bytes(), opts).Image.(*image.RGBA).Pix)
}

func TestTouchUpsReachEveryFrame(t *testing.T) {
	g := &gif.GIF{Delay: []int{1, 1}}
	for _, level := range []uint8{20, 255} {
		g.Image = append(g.Image, image.NewPaletted(image.Rect(0, 0, 4, 1), color.Palette{color.Gray{Y: level}, color.Black}))
	}
	var data bytes.Buffer
	require.NoError(t, gif.EncodeAll(&data, g))
	p := convert(t, data.Bytes(), touchedUp(4, touchup.Settings{Contrast: -0.5}))
	var levels []color.Color
	for frame, err := range p.Animation.Frames {
		require.NoError(t, err)
		levels = append(levels, color.GrayModel.Convert(frame.Image.At(3, 0)))
	}
	assert.Equal(t, []color.Color{color.Gray{Y: 74}, color.Gray{Y: 191}}, levels)
}

func TestBadTouchUpsAreAFaultOfTheOptions(t *testing.T) {
	_, err := pipeline.Plan(open(t, []byte(ramp)), touchedUp(1, touchup.Settings{Blur: -1}))
	require.ErrorAs(t, err, new(pipeline.ConflictError))
	require.ErrorContains(t, err, "blur")
}
