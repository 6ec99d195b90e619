package jpeg

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func open(t require.TestingT, data []byte) *picture.Stream {
	h, err := Codec{}.Open(picture.NewSource(bytes.NewReader(data), "", nil))
	require.NoError(t, err)
	s, err := h.Stream()
	require.NoError(t, err)
	return s
}

// ramps gives each component a slope of its own. They come through interpolation unchanged.
func ramps(c int, x, y float64) byte {
	return byte([]float64{70 + 2*x + y, 100 + y, 150 - x, 20 + 4*y}[c] + 0.5)
}

func rampFile(size image.Point, sampling ...image.Point) []byte {
	return recipe{size: size, sampling: sampling, ids: "1234", sample: ramps}.file()
}

func TestBandsEqualTheWholePicture(t *testing.T) {
	one, two, size := image.Pt(1, 1), image.Pt(2, 2), image.Pt(37, 53)
	for _, data := range [][]byte{
		testFile(t, "baseline"), testFile(t, "progressive-restarts"),
		rampFile(size, one), rampFile(size, image.Pt(1, 4), one, one), rampFile(size, two, one, one, two),
	} {
		want, _ := mustDecode(t, data)
		for _, height := range []int{1, 7, 16, 40} {
			got := picture.NewLike(want, want.Bounds())
			require.NoError(t, open(t, data).EachBand(height, func(band image.Image) error {
				picture.Copy(got, band)
				return nil
			}))
			require.Equal(t, want, got)
		}
	}
}

func TestReducedSamplesLieAtTheCentresOfTheirPixels(t *testing.T) {
	one, size := image.Pt(1, 1), image.Pt(61, 43)
	for _, luma := range []image.Point{one, {2, 2}, {2, 1}, {1, 2}} {
		for _, factor := range []int{2, 4, 8} {
			p, err := open(t, rampFile(size, luma, one, one)).Reduced(factor, false).ReadAll()
			require.NoError(t, err)
			m := p.Image.(*image.YCbCr)
			require.Equal(t, image.YCbCrSubsampleRatio444, m.SubsampleRatio)
			require.Equal(t, cover(size, image.Pt(factor, factor)), m.Rect.Max)
			for c, plane := range [][]byte{m.Y, m.Cb, m.Cr} {
				bias := 0.0
				for i, sample := range plane {
					x, y := (float64(i%m.YStride)+0.5)*float64(factor), (float64(i/m.YStride)+0.5)*float64(factor)
					require.InDelta(t, ramps(c, x, y), sample, 1, "%v, 1/%d, component %d", luma, factor, c)
					bias += (float64(sample) - float64(ramps(c, x, y))) / float64(len(plane))
				}
				assert.InDelta(t, 0, bias, 0.6, "%v, 1/%d, component %d", luma, factor, c)
			}
		}
	}
	assert.Nil(t, open(t, rampFile(size, image.Pt(4, 1), one, one)).Reduced)
}

func TestReducedChromaMayStaySubsampled(t *testing.T) {
	one, size := image.Pt(1, 1), image.Pt(61, 43)
	for _, factor := range []int{2, 4} {
		file := rampFile(size, image.Pt(2, 2), one, one)
		p, err := open(t, file).Reduced(factor, true).ReadAll()
		require.NoError(t, err)
		smaller, err := open(t, file).Reduced(2*factor, false).ReadAll()
		require.NoError(t, err)
		require.Equal(t, image.YCbCrSubsampleRatio420, p.Image.(*image.YCbCr).SubsampleRatio)
		assert.Equal(t, smaller.Image.(*image.YCbCr).Cb, p.Image.(*image.YCbCr).Cb)
	}
}

func TestReducedProgressiveEqualsBaseline(t *testing.T) {
	for _, factor := range []int{2, 4, 8} {
		want, err := open(t, testFile(t, "baseline")).Reduced(factor, false).ReadAll()
		require.NoError(t, err)
		got, err := open(t, testFile(t, "progressive")).Reduced(factor, false).ReadAll()
		require.NoError(t, err)
		assert.Equal(t, want.Image, got.Image)
	}
}

func TestReadRowInterpolatesAndInterleaves(t *testing.T) {
	one, two, size := image.Pt(1, 1), image.Pt(2, 2), image.Pt(41, 37)
	for _, sampling := range [][]image.Point{{one}, {two, one, one}, {two, one, one, two}} {
		for _, asStored := range []bool{false, true} {
			d, err := NewDecoder(bytes.NewReader(rampFile(size, sampling...)))
			require.NoError(t, err)
			d.NoColorTransform = asStored
			assert.Zero(t, d.Memory())
			n := d.Components()
			row := make([]byte, n*size.X)
			for y := range size.Y {
				require.NoError(t, d.ReadRow(row))
				for x := range size.X {
					var want [4]byte
					for c := range want {
						want[c] = ramps(c, float64(x)+0.5, float64(y)+0.5)
					}
					if n == 3 && !asStored {
						want[0], want[1], want[2] = color.YCbCrToRGB(want[0], want[1], want[2])
					}
					require.InDeltaSlice(t, want[:n], row[n*x:][:n], 3)
				}
			}
			assert.ErrorIs(t, d.ReadRow(row), io.EOF)
		}
	}
}
