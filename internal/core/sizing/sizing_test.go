package sizing

import (
	"fmt"
	"image"
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
)

const roomy = 500_000_000

func crop(x, y, width, height float64) gpuresize.Crop {
	return gpuresize.Crop{X: x, Y: y, Width: width, Height: height}
}

func TestResolve(t *testing.T) {
	whole := crop(0, 0, 100, 50)
	for _, c := range []struct {
		request  gpuresize.Size
		crop     gpuresize.Crop
		size     image.Point
		wantCrop gpuresize.Crop
	}{
		{gpuresize.Size{}, whole, image.Pt(200, 100), whole},
		{gpuresize.Size{Scale: 1.5}, whole, image.Pt(150, 75), whole},
		{gpuresize.Size{Scale: 1.15}, whole, image.Pt(115, 58), whole}, // 57.5, which float64 makes 57.49999999999999
		{gpuresize.Size{Scale: 1e-9}, whole, image.Pt(1, 1), whole},
		{gpuresize.Size{Width: 33}, whole, image.Pt(33, 17), whole},
		{gpuresize.Size{Height: 10, Fit: gpuresize.FitCover}, whole, image.Pt(20, 10), whole},
		{gpuresize.Size{Width: 30, Height: 30}, whole, image.Pt(30, 30), whole},
		{gpuresize.Size{Width: 30, Height: 30, Fit: gpuresize.FitContain}, whole, image.Pt(30, 15), whole},
		{gpuresize.Size{Width: 40, Height: 40, Fit: gpuresize.FitCover}, whole, image.Pt(40, 40), crop(25, 0, 50, 50)},
		{gpuresize.Size{Width: 40, Height: 10, Fit: gpuresize.FitCover}, whole, image.Pt(40, 10), crop(0, 12.5, 100, 25)},
		{gpuresize.Size{Width: 41, Height: 50, Fit: gpuresize.FitCover}, whole, image.Pt(41, 50), crop(29, 0, 41, 50)},
		{gpuresize.Size{NoEnlarge: true}, whole, image.Pt(100, 50), whole},
		{gpuresize.Size{Width: 400, NoEnlarge: true}, whole, image.Pt(100, 50), whole},
		{gpuresize.Size{Width: 400, Height: 20, NoEnlarge: true}, whole, image.Pt(100, 20), whole},
		{gpuresize.Size{Width: 400, Height: 400, Fit: gpuresize.FitContain, NoEnlarge: true}, whole, image.Pt(100, 50), whole},
		{gpuresize.Size{Width: 80, Height: 80, Fit: gpuresize.FitCover, NoEnlarge: true}, whole, image.Pt(50, 50), crop(25, 0, 50, 50)},
		{gpuresize.Size{}, crop(1, 2, 10.25, 20), image.Pt(21, 40), crop(1, 2, 10.25, 20)},
		{gpuresize.Size{NoEnlarge: true}, crop(1, 2, 10.75, 20), image.Pt(10, 20), crop(1, 2, 10.75, 20)},
		{gpuresize.Size{Width: 8, Height: 8, Fit: gpuresize.FitCover}, crop(1, 2, 10, 20), image.Pt(8, 8), crop(1, 7, 10, 10)},
	} {
		got, err := Resolve(c.request, image.Pt(100, 50), &gpuresize.Options{Crop: c.crop}, roomy)
		require.NoError(t, err)
		assert.Equal(t, c.size, got.Size, "%+v of %v", c.request, c.crop)
		assert.Equal(t, c.wantCrop, got.Crop, "%+v of %v", c.request, c.crop)
	}
}

func TestResolveRefusals(t *testing.T) {
	refusal := func(r gpuresize.Size, c gpuresize.Crop, maxPixels int64) error {
		_, err := Resolve(r, image.Pt(100, 50), &gpuresize.Options{Crop: c}, maxPixels)
		return err
	}
	none := gpuresize.Crop{}
	require.NoError(t, refusal(gpuresize.Size{}, none, 20000))
	require.EqualError(t, refusal(gpuresize.Size{}, none, 19999),
		"the output of 200x100 is over the limit of 19999 pixels; raise it with --max-pixels")
	require.ErrorContains(t, refusal(gpuresize.Size{Scale: 1e308}, none, roomy), "16777216 pixels a side")
	require.ErrorContains(t, refusal(gpuresize.Size{Width: 1 << 25, Height: 1}, none, roomy), "16777216 pixels a side")
	require.ErrorContains(t, refusal(gpuresize.Size{Scale: 1e4}, none, math.MaxInt64), "1000000x500000 is over the limit")
	covered := gpuresize.Size{Width: 5, Height: 5, Fit: gpuresize.FitCover}
	require.ErrorContains(t, refusal(covered, crop(1, 0, 100, 10), roomy), "inside the 100x50")
	require.ErrorContains(t, Check(image.Pt(60000, 60000), roomy), "60000x60000 is over the limit of 500 million")
}

func TestEveryRequestKeepsItsPromises(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := rapid.IntRange(1, 3000)
		source := image.Pt(side.Draw(t, "source width"), side.Draw(t, "source height"))
		r := gpuresize.Size{
			Width: side.Draw(t, "width"), Height: side.Draw(t, "height"),
			Fit: gpuresize.Fit(rapid.IntRange(0, 2).Draw(t, "fit")), NoEnlarge: rapid.Bool().Draw(t, "no enlarge"),
		}
		opts := gpuresize.Options{Grid: gpuresize.Grid(rapid.IntRange(0, 1).Draw(t, "grid"))}
		out, err := Resolve(r, source, &opts, roomy)
		require.NoError(t, err)
		require.False(t, out.HasBars())
		size, c := out.Size, out.Crop

		opts.Crop = c
		require.NoError(t, opts.Validate())
		require.LessOrEqual(t, c.X+c.Width, float64(source.X))
		require.LessOrEqual(t, c.Y+c.Height, float64(source.Y))
		require.True(t, size.X >= 1 && size.Y >= 1 && size.X <= r.Width && size.Y <= r.Height, "size %v", size)
		switch {
		case r.NoEnlarge:
			require.True(t, size.X <= source.X && size.Y <= source.Y, "size %v", size)
		case r.Fit == gpuresize.FitContain:
			require.True(t, size.X == r.Width || size.Y == r.Height, "size %v", size)
		default:
			require.Equal(t, image.Pt(r.Width, r.Height), size)
		}
		if r.Fit == gpuresize.FitCover && opts.Grid == gpuresize.GridCenters {
			require.InEpsilon(t, float64(size.X)/float64(size.Y), c.Width/c.Height, 1e-12)
		}
	})
}

func TestParseScale(t *testing.T) {
	for text, want := range map[string]float64{"2": 2, "1.5": 1.5, "1,5": 1.5, "150%": 1.5, "12,5 %": 0.125, ".5": 0.5, "1e1": 10} {
		got, err := ParseScale(text)
		require.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "0", "-1", "nan", "inf", "two", "%", "1,5,0", "0x2p0", "1_0", "1e999", "1e-999"} {
		_, err := ParseScale(text)
		assert.ErrorContains(t, err, "such as 2, 1.5 or 150%", text)
	}
}

func TestParseSize(t *testing.T) {
	for text, want := range map[string]image.Point{"30x20": {30, 20}, "30X20": {30, 20}, "010x": {10, 0}, "x7": {0, 7}} {
		width, height, err := ParseSize(text)
		require.NoError(t, err)
		assert.Equal(t, want, image.Pt(width, height), text)
	}
	for _, text := range []string{"", "x", "30", "0x20", "30x-1", "1x2x3", "1.5x2", "99999999999x1"} {
		_, _, err := ParseSize(text)
		assert.ErrorContains(t, err, "WIDTHxHEIGHT", text)
	}
}

func TestParseCrop(t *testing.T) {
	got, err := ParseCrop("0, 2.5,30,4e1")
	require.NoError(t, err)
	assert.Equal(t, crop(0, 2.5, 30, 40), got)
	for _, text := range []string{"", "1,2,3", "1,2,3,4,5", "0,0,0,0", "-1,0,1,1", "0,0,nan,1"} {
		_, err := ParseCrop(text)
		assert.ErrorContains(t, err, "X,Y,W,H", text)
	}
}

func TestParseFit(t *testing.T) {
	var fit gpuresize.Fit
	require.NoError(t, fit.UnmarshalText([]byte("Cover")))
	assert.Equal(t, gpuresize.FitCover, fit)
	require.ErrorContains(t, fit.UnmarshalText([]byte("fill")), "stretch, contain, cover")
}

// FuzzText holds whatever a parser accepts to reading the same when printed, and to a usable size.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"150%", "1,5", "30X20", "x7", "1,2.5,30,4e1", "0,0,1e-320,1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, opts := gpuresize.Size{Fit: gpuresize.FitCover}, gpuresize.Options{}
		var err error
		if r.Scale, err = ParseScale(text); err == nil {
			again, err := ParseScale(strconv.FormatFloat(r.Scale, 'g', -1, 64))
			require.NoError(t, err)
			require.Equal(t, r.Scale, again)
		}
		if opts.Crop, err = ParseCrop(text); err == nil {
			c := opts.Crop
			again, err := ParseCrop(fmt.Sprintf("%g,%g,%g,%g", c.X, c.Y, c.Width, c.Height))
			require.NoError(t, err)
			require.Equal(t, c, again)
			r.Height = 9
		} else {
			r.Width, r.Height, _ = ParseSize(text)
		}
		if out, err := Resolve(r, image.Pt(100, 50), &opts, roomy); err == nil {
			require.NoError(t, Check(out.Size, roomy))
		}
	})
}
