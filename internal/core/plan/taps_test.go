package plan

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/core/pixel"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

var separable = []gpuresize.Method{
	gpuresize.Patch(1), gpuresize.Patch(3), gpuresize.Spline(), gpuresize.Keys(-0.75), gpuresize.Mitchell(1, 0),
	gpuresize.Lanczos(1), gpuresize.Lanczos(8), gpuresize.Bilinear(), gpuresize.Area(), gpuresize.Nearest(),
	gpuresize.Kernel(0.3, func(t float64) float64 { return 0.3 - t }),
	gpuresize.Kernel(1.2, func(t float64) float64 { return 1.2 - t }),
}

func mustGeometry(t require.TestingT, dst, src image.Point, opts *gpuresize.Options) Geometry {
	g, err := NewGeometry(dst, src, opts, false)
	require.NoError(t, err)
	return g
}

// drawAxis draws an axis along x, and the options that gave it. Crops are in eighths, so that ties are exact.
func drawAxis(t *rapid.T, m gpuresize.Method) (Axis, *gpuresize.Options) {
	size, count := rapid.IntRange(1, 60).Draw(t, "size"), rapid.IntRange(1, 60).Draw(t, "count")
	extent := 8*size - rapid.IntRange(0, 8*size-8).Draw(t, "cut")
	start := rapid.IntRange(0, 8*size-extent).Draw(t, "start")
	opts := &gpuresize.Options{
		Method:      m,
		Edge:        gpuresize.Edge(rapid.IntRange(0, 5).Draw(t, "edge")),
		Grid:        gpuresize.Grid(rapid.IntRange(0, 1).Draw(t, "grid")),
		Crop:        gpuresize.Crop{X: float64(start) / 8, Width: float64(extent) / 8, Height: 1},
		NoAntialias: rapid.Bool().Draw(t, "aliased"),
	}
	if opts.Validate() != nil {
		opts.Edge = gpuresize.EdgeExtrapolate
	}
	return mustGeometry(t, image.Pt(count, 1), image.Pt(size, 1), opts).X, opts
}

// uneven returns a row with no symmetry that could hide a misplaced weight.
func uneven(size int) reference.Plane {
	return reference.NewPlane(size, 1, func(x, _ int) float64 { return math.Sin(float64(1 + x*x)) })
}

func apply(taps *Taps, row []float64) []float64 {
	out := make([]float64, len(taps.First))
	for i, first := range taps.First {
		for k, w := range taps.Of(i) {
			out[i] += float64(w) * row[Wrap(int(first)+k, len(row))]
		}
	}
	return out
}

func TestTapsMatchTheReference(t *testing.T) {
	var taps Taps // reused, as back ends do
	property.Check(t, func(t *rapid.T) {
		for _, m := range separable {
			a, opts := drawAxis(t, m)
			a.Taps(&taps)
			row := uneven(a.Size)
			require.InDeltaSlice(t, reference.Resample(row, a.Count, 1, opts).Pix, apply(&taps, row.Pix), 2e-6, "%+v", opts)
		}
	})
}

// Vector code relies on these without checking. Chroma makes positions pass the borders.
func TestTapsInvariants(t *testing.T) {
	var taps Taps
	property.Check(t, func(t *rapid.T) {
		for _, m := range separable {
			a, _ := drawAxis(t, m)
			if rapid.Bool().Draw(t, "chroma") {
				offset := float64(rapid.IntRange(-6, 3).Draw(t, "offset")) / 2
				a.Line = a.toChroma(pixel.Chroma{Count: (a.Count + 6) / 4, Factor: 4, Offset: offset})
			}
			a.Taps(&taps)
			require.Len(t, taps.First, a.Count)
			require.Len(t, taps.Weights, a.Count*taps.Width)
			require.True(t, slices.IsSorted(taps.First))
			beyond := 0
			if a.Edge == gpuresize.EdgeWrap {
				beyond = a.Size
			}
			require.GreaterOrEqual(t, int(taps.First[0]), -beyond)
			require.LessOrEqual(t, int(taps.First[a.Count-1])+taps.Width, a.Size+beyond)
			require.InDeltaSlice(t, slices.Repeat([]float64{1}, a.Count), apply(&taps, slices.Repeat([]float64{1}, a.Size)), 2e-6)
		}
	})
}

func TestCellsOverCentralDifferencesGiveTheTaps(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		a, _ := drawAxis(t, gpuresize.Patch(1))
		var whole, first, cells Taps
		a.Taps(&whole)
		a.Prefilter().Taps(&first)
		a.Patch().Cells(&cells)
		row := apply(&first, uneven(a.Size).Pix)
		var nodes []float64
		for i := -1; i <= len(row); i++ {
			nodes = append(nodes, extended(row, i, a.Edge), (extended(row, i+1, a.Edge)-extended(row, i-1, a.Edge))/2)
		}
		require.GreaterOrEqual(t, int(slices.Min(cells.First)), 0)
		require.LessOrEqual(t, int(slices.Max(cells.First))+4, len(nodes))
		require.InDeltaSlice(t, apply(&whole, uneven(a.Size).Pix), apply(&cells, nodes), 2e-6)
	})
}

func TestCellsRepeatTheBorderOfACopiedAxis(t *testing.T) {
	var cells Taps
	Line{Size: 2, Count: 4, base: -1, stride: 1, scale: 1}.Cells(&cells)
	assert.Equal(t, []float64{5, 5, 6, 6}, apply(&cells, []float64{4, 1, 5, 1, 6, 1, 7, 1}))
}

func extended(row []float64, i int, edge gpuresize.Edge) float64 {
	f := FoldIndex(edge, i, len(row))
	return f.Sign*row[f.Index] + f.First*row[0] + f.Last*row[len(row)-1]
}

func TestFoldIndexFarFromTheRow(t *testing.T) {
	for edge, want := range map[gpuresize.Edge][]float64{
		gpuresize.EdgeReflect:     {2, 4, 4, 2, 1, 1, 2, 4, 4, 2, 1, 1, 2},
		gpuresize.EdgeMirror:      {2, 1, 2, 4, 2, 1, 2, 4, 2, 1, 2, 4, 2},
		gpuresize.EdgeClamp:       {1, 1, 1, 1, 1, 1, 2, 4, 4, 4, 4, 4, 4},
		gpuresize.EdgeWrap:        {2, 4, 1, 2, 4, 1, 2, 4, 1, 2, 4, 1, 2},
		gpuresize.EdgeExtrapolate: {-6, -5, -4, -2, 0, 1, 2, 4, 6, 7, 8, 10, 12},
		gpuresize.EdgeTrim:        {0, 0, 0, 0, 0, 1, 2, 4, 0, 0, 0, 0, 0},
	} {
		for i, w := range want {
			assert.Equal(t, w, extended([]float64{1, 2, 4}, i-5, edge), "%s at %d", edge, i-5)
		}
	}
}

func TestPositionsDoNotDrift(t *testing.T) {
	const size = 1<<24 - 1
	l := newLine(size/3, size, 0, size/3, gpuresize.GridCenters)
	assert.Equal(t, float64(size/3-1), l.Position(size-2))
	l = newLine(7, size, 0, 7, gpuresize.GridCorners)
	assert.Equal(t, []float64{0, 3, 6}, []float64{l.Position(0), l.Position(size / 2), l.Position(size - 1)})
}

// The bounds are those that the comment on the numbers of terms gives. A slope's weight in a cell is at most 1/4 in all.
func TestSplineTermsAreEnough(t *testing.T) {
	dropped := func(terms int) (sum float64) {
		for _, s := range SplineStencil(40)[terms:] {
			sum += math.Abs(s) / 4
		}
		return sum
	}
	assert.Less(t, 255*dropped(splineTerms8Bit), 0.1)
	assert.Less(t, dropped(splineTermsPrecise), 0x1p-24)
}

func TestWhichGeometriesAreSeparable(t *testing.T) {
	src := image.Pt(8, 8)
	for _, spec := range method.Named() {
		kind, opts := spec.Kind(), &gpuresize.Options{Method: gpuresize.Method(spec)}
		for dst, grows := range map[image.Point]bool{
			{9, 9}: true, {3, 9}: true, {9, 8}: true, {3, 3}: false, {8, 3}: false, src: false,
		} {
			g := mustGeometry(t, dst, src, opts)
			assert.Equal(t, grows && kind.IsPatch(), g.Interpolates(), "%s to %v", kind, dst)
			own := kind == method.Sobel || kind == method.Monotone || kind.HasNetwork() && dst == image.Pt(9, 9)
			assert.Equal(t, !grows || !own, g.Separable(), "%s to %v", kind, dst)
		}
	}
}

func TestCropMustLieInside(t *testing.T) {
	size := image.Pt(3, 3)
	mustGeometry(t, size, size, &gpuresize.Options{Crop: gpuresize.Crop{Width: math.Nextafter(3, 4), Height: 3}})
	_, err := NewGeometry(size, size, &gpuresize.Options{Crop: gpuresize.Crop{Y: 0.001, Width: 3, Height: 3}}, false)
	require.ErrorIs(t, err, gpuresize.ErrInvalidOptions)
	require.ErrorContains(t, err, "must lie inside the 3x3 image")
}
