//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"image"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

var networkFiles = []string{"extend.comp", "stage.comp", "stage.comp", "stage.comp", "stage.comp", "stage.comp"}

func neural(denoise, aliasing float64) *gpuresize.Options {
	return &gpuresize.Options{Method: gpuresize.Neural(denoise, aliasing)}
}

func TestNeuralRunsItsNetworkOnlyWhereItChangesTheResult(t *testing.T) {
	s, src := started(t, engine.Config{}), noise(20, 16, 1)
	for _, c := range []struct {
		dst     image.Image
		denoise float64
		network bool
		rest    []string
	}{
		{blank(41, 23), 0, true, []string{"neural.comp", "patch.comp"}},
		{blank(20, 16), 0.5, true, []string{"neural.comp", "patch.comp"}},
		{blank(15, 12), 0.5, true, []string{"denoise.comp", "kernel.comp"}},
		{blank(41, 12), 1, true, []string{"denoise.comp", "vertical.comp", "central.comp", "patch.comp"}},
		{blank(41, 16), 0, false, []string{"central.comp", "patch.comp"}},
		{blank(15, 12), 0, false, []string{"kernel.comp"}},
	} {
		s.requireRight(t, c.dst, src, neural(c.denoise, 0.3))
		if c.network {
			c.rest = slices.Concat(networkFiles, c.rest)
		}
		assert.Equal(t, c.rest, s.files(), "%v, denoise %g", c.dst.Bounds(), c.denoise)
	}
	programs := maps.Clone(s.programs)
	s.requireRight(t, blank(41, 23), src, neural(0.8, 1))
	assert.Equal(t, programs, s.programs, "the parameters are in no program's text")
}

func TestNeuralInTilesGivesTheBitsOfOneTile(t *testing.T) {
	whole, tiled := started(t, engine.Config{}), newSpy(t)
	tiled.limits.TextureSide, tiled.limits.Groups = engine.MinSide+3, engine.MinSide+3
	require.NoError(t, tiled.start(engine.Config{Fetches: 20000}))
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 20 {
		opts := neural(float64(i%4)/3, 0.5)
		opts.Edge = gpuresize.Edge(i % 5)
		from := image.Pt(40+random.IntN(20), 1+random.IntN(45))
		to := from.Add(image.Pt(1+random.IntN(30), 1+random.IntN(30)))
		if i%4 == 3 {
			to.X = from.X * 2 / 3
		}
		if i%3 == 0 {
			from.X, from.Y, to.X, to.Y = from.Y, from.X, to.Y, to.X
		}
		src := conformance.Float4.Noise(image.Rectangle{Max: from}, uint64(i))
		want, got := conformance.Float4.New(image.Rectangle{Max: to}), conformance.Float4.New(image.Rectangle{Max: to})
		require.NoError(t, whole.resize(want, src, opts))
		require.NoError(t, tiled.resize(got, src, opts))
		require.Greater(t, len(tiled.dispatches), 2*len(whole.dispatches))
		require.True(t, assert.ObjectsAreEqual(want, got), "%v to %v, %+v", from, to, opts)
	}
	assert.LessOrEqual(t, tiled.peakSide, tiled.limits.TextureSide)
}

func TestNeuralAtFullSizeKeepsToTheBudgetInShortDispatches(t *testing.T) {
	const width, height = 1920, 1080
	dst, src := blank(2*width, 2*height), blank(width, height)
	// The margins of small tiles are computed more than once.
	for budget, mostWork := range map[int64]float64{256 << 20: 1.1, engine.MinBudget: 2} {
		s := started(t, engine.Config{Budget: budget})
		s.idle = true
		require.NoError(t, s.resize(dst, src, neural(0.5, 0)))
		assert.LessOrEqual(t, int64(s.peakBytes), budget)
		samples := 0
		for _, d := range s.dispatches {
			if count := int(d.count[0] * d.count[1]); d.file == "stage.comp" {
				samples += count
				require.Less(t, count, 1<<20, "which is 2.3 thousand million multiply-adds")
			}
		}
		assert.GreaterOrEqual(t, s.flushes, samples>>20)
		work := float64(samples) / (5 * width * height)
		t.Logf("%d MiB: %d dispatches, and %.3f times the network's work", budget>>20, len(s.dispatches), work)
		assert.Less(t, work, mostWork)
	}
}
