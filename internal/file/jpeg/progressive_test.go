package jpeg

import (
	"bytes"
	"image"
	stdjpeg "image/jpeg"
	"image/png"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func requireSameAsProgressive(t require.TestingT, m image.Image, opts Options) {
	baseline := encode(t, m, opts)
	scans, err := toProgressive(baseline, opts.Canceled)
	require.NoError(t, err)
	e, err := newEncoder(nil, picture.StreamOf(&picture.Picture{Image: m}), opts)
	require.NoError(t, err)
	progressive := append(e.startFile(markerSOF2), scans...)

	want, _ := mustDecode(t, baseline)
	got, d := mustDecode(t, progressive)
	require.Empty(t, d.Warnings)
	require.True(t, d.complete())
	require.Equal(t, want, got)
	if m.Bounds().Dx() < 1000 {
		standard, err := stdjpeg.Decode(bytes.NewReader(progressive))
		require.NoError(t, err)
		require.LessOrEqual(t, distance(standard, got), 1)
	}
}

func TestProgressiveCodingKeepsEveryCoefficient(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 70).Draw(t, "width"), rapid.IntRange(1, 70).Draw(t, "height"))
		ratio := image.YCbCrSubsampleRatio(rapid.IntRange(0, len(pixel.Subsampling)-1).Draw(t, "ratio"))
		planes := noise(size, ratio, rapid.Uint64().Draw(t, "seed"))
		var m image.Image = planes
		if rapid.Bool().Draw(t, "grey") {
			m = &image.Gray{Pix: planes.Y, Stride: planes.YStride, Rect: planes.Rect}
		}
		requireSameAsProgressive(t, m, Options{Quality: rapid.OneOf(rapid.Just(100), rapid.IntRange(1, 100)).Draw(t, "quality")})
	})
}

func TestProgressiveRunsOfBlocksHaveALimit(t *testing.T) {
	// The stripes have large coefficients in each block, whose correction bits wait for the end of a run.
	for _, contrast := range []int{0, 200} {
		m := image.NewGray(image.Rect(0, 0, 1600, 1400))
		for i := range m.Pix {
			m.Pix[i] = byte(i / 4 % 2 * contrast)
		}
		requireSameAsProgressive(t, m, Options{Quality: 50})
	}
}

func TestACopyOfAProgressiveFileIsProgressiveWhereThatIsSmaller(t *testing.T) {
	data, err := os.ReadFile("../../../testdata/coffee.png")
	require.NoError(t, err)
	m, err := png.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	source := Metadata{JPEG: &picture.JPEGCoding{Steps: [2]stepTable{standardSteps(0, 90), standardSteps(1, 90)}, Progressive: true}}
	progressive := func(m image.Image, opts Options) bool {
		_, d := mustDecode(t, encodeWith(t, m, source, opts))
		return d.Metadata.JPEG.Progressive
	}
	require.True(t, progressive(m, Options{PixelRatio: 1}))
	require.False(t, progressive(onePixel, Options{PixelRatio: 1}))
	require.False(t, progressive(m, Options{PixelRatio: 0.5}))
	require.False(t, progressive(m, Options{PixelRatio: 1, Quality: 90}))
}
