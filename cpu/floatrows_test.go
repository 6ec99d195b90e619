package cpu

import (
	"image"
	"image/color"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// The fast stores round without a clamp, so they must not get sums that overflow an int32.
func TestKernelWithAHugeGainStillSaturatesToWhite(t *testing.T) {
	// Halfway between two samples, the weights are -500, 500.5, 500.5 and -500.
	kernel := gpuresize.Kernel(2, func(distance float64) float64 {
		if distance < 1 {
			return 1
		}
		return -0.999
	})
	src, dst := image.NewGray16(image.Rect(0, 0, 100, 9)), image.NewGray16(image.Rect(0, 0, 99, 8))
	src.SetGray16(50, 4, color.Gray16{Y: 0xffff})
	crop := gpuresize.Crop{X: 0.5, Y: 0.5, Width: 99, Height: 8}
	require.NoError(t, Resize(dst, src, &gpuresize.Options{Method: kernel, Crop: crop}))
	require.Equal(t, color.Gray16{Y: 0xffff}, dst.Gray16At(50, 4))
}

// A destination that is streamed must equal the same rows made a few at a time, whatever their alignment.
func TestStreamedDestinationEqualsItsParts(t *testing.T) {
	const width, height, part = 1601, 2048, 256
	for _, kind := range []conformance.Type{conformance.RGBA64, conformance.Float4} {
		src, whole := kind.Noise(image.Rect(0, 0, 300, height/2), 1), kind.New(image.Rect(0, 0, width, height))
		require.GreaterOrEqual(t, 8*width*height, streamBytes)
		require.NoError(t, Resize(whole, src, nil))
		rows := kind.New(image.Rect(0, 0, width, part))
		crop := gpuresize.Crop{Y: part / 2, Width: 300, Height: part / 2}
		require.NoError(t, Resize(rows, src, &gpuresize.Options{Crop: crop}))
		for i := range width * part {
			if x, y := i%width, i/width; rows.At(x, y) != whole.At(x, part+y) {
				require.Fail(t, "a pixel differs", "%v at %d, %d", kind, x, part+y)
			}
		}
	}
}
