// Package conformance is the one test suite that every back end passes. It holds a resizer to the float64 reference,
// to the outputs of other libraries, and to properties that need neither.
package conformance

import (
	"fmt"
	"image"
	"math"
	"testing"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// Run tests r, which must be safe for concurrent use, with a subtest for each check. It does less under testing.Short.
func Run(t *testing.T, r gpuresize.Resizer) {
	t.Helper()
	for _, c := range checks() {
		t.Run(c.name, func(t *testing.T) {
			for _, failure := range c.failures(r, testing.Short(), maxFailures) {
				t.Error(failure)
			}
		})
	}
}

// maxFailures ends a check early, since one fault tends to fail hundreds of cases.
const maxFailures = 5

type check struct {
	name string
	run  func(*suite)
}

func checks() []check {
	return append([]check{
		{"OtherLibraries", otherLibraries},
		{"KnownRows", knownRows},
		{"CentredDot", centredDot},
		{"Stripes", stripes},
		{"White", whiteStaysWhite},
		{"Overshoot", overshoot},
		{"AdaptiveRestraint", adaptiveRestraint},
		{"AdaptiveFades", adaptiveFades},
		{"AdaptiveAtAnyRange", adaptiveAtAnyRange},
		{"DeepRamp", deepRamp},
		{"EveryHeight", everyHeight},
		{"EveryWidth", everyWidth},
		{"WholeRatios", wholeRatios},
		{"LongLines", longLines},
		{"Photo", photo},

		{"HiddenColor", hiddenColor},
		{"AlphaRamp", alphaRamp},
		{"ColorUnderAlpha", colorUnderAlpha},
		{"PartlyOpaque", partlyOpaque},
		{"IndependentAlpha", independentAlpha},
		{"Checkerboard", checkerboard},
		{"LinearStep", linearStep},
		{"LinearLevels", linearLevels},
		{"ChromaSiting", chromaSiting},
		{"FloatRange", floatRange},
		{"NaNReach", nanReach},

		{"Constants", constants},
		{"Copies", copies},
		{"Interpolation", interpolation},
		{"Flips", flips},
		{"SplineCurvature", splineCurvature},
		{"PatchIsKeys", patchIsKeys},
		{"PatchesShrinkAsKeys", patchesShrinkAsKeys},
		{"MonotoneBound", monotoneBound},
		{"ExtrapolatedRamps", extrapolatedRamps},
		{"AdjoiningCrops", adjoiningCrops},

		{"SubImages", subImages},
		{"OddOrigins", oddOrigins},
		{"LossyDestinations", lossyDestinations},
		{"ShortPalette", shortPalette},
		{"NilOptions", nilOptions},
		{"Refusals", refusals},
		{"ManyCallers", manyCallers},
		{"CallersCode", callersCode},

		{"Geometry", everyGeometry},
		{"TypePairs", everyTypePair},
		{"Sweep", sweep},
	}, systemChecks...)
}

func (c check) failures(r gpuresize.Resizer, short bool, limit int) []string {
	s := &suite{resizer: r, short: short, limit: limit}
	c.run(s)
	return s.failures
}

// A suite is the state of one check. Once it has failed enough, it runs and reports nothing more.
type suite struct {
	resizer  gpuresize.Resizer
	short    bool
	limit    int
	failures []string
	// call describes the latest resize, which is what a failure is about.
	call string
	turn uint64
}

func (s *suite) done() bool { return len(s.failures) >= s.limit }

func (s *suite) failf(format string, args ...any) {
	if !s.done() {
		s.failures = append(s.failures, s.call+": "+fmt.Sprintf(format, args...))
	}
}

// skips drops all but about one in n cases of a short run. It picks them at random, since a fixed stride could fall in
// step with the loops around it and never reach some option.
func (s *suite) skips(n uint64) bool {
	s.turn++
	return s.done() || s.short && newRandom(s.turn).Uint64N(n) != 0
}

// resize fills dst and returns it.
func (s *suite) resize(dst, src image.Image, opts gpuresize.Options) image.Image {
	if s.done() {
		return dst
	}
	s.call = fmt.Sprintf("%s to %s, %+v", describe(src), describe(dst), opts)
	if err := s.resizer.Resize(dst, src, &opts); err != nil {
		s.failf("%v", err)
	}
	return dst
}

// matches resizes into dst, and holds the result to the reference.
func (s *suite) matches(dst, src image.Image, opts gpuresize.Options) {
	s.resize(dst, src, opts)
	if s.done() {
		return
	}
	if err := Compare(dst, src, &opts); err != nil {
		s.failf("%v", err)
	}
}

// each reports the first sample of m for which rule, given the sample's plane and level, returns a complaint.
func (s *suite) each(m image.Image, rule func(x, y, c int, v float64) string) {
	for c, p := range reference.Read(m).Planes {
		for i, v := range p.Pix {
			at := place(p, i)
			if complaint := rule(at.X, at.Y, c, v); complaint != "" {
				s.failf("channel %d at %s is %.8g; %s", c, at, v, complaint)
				return
			}
		}
	}
}

// near complains unless v is within the tolerance of want.
func near(v, want, tolerance float64) string {
	if math.Abs(v-want) <= tolerance {
		return ""
	}
	return fmt.Sprintf("want %.8g within %.3g", want, tolerance)
}

// agrees holds got to another image of the same size and type.
func (s *suite) agrees(got, want image.Image, tolerance float64) {
	planes := reference.Read(want).Planes
	s.each(got, func(x, y, c int, v float64) string { return near(v, planes[c].At(x, y), tolerance) })
}

func describe(m image.Image) string {
	detail := ""
	switch m := m.(type) {
	case *gpuresize.FloatImage:
		detail = fmt.Sprintf(" of %d channels", m.Channels)
	case *image.YCbCr:
		detail = " " + m.SubsampleRatio.String()
	case *foreign:
		detail = fmt.Sprintf(" around %T", m.Image)
	}
	return fmt.Sprintf("%T%s %v", m, detail, m.Bounds())
}

// hann is a caller's kernel with negative lobes and a support that is not whole.
var hann = gpuresize.Kernel(2.5, func(t float64) float64 {
	if t == 0 {
		return 1
	}
	return math.Sin(math.Pi*t) / (math.Pi * t) * (1 + math.Cos(math.Pi*t/2.5)) / 2
})

// namedMethods returns each method that has a name, with its defaults, so that a new one is tested unasked.
func namedMethods() []gpuresize.Method {
	var methods []gpuresize.Method
	for _, spec := range method.Named() {
		methods = append(methods, gpuresize.Method(spec))
	}
	return methods
}

func allMethods() []gpuresize.Method {
	return append(namedMethods(), gpuresize.Patch(2), gpuresize.Sobel(1.5), gpuresize.Keys(-0.75),
		gpuresize.Mitchell(1, 0), gpuresize.Lanczos(5), hann)
}

func isPatch(m gpuresize.Method) bool { return method.Spec(m).Kind().IsPatch() }

// smoothsAcross reports whether a slope along one axis depends on neighbours along the other.
func smoothsAcross(m gpuresize.Method) bool { return method.Spec(m).Kind() == method.Sobel }

// edgesOf returns the edges that go with the method.
func edgesOf(m gpuresize.Method) []gpuresize.Edge {
	edges := []gpuresize.Edge{
		gpuresize.EdgeReflect, gpuresize.EdgeMirror, gpuresize.EdgeClamp, gpuresize.EdgeWrap, gpuresize.EdgeExtrapolate,
	}
	if isPatch(m) {
		return edges
	}
	return append(edges, gpuresize.EdgeTrim)
}
