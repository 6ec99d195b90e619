package conformance

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

type resizerFunc func(dst, src image.Image, opts *gpuresize.Options) error

func (f resizerFunc) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	return f(dst, src, opts)
}

// correctResize is the reference, after the product's own validation of the arguments.
func correctResize(dst, src image.Image, opts *gpuresize.Options) error {
	if err := new(plan.Call).Prepare(dst, src, opts); err != nil {
		return err
	}
	from, _ := src.(*gpuresize.FloatImage)
	_, toFloats := dst.(*gpuresize.FloatImage)
	hasNoData := opts != nil && opts.NoData != gpuresize.NoData{}
	if from == nil || !toFloats || hasNoData || !slices.ContainsFunc(from.Pix, isNaN) {
		reference.Expect(dst, src, opts).Write(dst)
		return nil
	}
	// The reference's spline has no end, so a NaN is put back only where its value would have mattered.
	low, high := reference.Expect(dst, withoutNaN(from, 0), opts), reference.Expect(dst, withoutNaN(from, 1), opts)
	for c, p := range low.Planes {
		for i, v := range p.Pix {
			if math.Abs(v-high.Planes[c].Pix[i]) > 1e-6 {
				p.Pix[i] = math.NaN()
			}
		}
	}
	low.Write(dst)
	return nil
}

func isNaN(v float32) bool { return math.IsNaN(float64(v)) }

func withoutNaN(m *gpuresize.FloatImage, instead float32) image.Image {
	clean := *m
	clean.Pix = slices.Clone(m.Pix)
	for i, v := range clean.Pix {
		if isNaN(v) {
			clean.Pix[i] = instead
		}
	}
	return &clean
}

// The reference is slow, so this is the short run. The back ends make the full one.
func TestCorrectResizerPasses(t *testing.T) {
	for _, c := range checks() {
		assert.Empty(t, c.failures(resizerFunc(correctResize), true, maxFailures), c.name)
	}
}

func TestNoiseIsSeededAndValid(t *testing.T) {
	r := image.Rect(-2, 1, 30, 20)
	for _, kind := range Sources() {
		m := kind.Noise(r, 1)
		require.Equal(t, r, m.Bounds(), kind)
		assert.Equal(t, m, kind.Noise(r, 1), kind)
		assert.NotEqual(t, m, kind.Noise(r, 2), kind)
		if s := reference.Read(m); len(s.Planes) == 4 && !s.Straight {
			for i, alpha := range s.Planes[3].Pix {
				require.LessOrEqual(t, max(s.Planes[0].Pix[i], s.Planes[1].Pix[i], s.Planes[2].Pix[i]), alpha, kind)
			}
		}
	}
}

// Each tolerance is met from both sides, in a copy with one sample changed.
func TestCompareEnforcesTheTolerances(t *testing.T) {
	for _, c := range []struct {
		kind             Type
		alpha            float64
		passing, failing float64
	}{
		{Gray, 1, 1, 2},
		{NRGBA, 1, 1, 2},
		{NRGBA, 0.2, 9, 11},
		{Gray16, 1, 2, 3},
		{RGBA64, 0.6, 2, 3},
		{Float1, 1, 0.9e-5, 1.1e-5}, // the data's range is 0.5
		{Float1, 1, 0, math.NaN()},
	} {
		src := paint(c.kind.New(box(3, 1)), func(x, _, plane int) float64 {
			if plane == 3 {
				return c.alpha
			}
			return float64(x) / 4
		})
		changed := func(by float64) error {
			got, s := c.kind.New(src.Bounds()), reference.Read(src)
			s.Planes[0].Pix[1] += by
			s.Write(got)
			return Compare(got, src, &gpuresize.Options{Method: gpuresize.Nearest()})
		}
		require.NoError(t, changed(c.passing), c)
		require.ErrorContains(t, changed(c.failing), "channel 0 at (1,0)", c)
	}
}

func TestCompareLooksBeyondTheLargestError(t *testing.T) {
	require.ErrorContains(t, Compare(grayRow(9, 8, 9), grayRow(9, 9), nil), "constant")

	src := &image.RGBA{Pix: []byte{9, 0, 0, 9, 0, 0, 0, 0}, Stride: 8, Rect: box(2, 1)}
	got := &image.RGBA{Pix: []byte{10, 0, 0, 9, 0, 0, 0, 0}, Stride: 8, Rect: box(2, 1)}
	require.ErrorContains(t, Compare(got, src, nil), "above its alpha")

	ramp := func() *image.Gray {
		return paint(Gray.New(box(100, 10)), func(x, _, _ int) float64 { return float64(x) / 255 }).(*image.Gray)
	}
	biased := ramp()
	for i := range 49 {
		biased.Pix[i]++
	}
	require.NoError(t, Compare(biased, ramp(), nil))
	biased.Pix[49]++
	require.ErrorContains(t, Compare(biased, ramp(), nil), "mean signed error of 0.050")
}
