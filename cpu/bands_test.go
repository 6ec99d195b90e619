package cpu

import (
	"context"
	"errors"
	"image"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/banded"
	"github.com/gpuresize/gpuresize/internal/testkit/bandtest"
)

func TestBandsGiveTheBytesOfTheWholePicture(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for i := range 1200 {
		limit, rows := image.Pt(40, 150), 12
		if i%100 == 0 {
			limit, rows = image.Pt(6, 30000), 900 // enough taps to be surveyed in several ranges
		}
		bandtest.Random(random, limit).Check(t, New(Config{}), random, rows)
	}
}

func TestALongKernelTakesItsSourceAFewRowsAtATime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cases := bandtest.LongKernelCases(random, 100)
	cases[0].Options.IsolateCrop = false
	for i, c := range cases {
		assert.LessOrEqual(t, c.Check(t, New(Config{}), random, 4), 2*accumulatedRows, i)
	}
}

// resizeBlankInBands resizes a black picture that is never in memory, and calls each after every band.
func resizeBlankInBands(
	ctx context.Context, r gpuresize.Resizer, to, from image.Point, opts *gpuresize.Options, each func(),
) error {
	rows := func(width, n int) *image.Gray { return image.NewGray(image.Rect(0, 0, width, n)) }
	bands, err := banded.New(r, banded.Picture{Sample: rows(to.X, 1), Height: to.Y},
		banded.Picture{Sample: rows(from.X, 1), Height: from.Y}, opts)
	if err != nil {
		return err
	}
	band, window := rows(to.X, bands.BandRows), rows(from.X, bands.WindowRows)
	source := func(first, end int) (image.Image, error) {
		window.Rect.Min.Y, window.Rect.Max.Y = first, end
		return window, nil
	}
	for top := 0; top < to.Y && err == nil; top += bands.BandRows {
		band.Rect.Min.Y, band.Rect.Max.Y = top, min(top+bands.BandRows, to.Y)
		err = bands.Resize(ctx, band, source)
		each()
	}
	return err
}

func TestTenTimesTheHeightTakesNoMoreMemory(t *testing.T) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // a pool keeps its contents through one collection
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, c := range []struct {
		to, from image.Point
		method   gpuresize.Method
	}{
		{image.Pt(40, 3000), image.Pt(400, 9000), gpuresize.Method{}},
		{image.Pt(400, 9000), image.Pt(40, 4000), gpuresize.Monotone()},
		{image.Pt(8, 4), image.Pt(3000, 5000), gpuresize.Method{}},
	} {
		peak := func(times int) (most int64) {
			before := live()
			require.NoError(t, resizeBlankInBands(t.Context(), New(Config{}), image.Pt(c.to.X, c.to.Y*times),
				image.Pt(c.from.X, c.from.Y*times), &gpuresize.Options{Method: c.method}, func() { most = max(most, live()-before) }))
			return most
		}
		assert.Less(t, peak(10), peak(1)+500_000, "%+v", c)
	}
}

func TestBandsBuildTheHorizontalFilterOnce(t *testing.T) {
	const width = 1 << 16
	var weights atomic.Int64
	triangle := gpuresize.Kernel(1, func(distance float64) float64 {
		weights.Add(1)
		return 1 - distance
	})
	r, bands, opts := New(Config{}), 0, &gpuresize.Options{Method: triangle}
	require.NoError(t, resizeBlankInBands(t.Context(), r, image.Pt(width, 200), image.Pt(9, 9), opts, func() {
		bands++
		r.filters.entries, r.filters.bytes = nil, 0 // as other calls might evict it
	}))
	require.Greater(t, bands, 3)
	assert.InEpsilon(t, 2*width, weights.Load(), 0.1)
}

func TestWhatCannotBeDoneInBands(t *testing.T) {
	size, wrap := image.Pt(4, 4), &gpuresize.Options{Edge: gpuresize.EdgeWrap}
	type wrapper struct{ *Resizer }
	require.ErrorIs(t, resizeBlankInBands(t.Context(), wrapper{New(Config{})}, size, size, nil, nil), banded.ErrUnsupported)
	require.ErrorIs(t, resizeBlankInBands(t.Context(), New(Config{}), size, size, wrap, nil), banded.ErrUnsupported)
	require.ErrorIs(t, resizeBlankInBands(t.Context(), New(Config{}), image.Pt(4, 0), size, nil, nil), gpuresize.ErrInvalidSize)
}

func TestBandsReturnTheErrorOfTheirSource(t *testing.T) {
	m, failure := image.NewGray(image.Rect(0, 0, 4, 4)), errors.New("truncated")
	bands, err := banded.New(New(Config{}), banded.Picture{Sample: m, Height: 4}, banded.Picture{Sample: m, Height: 9}, nil)
	require.NoError(t, err)
	assert.Equal(t, failure, bands.Resize(t.Context(), m, func(int, int) (image.Image, error) { return nil, failure }))
}
