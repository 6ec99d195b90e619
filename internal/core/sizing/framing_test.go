package sizing

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func drawSize(t *rapid.T, name string) image.Point {
	side := rapid.IntRange(1, 3000)
	return image.Pt(side.Draw(t, name+" width"), side.Draw(t, name+" height"))
}

func TestContainAndPadAgreeWithLetterbox(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		source, box := drawSize(t, "source"), drawSize(t, "box")
		r := gpuresize.Size{Width: box.X, Height: box.Y, Fit: gpuresize.FitContain, NoEnlarge: rapid.Bool().Draw(t, "no enlarge")}
		contained, err := Resolve(r, source, &gpuresize.Options{}, roomy)
		require.NoError(t, err)
		r.Fit = gpuresize.FitPad
		padded, err := Resolve(r, source, &gpuresize.Options{}, roomy)
		require.NoError(t, err)

		want := gpuresize.Letterbox(image.Rectangle{Max: box}, source)
		if r.NoEnlarge && source.X <= box.X && source.Y <= box.Y {
			want = image.Rectangle{Max: source}.Add(box.Sub(source).Div(2))
		}
		require.Equal(t, Output{box, want, contained.Crop}, padded)
		require.Equal(t, want.Size(), contained.Size)
	})
}

func TestTheLimitCountsTheBars(t *testing.T) {
	_, err := Resolve(gpuresize.Size{Width: 10, Height: 100, Fit: gpuresize.FitPad}, image.Pt(100, 50), &gpuresize.Options{}, 999)
	require.ErrorContains(t, err, "the output of 10x100 is over the limit")
}

func TestResolveVideo(t *testing.T) {
	hd, dvd, odd := image.Pt(1920, 1080), image.Pt(720, 480), image.Pt(101, 51)
	for _, c := range []struct {
		source  image.Point
		request gpuresize.Size
		picture image.Rectangle
	}{
		{hd, gpuresize.Size{Height: 480}, image.Rect(0, 0, 854, 480)},
		{hd, gpuresize.Size{Height: 481}, image.Rect(0, 0, 856, 481)},
		{hd, gpuresize.Size{Scale: 0.33}, image.Rect(0, 0, 634, 356)},
		{hd, gpuresize.Size{Width: 501, Height: 501}, image.Rect(0, 0, 501, 501)},
		{hd, gpuresize.Size{Width: 501, Height: 501, Fit: gpuresize.FitContain}, image.Rect(0, 0, 500, 282)},
		{hd, gpuresize.Size{Width: 640, Height: 482, Fit: gpuresize.FitPad}, image.Rect(0, 60, 640, 420)},
		{odd, gpuresize.Size{Scale: 1}, image.Rect(0, 0, 101, 51)},
		{odd, gpuresize.Size{Width: 500, NoEnlarge: true}, image.Rect(0, 0, 101, 51)},
		{dvd, gpuresize.Size{Height: 240}, image.Rect(0, 0, 360, 240)},
		{dvd, gpuresize.Size{Width: 1920, Height: 1200, Fit: gpuresize.FitContain}, image.Rect(0, 0, 1920, 1080)},
		{dvd, gpuresize.Size{Width: 1920, Height: 1200, Fit: gpuresize.FitContain, NoEnlarge: true}, image.Rect(0, 0, 720, 480)},
		{dvd, gpuresize.Size{Width: 1920, Height: 1200, Fit: gpuresize.FitPad}, image.Rect(0, 60, 1920, 1140)},
		{dvd, gpuresize.Size{Width: 192, Height: 108, Fit: gpuresize.FitCover}, image.Rect(0, 0, 192, 108)},
	} {
		s := Sampling{Aspect: 1, Step: image.Pt(2, 2)}
		if c.source == dvd {
			s.Aspect = 32.0 / 27
		}
		out, err := ResolveVideo(c.request, c.source, s, &gpuresize.Options{}, roomy)
		require.NoError(t, err)
		assert.Equal(t, c.picture, out.Picture, "%+v of %v", c.request, c.source)
		assert.InDelta(t, c.source.X*c.source.Y, out.Crop.Width*out.Crop.Height, 1e-6, "nothing is cropped")
	}
}

func TestEveryVideoRequestKeepsItsPromises(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		source, box := drawSize(t, "source"), drawSize(t, "box")
		s := Sampling{
			Aspect: rapid.SampledFrom([]float64{1, 8.0 / 9, 32.0 / 27, 2}).Draw(t, "aspect"),
			Step:   rapid.SampledFrom([]image.Point{{1, 1}, {2, 1}, {2, 2}, {4, 1}}).Draw(t, "step"),
		}
		requests := []gpuresize.Size{{Scale: float64(box.X) / 1000}, {Width: box.X}, {Height: box.Y}}
		for fit := range gpuresize.FitPad + 1 {
			requests = append(requests, gpuresize.Size{Width: box.X, Height: box.Y, Fit: fit})
		}
		noEnlarge := rapid.Bool().Draw(t, "no enlarge")
		for _, r := range requests {
			r.NoEnlarge = noEnlarge
			out, err := ResolveVideo(r, source, s, &gpuresize.Options{}, math.MaxInt64)
			if err != nil {
				require.ErrorContains(t, err, "over the limit")
				continue
			}
			require.True(t, !out.Picture.Empty() && out.Picture.In(image.Rectangle{Max: out.Size}), "%+v: %+v", r, out)
			check := func(start, side, outer, source, asked, step int) {
				given := side == asked && r.Fit != gpuresize.FitContain
				cramped := asked > 0 && asked < step || noEnlarge && source < step
				require.True(t, side%step == 0 || side == source || given || cramped, "%+v: %+v", r, out)
				require.True(t, (asked == 0 || outer <= asked) && (!noEnlarge || side <= source), "%+v: %+v", r, out)
				require.Zero(t, start%step)
				require.InDelta(t, float64(outer-side)/2, start, float64(step))
			}
			size := out.Picture.Size()
			check(out.Picture.Min.X, size.X, out.Size.X, source.X, r.Width, s.Step.X)
			check(out.Picture.Min.Y, size.Y, out.Size.Y, source.Y, r.Height, s.Step.Y)

			shape := out.Crop.Width * s.Aspect / out.Crop.Height
			switch {
			case r.Fit == gpuresize.FitCover:
				require.InEpsilon(t, shape, float64(size.X)/float64(size.Y), 1e-12)
			case r.Fit == gpuresize.FitPad, r.Fit == gpuresize.FitContain && !noEnlarge:
				// The pixels are square, to within a step on each side.
				require.InDelta(t, shape*float64(size.Y), size.X, float64(s.Step.X)+shape*float64(s.Step.Y), "%+v: %+v", r, out)
			}
		}
	})
}

func TestIsolate(t *testing.T) {
	window, inside := Isolate(image.Pt(100, 50), crop(10.5, 20, 4, 1))
	assert.Equal(t, image.Rect(10, 20, 15, 21), window)
	assert.Equal(t, crop(0.5, 0, 4, 1), inside)

	window, inside = Isolate(image.Pt(100, 50), crop(10-1e-12, 20+1e-12, 4, 1))
	assert.Equal(t, image.Rect(10, 20, 14, 21), window)
	assert.Equal(t, crop(0, 0, 4, 1), inside)
}
