package jpeg

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	stdjpeg "image/jpeg"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestRoundTripAgreesWithTheStandardLibrary(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 70).Draw(t, "width"), rapid.IntRange(1, 90).Draw(t, "height"))
		ratio := image.YCbCrSubsampleRatio(rapid.IntRange(0, len(pixel.Subsampling)-1).Draw(t, "ratio"))
		planes := noise(size, ratio, rapid.Uint64().Draw(t, "seed"))
		var m image.Image = planes
		if rapid.Bool().Draw(t, "grey") {
			m = &image.Gray{Pix: planes.Y, Stride: planes.YStride, Rect: planes.Rect}
		}
		quality := rapid.OneOf(rapid.Just(100), rapid.IntRange(1, 100)).Draw(t, "quality")
		data := encode(t, m, Options{Quality: quality, Threads: 1})
		require.Equal(t, data, encode(t, m, Options{Quality: quality, Threads: 3}))

		got, d := mustDecode(t, data)
		require.Empty(t, d.Warnings)
		require.IsType(t, m, got)
		require.Equal(t, m.Bounds(), got.Bounds())
		want, err := stdjpeg.Decode(bytes.NewReader(data))
		require.NoError(t, err)
		require.LessOrEqual(t, distance(want, got), 1)
		if quality == 100 {
			require.LessOrEqual(t, distance(m, got), 2)
		}
	})
}

func TestRowsLongerThanTheWindow(t *testing.T) {
	m := noise(image.Pt(1500, 150), image.YCbCrSubsampleRatio444, 1)
	data := encode(t, m, Options{Quality: 100, Threads: 2})
	require.Greater(t, find(data, markerRST0), 2*windowSize)
	got, _ := mustDecode(t, data)
	assert.LessOrEqual(t, distance(m, got), 2)
}

func TestConvertsRGB(t *testing.T) {
	for _, c := range []color.RGBA{{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}, {9, 99, 199, 255}} {
		m := image.NewRGBA(image.Rect(0, 0, 19, 33))
		draw.Draw(m, m.Rect, image.NewUniform(c), image.Point{}, draw.Src)
		got, _ := mustDecode(t, encode(t, m, Options{Quality: 100}))
		assert.Equal(t, m.Rect.Size(), got.Bounds().Size())
		assert.LessOrEqual(t, distance(got, image.NewUniform(color.YCbCrModel.Convert(c))), 1, c)
	}

	m := image.NewRGBA(image.Rect(0, 0, 48, 32))
	fillNoise(1, m.Pix)
	var standard bytes.Buffer
	require.NoError(t, stdjpeg.Encode(&standard, m, &stdjpeg.Options{Quality: 100}))
	want, _ := mustDecode(t, standard.Bytes())
	got, _ := mustDecode(t, encode(t, m, Options{Quality: 100, Subsampling: picture.Subsampling420}))
	assert.LessOrEqual(t, distance(want, got), 3)
}

func TestQualityIsOnTheUsualScale(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 1, 1))
	steps := func(data []byte) []byte { return data[find(data, markerDQT)+5:][:64] }
	for quality := 1; quality <= 100; quality++ {
		var standard bytes.Buffer
		require.NoError(t, stdjpeg.Encode(&standard, m, &stdjpeg.Options{Quality: quality}))
		require.Equal(t, steps(standard.Bytes()), steps(encode(t, m, Options{Quality: quality})), quality)
	}
}

func TestEncodeStopsAtAFailedWrite(t *testing.T) {
	r, w := io.Pipe()
	full := errors.New("full")
	go func() {
		_, _ = io.CopyN(io.Discard, r, 1000)
		r.CloseWithError(full)
	}()
	assert.ErrorIs(t, Codec{}.Encode(w, &picture.Picture{Image: noise(image.Pt(64, 640), 0, 1)}, Options{Quality: 90}), full)
}

func TestEncodeRefusesWhatDoesNotFit(t *testing.T) {
	for cause, p := range map[string]*picture.Picture{
		"65536x1": {Image: image.NewGray(image.Rect(0, 0, 1<<16, 1))},
		"EXIF":    {Image: onePixel, Metadata: Metadata{EXIF: make([]byte, MaxEXIF+1)}},
	} {
		assert.ErrorContains(t, Codec{}.Encode(io.Discard, p, Options{}), cause)
	}
}

func TestSubsampling(t *testing.T) {
	r := image.Rect(0, 0, 67, 19)
	full, planar := Metadata{JPEG: &picture.JPEGCoding{FullChroma: true}}, image.NewYCbCr(r, image.YCbCrSubsampleRatio440)
	// Red and blue rows alternate, so they stay apart unless two rows share their chroma.
	striped := image.NewRGBA(r)
	for i := range r.Dx() * r.Dy() {
		striped.Pix[4*i+i/r.Dx()%2*2], striped.Pix[4*i+3] = 255, 255
	}
	for i, c := range []struct {
		m        image.Image
		metadata Metadata
		opts     Options
		want     image.YCbCrSubsampleRatio
	}{
		{striped, Metadata{}, Options{Quality: 94}, image.YCbCrSubsampleRatio420},
		{striped, Metadata{}, Options{Quality: 95}, image.YCbCrSubsampleRatio444},
		{striped, full, Options{}, image.YCbCrSubsampleRatio444},
		{striped, full, Options{Quality: 100, Subsampling: picture.Subsampling420}, image.YCbCrSubsampleRatio420},
		{striped, Metadata{}, Options{Quality: 100, Subsampling: picture.Subsampling422}, image.YCbCrSubsampleRatio422},
		{planar, Metadata{}, Options{}, image.YCbCrSubsampleRatio440},
		{planar, Metadata{}, Options{Subsampling: picture.Subsampling444}, image.YCbCrSubsampleRatio444},
	} {
		got, d := mustDecode(t, encodeWith(t, c.m, c.metadata, c.opts))
		assert.Equal(t, c.want, got.(*image.YCbCr).SubsampleRatio, i)
		assert.Equal(t, c.want == image.YCbCrSubsampleRatio444, d.Metadata.JPEG.FullChroma, i)
		if c.m == striped {
			rgb := image.NewRGBA(r)
			draw.Draw(rgb, r, got, image.Point{}, draw.Src)
			assert.Equal(t, c.want != image.YCbCrSubsampleRatio420, distance(rgb, striped) < 20, i)
		}
	}
}
