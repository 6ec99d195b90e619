package cpu

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/plan"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// runsInFixedPoint reports whether every job of the call is planned in fixed point.
func runsInFixedPoint(t *testing.T, dst, src image.Image, opts *gpuresize.Options) bool {
	var call plan.Call
	require.NoError(t, call.Prepare(dst, src, opts))
	for i := range call.Jobs {
		planned := &task{job: &call.Jobs[i], set: simd.Best(), fixedMatrix: simd.NewFixedMatrix(&call.Jobs[i].Matrix)}
		if !planned.planFixed(new(filterCache)) {
			return false
		}
	}
	return true
}

// twoLevels returns a picture whose samples are each low or high at random, which gives the steepest slopes. RGBA is
// filled the same way, alpha included, so it needs IndependentAlpha.
func twoLevels(random *rand.Rand, kind conformance.Type, size image.Point, low, high byte) image.Image {
	m := kind.New(image.Rectangle{Max: size})
	pix := samplesOf(m)
	for i := range pix {
		pix[i] = [...]byte{low, high}[random.IntN(2)]
	}
	return m
}

func samplesOf(m image.Image) []byte {
	if gray, ok := m.(*image.Gray); ok {
		return gray.Pix
	}
	return m.(*image.RGBA).Pix
}

func TestFixedPatchesKeepTheToleranceOnBlackAndWhite(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	methods := []gpuresize.Method{
		gpuresize.Sobel(1), gpuresize.Sobel(0.01), gpuresize.Sobel(5), gpuresize.Monotone(), gpuresize.Adaptive(),
	}
	for _, m := range methods {
		for _, edge := range []gpuresize.Edge{gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap} {
			for _, kind := range []conformance.Type{conformance.Gray, conformance.RGBA} {
				from := image.Pt(1+random.IntN(90), 1+random.IntN(12))
				to := from.Mul(1 + random.IntN(3)).Add(image.Pt(1+random.IntN(9), 1+random.IntN(9)))
				src, dst := twoLevels(random, kind, from, 0, 255), kind.New(image.Rectangle{Max: to})
				opts := &gpuresize.Options{Method: m, Edge: edge, IndependentAlpha: true}
				describe := fmt.Sprintf("%v %v to %v, %+v", kind, from, to, opts)
				require.True(t, runsInFixedPoint(t, dst, src, opts), describe)
				require.NoError(t, Resize(dst, src, opts))
				assert.NoError(t, conformance.Compare(dst, src, opts), describe)
			}
		}
	}
}

func TestPatchesThatCouldOverflowRunInFloats(t *testing.T) {
	src := twoLevels(rand.New(rand.NewPCG(9, 10)), conformance.Gray, image.Pt(40, 30), 0, 255)
	for _, opts := range []*gpuresize.Options{
		{Method: gpuresize.Sobel(8)},
		{Method: gpuresize.Sobel(16)},
		{Method: gpuresize.Monotone(), Edge: gpuresize.EdgeExtrapolate},
		{Method: gpuresize.Adaptive(), Edge: gpuresize.EdgeExtrapolate},
	} {
		dst := image.NewGray(image.Rect(0, 0, 97, 71))
		assert.False(t, runsInFixedPoint(t, dst, src, opts), "%+v", opts)
		require.NoError(t, Resize(dst, src, opts))
		assert.NoError(t, conformance.Compare(dst, src, opts), "%+v", opts)
	}
}

func TestAdaptiveFromFullRangeYCbCrRunsInFixedPoint(t *testing.T) {
	random, src := rand.New(rand.NewPCG(13, 14)), image.NewYCbCr(image.Rect(0, 0, 80, 40), image.YCbCrSubsampleRatio420)
	for _, plane := range [][]byte{src.Y, src.Cb, src.Cr} {
		for i := range plane {
			plane[i] = byte(0xff * random.IntN(2))
		}
	}
	for _, limited := range []bool{false, true} {
		dst, opts := image.NewRGBA(image.Rect(0, 0, 333, 171)), &gpuresize.Options{Method: gpuresize.Adaptive(), LimitedRange: limited}
		assert.Equal(t, !limited, runsInFixedPoint(t, dst, src, opts))
		require.NoError(t, Resize(dst, src, opts))
		assert.NoError(t, conformance.Compare(dst, src, opts), "%+v", opts)
	}
}

// hermite returns the weights of the value and the slope of node 0 or 1, at a point of a cell that is cut into parts.
func hermite(node, point, parts int) [2]float64 {
	t := float64(point)/float64(parts) - float64(node)
	rest := (1 - math.Abs(t)) * (1 - math.Abs(t))
	return [2]float64{rest * (1 + 2*math.Abs(t)), rest * t}
}

// This searches for the largest sum of corrections in a quarter of a cell, which the others mirror.
func TestCorrectionsFitARow(t *testing.T) {
	worst := largest(rand.New(rand.NewPCG(1, 2)), 25, func(f *field) float64 {
		var sums [9]float64
		for corner := range 4 {
			for part, correction := range reference.Correction(f.contrast(firstNode + corner/2*fieldSide + corner%2)) {
				for i := range sums {
					sums[i] += 0xff * correction * hermite(corner%2, i%3, 4)[part%2] * hermite(corner/2, i/3, 4)[part/2]
				}
			}
		}
		return max(slices.Max(sums[:]), -slices.Min(sums[:]))
	})
	assert.Less(t, 1.25*worst, float64(math.MaxInt16>>simd.RowBits))
}

// The conformance suite checks each cell of a picture that is too narrow for the vector routines.
func TestFixedMonotoneStaysBetweenTwoLevels(t *testing.T) {
	random, opts := rand.New(rand.NewPCG(11, 12)), &gpuresize.Options{Method: gpuresize.Monotone(), IndependentAlpha: true}
	for range 40 {
		low, kind := byte(1+random.IntN(120)), pick(random, conformance.Gray, conformance.RGBA)
		high := low + byte(1+random.IntN(254-int(low)))
		src := twoLevels(random, kind, image.Pt(70, 9), low, high)
		dst := kind.New(image.Rect(0, 0, 71+random.IntN(400), 10+random.IntN(50)))
		require.NoError(t, Resize(dst, src, opts))
		for _, v := range samplesOf(dst) {
			if v < low || v > high {
				require.Fail(t, "overshoot", "%v %v: %d is not from %d to %d", kind, dst.Bounds(), v, low, high)
			}
		}
	}
}
