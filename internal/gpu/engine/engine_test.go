//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package engine_test

import (
	"image"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/gpu/engine"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func started(t *testing.T, config engine.Config) *spy {
	s := newSpy(t)
	require.NoError(t, s.start(config))
	return s
}

func blank(width, height int) image.Image { return image.NewRGBA(image.Rect(0, 0, width, height)) }

func noise(width, height int, seed uint64) image.Image {
	return conformance.RGBA.Noise(image.Rect(0, 0, width, height), seed)
}

func (s *spy) requireRight(t require.TestingT, dst, src image.Image, opts *gpuresize.Options) {
	require.NoError(t, s.resize(dst, src, opts))
	require.NoError(t, conformance.Compare(dst, src, opts))
}

func TestPatchIsADerivativePassThenAPatchPass(t *testing.T) {
	s := started(t, engine.Config{})
	s.requireRight(t, blank(80, 60), noise(40, 30, 1), nil)
	require.Equal(t, []string{"central.comp", "patch.comp"}, s.files())
	derivatives, patch := s.dispatches[0], s.dispatches[1]
	assert.Equal(t, 3, derivatives.target.Layers, "fx, fy and fxy")
	assert.Equal(t, [2]int32{42, 32}, derivatives.count, "a node for each sample, and a border")
	units := [len(engine.SamplerNames)]engine.Texture{derivatives.sources[0], derivatives.target}
	assert.Equal(t, units[:], patch.sources, "f comes from the source, and the other units are empty")
	assert.Equal(t, [2]int32{80, 60}, patch.count)
}

func TestEveryMethodIsComputedByItsShaders(t *testing.T) {
	estimators := map[method.Kind]string{
		method.Patch: "central.comp", method.Sobel: "sobel.comp", method.Spline: "spline.comp", method.Monotone: "monotone.comp",
		method.Adaptive: "adaptive.comp",
	}
	methods := []gpuresize.Method{gpuresize.Kernel(1.5, func(t float64) float64 { return 1.5 - t })}
	for _, spec := range method.Named() {
		methods = append(methods, gpuresize.Method(spec))
	}
	s := started(t, engine.Config{})
	for _, m := range methods {
		t.Run(m.String(), func(t *testing.T) {
			opts := &gpuresize.Options{Method: m}
			for _, dst := range []image.Image{blank(9, 7), blank(71, 7), blank(71, 53)} {
				// With the shaders stopped, a picture can be right only if something else computed it.
				src := noise(40, 30, 1)
				s.requireRight(t, dst, noise(40, 30, 2), opts)
				s.idle = true
				require.NoError(t, s.resize(dst, src, opts))
				s.idle = false
				require.Error(t, conformance.Compare(dst, src, opts))
			}
			want := []string{"kernel.comp"}
			if kind := method.Spec(m).Kind(); kind == method.Neural {
				want = slices.Concat(networkFiles, []string{"neural.comp", "patch.comp"})
			} else if kind.IsPatch() {
				want = []string{estimators[kind], "patch.comp"}
			}
			assert.Equal(t, want, s.files())
			assert.Equal(t, 40*30, s.uploaded, "the source goes up once, at its own size")
		})
	}
}

func TestTilesJoinWithinLowLimits(t *testing.T) {
	t.Run("compute", func(t *testing.T) { testTilesJoin(t, false) })
	t.Run("fragment", func(t *testing.T) { testTilesJoin(t, true) })
}

func testTilesJoin(t *testing.T, noCompute bool) {
	s := newSpy(t)
	s.limits = engine.Limits{
		TextureSide: engine.MinSide + 3, Groups: engine.MinSide + 3, BufferBytes: engine.MinBuffer,
		NoCompute: noCompute, DrawBuffers: 8,
	}
	require.NoError(t, s.start(engine.Config{Fetches: 4000}))
	types := []conformance.Type{conformance.RGBA, conformance.Float1, conformance.YCbCr420, conformance.NRGBA64}
	edges := []gpuresize.Edge{
		gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate,
	}
	if testing.Short() {
		types, edges = types[:1], edges[3:4]
	}
	// The method neural has its own test of tiles, since its reference is slow.
	methods := slices.DeleteFunc(method.Named(), func(s method.Spec) bool { return s.Kind() == method.Neural })
	side := rapid.OneOf(rapid.IntRange(36, 130), rapid.IntRange(1, 130))
	bounds := rapid.Custom(func(t *rapid.T) image.Rectangle {
		return image.Rect(0, 0, side.Draw(t, "width"), side.Draw(t, "height"))
	})
	property.Check(t, func(t *rapid.T) {
		from := rapid.SampledFrom(types).Draw(t, "type")
		to := from
		if from == conformance.YCbCr420 {
			to = conformance.RGBA
		}
		s.requireRight(t, to.New(bounds.Draw(t, "dst")), from.Noise(bounds.Draw(t, "src"), 1), &gpuresize.Options{
			Method: gpuresize.Method(rapid.SampledFrom(methods).Draw(t, "method")),
			Edge:   rapid.SampledFrom(edges).Draw(t, "edge"),
		})
	})
	assert.LessOrEqual(t, s.peakSide, s.limits.TextureSide)
	assert.LessOrEqual(t, s.peakGroups, s.limits.Groups)
	assert.LessOrEqual(t, s.peakBuffer, s.limits.BufferBytes)
}

func TestALargeJobKeepsToTheBudget(t *testing.T) {
	s := started(t, engine.Config{Budget: engine.MinBudget})
	// The source alone is larger than the budget.
	s.requireRight(t, blank(150, 160), noise(1100, 1000, 1), &gpuresize.Options{Method: gpuresize.Keys(-0.5)})
	s.requireRight(t, blank(420, 400), noise(300, 300, 2), nil)
	assert.LessOrEqual(t, s.peakBytes, engine.MinBudget)
}

func TestDispatchesAreShort(t *testing.T) {
	const fetches = 10000
	s := started(t, engine.Config{Fetches: fetches})
	s.requireRight(t, blank(200, 150), noise(100, 75, 1), nil)
	for _, d := range s.dispatches {
		require.LessOrEqual(t, int(d.count[0]*d.count[1]), fetches/3, "no pass reads under three texels an output")
	}
	assert.Greater(t, s.flushes, 200*150*3/fetches)
}

func TestARepeatedJobMakesNothingNew(t *testing.T) {
	s := started(t, engine.Config{})
	s.requireRight(t, blank(80, 20), noise(40, 30, 1), nil)
	programs, buffers, textures := maps.Clone(s.programs), maps.Clone(s.buffers), maps.Clone(s.textures)
	s.requireRight(t, blank(80, 20), noise(40, 30, 2), nil)
	assert.Equal(t, programs, s.programs)
	assert.Equal(t, buffers, s.buffers)
	assert.Equal(t, textures, s.textures)
}

func TestADriverThatSilentlyDrawsNothingIsRefused(t *testing.T) {
	s := newSpy(t)
	s.idle = true
	require.ErrorContains(t, s.start(engine.Config{}), "known-answer test failed")
}

func TestTooLittleRoomIsRefused(t *testing.T) {
	s := newSpy(t)
	require.ErrorContains(t, s.start(engine.Config{Budget: engine.MinBudget - 1}), "budget")
	s.limits.TextureSide = engine.MinSide - 1
	require.ErrorContains(t, s.start(engine.Config{}), "limits are too low")
}

func TestAFailureAtAnyStepIsReportedAndTheNextJobIsRight(t *testing.T) {
	s := started(t, engine.Config{})
	for step := 1; ; step++ {
		// Sizes that grow need new textures and tables each time.
		s.failAt = step
		err := s.resize(blank(200+30*step, 20), noise(100+30*step, 30, 1), nil)
		if s.failAt > 0 {
			require.NoError(t, err)
			require.Greater(t, step, 8)
			return
		}
		require.ErrorIs(t, err, errInjected, "step %d", step)
		s.requireRight(t, blank(31, 23), noise(20, 10, uint64(step)), nil)
	}
}
