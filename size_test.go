package gpuresize_test

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

func TestResizedIsResizeAtTheSizeAskedFor(t *testing.T) {
	src := image.NewNRGBA(image.Rect(3, 4, 103, 54))
	for i := range src.Pix {
		src.Pix[i] = byte(i * i >> 3)
	}
	for _, c := range []struct {
		size       gpuresize.Size
		crop, used gpuresize.Crop
		want       image.Point
	}{
		{want: image.Pt(200, 100)},
		{size: gpuresize.Size{Scale: 0.5}, want: image.Pt(50, 25)},
		{size: gpuresize.Size{Width: 33, Scale: 9}, want: image.Pt(33, 17)},
		{size: gpuresize.Size{Width: 40, Height: 40}, want: image.Pt(40, 40)},
		{size: gpuresize.Size{Width: 40, Height: 40, Fit: gpuresize.FitContain}, want: image.Pt(40, 20)},
		{size: gpuresize.Size{Width: 400, Height: 400, Fit: gpuresize.FitContain, NoEnlarge: true}, want: image.Pt(100, 50)},
		{
			size: gpuresize.Size{Width: 40, Height: 40, Fit: gpuresize.FitCover},
			used: gpuresize.Crop{X: 25, Width: 50, Height: 50}, want: image.Pt(40, 40),
		},
		{
			size: gpuresize.Size{Width: 8, Height: 8, Fit: gpuresize.FitCover}, crop: gpuresize.Crop{X: 10, Width: 20, Height: 40},
			used: gpuresize.Crop{X: 10, Y: 10, Width: 20, Height: 20}, want: image.Pt(8, 8),
		},
	} {
		opts := gpuresize.Options{Method: gpuresize.Nearest(), Crop: c.crop}
		got, err := cpu.Resized(src, c.size, &opts)
		require.NoError(t, err)
		assert.Equal(t, c.crop, opts.Crop, "the caller's options stay as they are")
		want := image.NewNRGBA(image.Rectangle{Max: c.want})
		opts.Crop = c.used
		require.NoError(t, cpu.Resize(want, src, &opts))
		assert.Equal(t, want, got, "%+v", c.size)
	}
}

func TestResizedPads(t *testing.T) {
	bounds, grey := image.Rect(0, 0, 20, 10), color.Gray{Y: 100}
	filled := func(m draw.Image) image.Image {
		draw.Draw(m, bounds, image.NewUniform(grey), image.Point{}, draw.Src)
		return m
	}
	ycbcr := image.NewYCbCr(bounds, image.YCbCrSubsampleRatio420)
	require.NoError(t, cpu.Resize(ycbcr, filled(image.NewGray(bounds)), nil))
	floats, err := gpuresize.NewFloatImage(bounds, 3)
	require.NoError(t, err)
	for src, bar := range map[image.Image]color.Color{
		filled(image.NewNRGBA(bounds)): color.Transparent, filled(image.NewGray16(bounds)): color.White,
		filled(floats): color.White, ycbcr: color.White,
	} {
		got, err := cpu.Resized(src, gpuresize.Size{Width: 10, Height: 11, Fit: gpuresize.FitPad}, nil)
		require.NoError(t, err)
		require.Equal(t, image.Rect(0, 0, 10, 11), got.Bounds())
		for y := range 11 {
			want := bar
			if y >= 3 && y < 8 {
				want = grey
			}
			assert.Equal(t, color.RGBAModel.Convert(want), color.RGBAModel.Convert(got.At(9, y)), "%T, row %d", src, y)
		}
	}

	frame := &gpuresize.VideoFrame{
		Y: ycbcr.Y, Cb: ycbcr.Cb, Cr: ycbcr.Cr, YStride: 20, CStride: 10, SubsampleRatio: ycbcr.SubsampleRatio, Rect: bounds,
	}
	size := gpuresize.Size{Width: 8, Height: 10, Fit: gpuresize.FitPad}
	got, err := cpu.Resized(frame, size, &gpuresize.Options{LimitedRange: true})
	require.NoError(t, err)
	for y, luma := range []uint8{16, 16, 100, 100, 100, 100, 16, 16, 16, 16} {
		assert.Equal(t, color.YCbCr{Y: luma, Cb: 128, Cr: 128}, got.At(0, y), "row %d", y)
	}
}

func TestResizedRefusals(t *testing.T) {
	src := image.NewGray(image.Rect(0, 0, 4, 4))
	for _, c := range []struct {
		src  image.Image
		size gpuresize.Size
		crop gpuresize.Crop
		want error
	}{
		{want: gpuresize.ErrInvalidImage},
		{src: &image.Gray{Rect: src.Rect}, want: gpuresize.ErrInvalidImage},
		{src: &image.Gray{}, want: gpuresize.ErrInvalidSize},
		{src: src, size: gpuresize.Size{Scale: 1e300}, want: gpuresize.ErrInvalidSize},
		{src: src, size: gpuresize.Size{Width: math.MaxInt}, want: gpuresize.ErrInvalidSize},
		{src: src, size: gpuresize.Size{Width: -1}, want: gpuresize.ErrInvalidOptions},
		{src: src, size: gpuresize.Size{Scale: math.NaN()}, want: gpuresize.ErrInvalidOptions},
		{src: src, size: gpuresize.Size{Fit: 9}, want: gpuresize.ErrInvalidOptions},
		{src: src, crop: gpuresize.Crop{X: 3, Width: 2, Height: 2}, want: gpuresize.ErrInvalidOptions},
		{src: src, crop: gpuresize.Crop{Width: math.NaN()}, want: gpuresize.ErrInvalidOptions},
	} {
		got, err := cpu.Resized(c.src, c.size, &gpuresize.Options{Crop: c.crop})
		require.ErrorIs(t, err, c.want, "%+v", c)
		assert.Nil(t, got)
	}
}
