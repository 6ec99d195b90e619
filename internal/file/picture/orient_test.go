package picture

import (
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/core/panics"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func TestTheEightOrientations(t *testing.T) {
	// The stored rows are abc and def. EXIF says on which side of the scene their first row and first column lie.
	for orientation, want := range map[int]string{
		0: "abcdef", 1: "abcdef", 2: "cbafed", 3: "fedcba", 4: "defabc",
		5: "adbecf", 6: "daebfc", 7: "fcebda", 8: "cfbead", 9: "abcdef",
	} {
		stored := &image.Gray{Pix: []byte("abcdef"), Stride: 3, Rect: image.Rect(0, 0, 3, 2)}
		p := &Picture{Image: stored, Metadata: Metadata{Orientation: orientation}}
		p = readAll(t, p.Upright())
		assert.Equal(t, want, string(p.Image.(*image.Gray).Pix), orientation)
		assert.Equal(t, orientation >= 5 && orientation <= 8, p.Image.Bounds().Dx() == 2, orientation)
		assert.Zero(t, p.Metadata.Orientation)
	}
}

func TestOrientationMovesTheSameColoursInEveryImageType(t *testing.T) {
	colours := func(m image.Image) *image.RGBA {
		out := image.NewRGBA(m.Bounds())
		require.NoError(t, cpu.Resize(out, m, nil))
		return out
	}
	for _, kind := range conformance.Sources() {
		for _, size := range []image.Point{{70, 6}, {7, 67}} {
			m := kind.Noise(image.Rectangle{Max: size}, 1)
			if panics.Catch(func() error { planesOf(m); return nil }) != nil {
				continue // no decoder makes this type
			}
			for orientation, transform := range transforms {
				turn := func(m image.Image) image.Image {
					// Bands of an odd number of steps end partway through the strips and the chroma of either axis.
					s := (&Picture{Image: m, Metadata: Metadata{Orientation: orientation}}).Upright()
					whole := s.NewBand(0, s.Size.Y)
					require.NoError(t, s.EachBand(5, func(band image.Image) error { Copy(whole, band); return nil }))
					return whole
				}
				got, want := colours(turn(m)), turn(colours(m)).(*image.RGBA)
				require.Equal(t, want.Rect, got.Rect)
				for i, v := range got.Pix {
					if off := int(v) - int(want.Pix[i]); off < -1 || off > 1 {
						require.Fail(t, "a colour moved", "%v %v %+v, byte %d", kind, size, transform, i)
					}
				}
			}
		}
	}
}

func TestTurningSwapsTheAxesOfTheMetadata(t *testing.T) {
	coding := new(JPEGCoding)
	coding.Steps[0][1] = 7
	p := &Picture{Image: image.NewGray(image.Rect(0, 0, 3, 2))}
	p.Metadata = Metadata{Orientation: 6, Resolution: Resolution{X: 200, Y: 100}, JPEG: coding}
	m := p.Upright().Metadata
	assert.Equal(t, Resolution{X: 100, Y: 200}, m.Resolution)
	assert.EqualValues(t, 7, m.JPEG.Steps[0][8])
}
