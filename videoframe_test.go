package gpuresize_test

import (
	"image"
	"image/color"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func TestAFrameAndItsPartsHaveTheColorsOfYCbCr(t *testing.T) {
	bounds, part := image.Rect(1, 3, 12, 10), image.Rect(4, 4, 20, 9)
	for kind, like := range map[conformance.Type]conformance.Type{
		conformance.NV12: conformance.YCbCr420, conformance.P010: conformance.YCbCr420, conformance.YUV422P12: conformance.YCbCr422,
	} {
		frame, want := kind.Noise(bounds, 1).(*gpuresize.VideoFrame), like.New(bounds).(*image.YCbCr)
		samples := reference.Read(frame)
		for _, p := range samples.Planes {
			for i, v := range p.Pix {
				p.Pix[i] = float64(int(v) >> (frame.Bits - 8))
			}
		}
		samples.Write(want)
		for _, pair := range [][2]image.Image{{frame, want}, {frame.SubImage(part), want.SubImage(part)}} {
			require.Equal(t, pair[1].Bounds(), pair[0].Bounds())
			for i := range 14 * 12 {
				require.Equal(t, pair[1].At(i%14, i/14), pair[0].At(i%14, i/14), "%v at %d,%d", kind, i%14, i/14)
			}
		}
		assert.Equal(t, color.YCbCrModel, frame.ColorModel())
		assert.True(t, frame.SubImage(image.Rect(50, 50, 60, 60)).Bounds().Empty())
	}
}

func TestAFramesErrorsNameTheCause(t *testing.T) {
	for want, change := range map[string]func(*gpuresize.VideoFrame){
		"has 24 bits, and a VideoFrame has 8 to 16":                     func(f *gpuresize.VideoFrame) { f.Bits = 24 },
		"either in Cb and Cr or in CbCr":                                func(f *gpuresize.VideoFrame) { f.CbCr = nil },
		"has 16 bytes of Y at a stride of 4, too few for 4 rows of 8":   func(f *gpuresize.VideoFrame) { f.Bits = 10 },
		"has 8 bytes of CbCr at a stride of 2, too few for 2 rows of 4": func(f *gpuresize.VideoFrame) { f.CStride = 2 },
		"has 0 bytes of Cr at a stride of 4, too few for 2 rows of 2":   func(f *gpuresize.VideoFrame) { f.Cb, f.CbCr = f.CbCr, nil },
		"unknown subsample ratio 9":                                     func(f *gpuresize.VideoFrame) { f.SubsampleRatio = 9 },
	} {
		frame := conformance.NV12.New(image.Rect(0, 0, 4, 4)).(*gpuresize.VideoFrame)
		change(frame)
		err := cpu.Resize(image.NewRGBA(frame.Rect), frame, nil)
		require.ErrorIs(t, err, gpuresize.ErrInvalidImage)
		assert.ErrorContains(t, err, want)
	}
}
