package picture

import (
	"image"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAsRGBDoesNotDependOnTheBands(t *testing.T) {
	for ratio := image.YCbCrSubsampleRatio444; ratio <= image.YCbCrSubsampleRatio410; ratio++ {
		m, random := image.NewYCbCr(image.Rect(0, 0, 9, 301), ratio), rand.NewChaCha8([32]byte{})
		for _, plane := range [][]byte{m.Y, m.Cb, m.Cr} {
			_, _ = random.Read(plane)
		}
		want := toRGB(m)
		for _, height := range []int{1, 30, 301} {
			got := image.NewRGBA(m.Rect)
			require.NoError(t, StreamOf(&Picture{Image: m}).AsRGB(1).EachBand(height, func(band image.Image) error {
				Copy(got, band)
				return nil
			}))
			require.Equal(t, want, got, "%v in bands of %d", ratio, height)
		}
	}
}
