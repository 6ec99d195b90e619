package pipeline

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func open(t *testing.T, data []byte) *formats.Reader {
	file, err := formats.NewReader(bytes.NewReader(data))
	require.NoError(t, err)
	return file
}

func decoded(t *testing.T, data []byte, opts Options) *Job {
	j, err := Plan(open(t, data), opts)
	require.NoError(t, err)
	require.NoError(t, j.Decode())
	return j
}

func convert(t *testing.T, data []byte, opts Options) *picture.Picture {
	j := decoded(t, data, opts)
	require.NoError(t, j.Resize(new(cpu.Resizer)))
	var out bytes.Buffer
	require.NoError(t, j.Encode(&out))
	p, err := open(t, out.Bytes()).Decode()
	require.NoError(t, err)
	return p
}

// sideways is a PNG stored as 3x2, whose EXIF says to turn it clockwise, and names an artist.
func sideways(t *testing.T) []byte {
	format, err := formats.ParseFormat("png")
	require.NoError(t, err)
	p := &picture.Picture{Image: &image.Gray{Pix: []byte{1, 2, 3, 4, 5, 6}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}}
	p.Metadata.EXIF = []byte("II*\x00\x08\x00\x00\x00\x02\x00" + "\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00" +
		"\x3b\x01\x02\x00\x04\x00\x00\x00Art\x00" + "\x00\x00\x00\x00")
	var data bytes.Buffer
	require.NoError(t, format.Encode(&data, p, picture.EncodeOptions{}))
	return data.Bytes()
}

func TestSizesAndCropsAreOfTheUprightPicture(t *testing.T) {
	assert.Equal(t, image.Rect(0, 0, 4, 6), convert(t, sideways(t), Options{}).Image.Bounds())

	// This crop leaves the stored picture.
	opts := Options{Size: gpuresize.Size{Width: 2}, Resampling: gpuresize.Options{Crop: gpuresize.Crop{Y: 1, Width: 2, Height: 2}}}
	want := &image.Gray{Pix: []byte{5, 2, 6, 3}, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
	assert.Equal(t, want, convert(t, sideways(t), opts).Image)

	opts.Resampling.Crop.Width = 9
	_, err := Plan(open(t, sideways(t)), opts)
	require.ErrorContains(t, err, "must lie inside the 2x3 image")
}

func TestTheLimitHoldsWhicheverWayIsUp(t *testing.T) {
	// 6 wide is 24 pixels as stored, and 54 upright.
	opts := Options{Size: gpuresize.Size{Width: 6}, MaxPixels: 23}
	_, err := Plan(open(t, sideways(t)), opts)
	require.ErrorContains(t, err, "over the limit")

	opts.MaxPixels = 53
	_, err = Plan(open(t, sideways(t)), opts)
	require.ErrorContains(t, err, "the output of 6x9 is over the limit")

	assert.Equal(t, image.Pt(4, 6), decoded(t, sideways(t), Options{Size: gpuresize.Size{Height: 6}, MaxPixels: 24}).To)
}

func TestStripDropsEXIFOnceItHasTurnedThePicture(t *testing.T) {
	kept, stripped := convert(t, sideways(t), Options{}), convert(t, sideways(t), Options{Strip: true})
	assert.Contains(t, string(kept.Metadata.EXIF), "Art")
	assert.Empty(t, stripped.Metadata.EXIF)
	assert.Equal(t, kept.Image, stripped.Image)
}

// animation has a flat frame, and then one with a step from black to white.
func animation(t *testing.T) []byte {
	g := &gif.GIF{Delay: []int{5, 5}}
	for _, pix := range [][]byte{{2, 2, 2, 2}, {0, 0, 1, 1}} {
		palette := color.Palette{color.Black, color.White, color.Gray{20}}
		g.Image = append(g.Image, &image.Paletted{Pix: pix, Stride: 4, Rect: image.Rect(0, 0, 4, 1), Palette: palette})
	}
	var data bytes.Buffer
	require.NoError(t, gif.EncodeAll(&data, g))
	return data.Bytes()
}

func TestNormalizeUsesOneLineForAllFrames(t *testing.T) {
	level := func(normalize bool) uint32 {
		v, _, _, _ := convert(t, animation(t), Options{Normalize: normalize}).Image.At(0, 0).RGBA()
		return v >> 8
	}
	assert.Equal(t, uint32(20), level(false))
	assert.Greater(t, level(true), uint32(30), "the second frame's undershoot lifts the first")
}

// A tiring resizer fails once it has made so many pictures.
type tiring struct{ left int }

var errTired = errors.New("tired")

func (r *tiring) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	if r.left--; r.left < 0 {
		return errTired
	}
	return cpu.Resize(dst, src, opts)
}

func TestFramesAreResizedAsTheyAreEncoded(t *testing.T) {
	j := decoded(t, animation(t), Options{})
	require.NoError(t, j.Resize(&tiring{left: 1}))
	err := j.Encode(io.Discard)
	require.ErrorIs(t, err, errTired)
	require.ErrorAs(t, err, new(InputError))
}
