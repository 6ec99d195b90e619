package main

import (
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/tools/internal/photo"
)

func pattern(width, height, k int) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			m.SetRGBA(x, y, color.RGBA{uint8(x*x + 9*y + k*(x%3)), uint8(5*x + x*y/2 + k*(y%4)), uint8(200 - 7*y + k*x), 255})
		}
	}
	return m
}

// NumPy gave these values, with each window's moments taken directly in two dimensions.
func TestMetricsMatchNumPy(t *testing.T) {
	a, b := luma(pattern(23, 17, 0), 2), luma(pattern(23, 17, 11), 2)
	assert.InDelta(t, 22.7196113987, psnr(a, b), 1e-9)
	assert.InDelta(t, 0.6541348439, ssim(a, b), 1e-9)
}

func TestMetricsOfFlatPlanes(t *testing.T) {
	flat := func(level float64) plane { return plane{slices.Repeat([]float64{level}, 400), 20} }
	assert.InDelta(t, 20, psnr(flat(0), flat(25.5)), 1e-9)
	assert.InDelta(t, 74.1514, psnr(flat(9), flat(9)), 1e-4, "one level in 400 samples")
	assert.InDelta(t, 0.5, ssim(flat(0), flat(2.55)), 1e-9, "c1 / (2.55² + c1)")
	assert.InDelta(t, 1, ssim(flat(9), flat(9)), 1e-9)
}

func TestSharperKernelsScoreHigher(t *testing.T) {
	m, err := photo.Load(filepath.Join("..", photo.Sample))
	require.NoError(t, err)
	scores, err := measure([]*image.RGBA{photo.Tile(m, image.Pt(200, 151))}, 3)
	require.NoError(t, err)
	byName := map[string]score{}
	for _, s := range scores {
		byName[s.method.String()] = s
	}
	assert.Zero(t, byName["patch"].gain)
	assert.Positive(t, byName["lanczos"].gain)
	assert.Negative(t, byName["bilinear"].gain)
	assert.Greater(t, byName["lanczos"].ssim, byName["nearest"].ssim)
}

func TestNeuralGainsOnEveryKindOfSource(t *testing.T) {
	m, err := photo.Load(filepath.Join("..", photo.Sample))
	require.NoError(t, err)
	for _, k := range sourceKinds {
		gains, err := k.gains([]*image.RGBA{photo.Tile(m, image.Pt(301, 200))}, 2)
		require.NoError(t, err)
		assert.Greater(t, gains[1], max(gains[0], 0), k.name)
	}
}

func TestChartPlacesPointsAndSeparatesLabels(t *testing.T) {
	var svg struct {
		Points []struct {
			X float64 `xml:"cx,attr"`
			Y float64 `xml:"cy,attr"`
		} `xml:"circle"`
		Texts []struct {
			Y     float64 `xml:"y,attr"`
			Words string  `xml:",chardata"`
		} `xml:"text"`
	}
	require.NoError(t, xml.Unmarshal(chart("a < b", []score{
		{method: gpuresize.Patch(1), time: time.Millisecond},
		{method: gpuresize.Spline(), time: time.Millisecond},
		{method: gpuresize.Lanczos(3), gain: 1, time: 10 * time.Millisecond},
		{method: gpuresize.Adaptive(), gain: 2, time: 100 * time.Millisecond},
	}), &svg))
	require.Len(t, svg.Points, 4)
	best, middle, worst := svg.Points[0], svg.Points[1], svg.Points[2]
	assert.Greater(t, best.X, worst.X)
	assert.Less(t, best.Y, worst.Y)
	assert.InDelta(t, (best.X+worst.X)/2, middle.X, 0.1, "time is on a log scale")
	assert.InDelta(t, (best.Y+worst.Y)/2, middle.Y, 0.1)
	heights := map[string]float64{}
	for _, text := range svg.Texts {
		heights[text.Words] = text.Y
	}
	assert.Contains(t, heights, "a < b")
	assert.InDelta(t, lineHeight, heights["spline"]-heights["patch"], 0.1)
}

func TestErrorsNameTheirCause(t *testing.T) {
	folder := t.TempDir()
	for name, m := range map[string]image.Image{
		"tiny.png": pattern(minSide-1, 40, 0), "blank.png": image.NewGray(image.Rect(0, 0, 40, 40)),
	} {
		file, err := os.Create(filepath.Join(folder, name))
		require.NoError(t, err)
		require.NoError(t, png.Encode(file, m))
		require.NoError(t, file.Close())
	}
	for only, cause := range map[string]string{"tiny": "tiny.png has under", "blank": "blank.png is flat", "none": "matches -only"} {
		require.ErrorContains(t, run(folder, regexp.MustCompile(only), ""), cause)
	}
	require.ErrorContains(t, run(folder, regexp.MustCompile(""), "chart.png"), "must end in .svg")
}
