package cpu

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu/internal/simd"
	"github.com/gpuresize/gpuresize/internal/core/adaptive"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

const (
	fieldSide = 2*adaptive.Radius + 2
	firstNode = adaptive.Radius*fieldSide + adaptive.Radius
)

// A field is the 8-bit pixels that the four nodes of one cell see.
type field [fieldSide * fieldSide]byte

// contrast returns how the neighbours of the node at an index differ from it.
func (f *field) contrast(node int) func(dx, dy int) float64 {
	return func(dx, dy int) float64 { return (float64(f[node+dy*fieldSide+dx]) - float64(f[node])) / 0xff }
}

// largest climbs from random black and white fields, and returns the highest score. It mostly inverts a pixel, and
// sometimes makes one grey.
func largest(random *rand.Rand, starts int, score func(*field) float64) (overall float64) {
	for range starts {
		var f field
		for i := range f {
			f[i] = byte(0xff * random.IntN(2))
		}
		best := score(&f)
		for range 10 * len(f) {
			before, p := f, &f[random.IntN(len(f))]
			if *p = ^byte(int8(*p) >> 7); random.IntN(4) == 0 {
				*p = byte(random.Uint32())
			}
			if now := score(&f); now >= best {
				best = now
			} else {
				f = before
			}
		}
		overall = max(overall, best)
	}
	return overall
}

// activationSizes returns the largest mirror image of one quad of one layer, and the sum of their activations.
func activationSizes(f *field, layer, quad int) (mirror, sum float64) {
	butterfly := func(q [4]float64) [4]float64 {
		a, b, c, d := q[0]+q[1], q[0]-q[1], q[2]+q[3], q[2]-q[3]
		return [4]float64{a + c, b + d, a - c, b - d}
	}
	var parities, next [max(adaptive.Inputs, adaptive.Filters, adaptive.Hidden)][4]float64
	contrast := f.contrast(firstNode)
	for i, o := range adaptive.Offsets {
		parities[i] = butterfly([4]float64{contrast(o.X, o.Y), contrast(-o.X, o.Y), contrast(o.X, -o.Y), contrast(-o.X, -o.Y)})
	}
	// negativeSlope makes the activations an absolute value and a ReLU. The gates have none, and are never added up.
	inputs, negativeSlope := adaptive.Inputs, [...]float64{-1, 0}
	layers := [][][4]float32{adaptive.FilterWeights[:], adaptive.HiddenWeights[:], adaptive.GateWeights[:]}
	for l, weights := range layers[:layer+1] {
		for k := range len(weights) / inputs {
			var q [4]float64
			for i, w := range weights[k*inputs:][:inputs] {
				in := &parities[i]
				q[0], q[1] = q[0]+float64(w[0])*in[0], q[1]+float64(w[1])*in[1]
				q[2], q[3] = q[2]+float64(w[2])*in[2], q[3]+float64(w[3])*in[3]
			}
			q = butterfly(q)
			size := max(slices.Max(q[:]), -slices.Min(q[:]))
			if next[k] = [4]float64{}; l < len(negativeSlope) {
				for p, v := range q {
					q[p] = max(v, negativeSlope[l]*v)
				}
				next[k] = butterfly(q)
			}
			if k == quad {
				mirror, sum = size, next[k][0]
			}
		}
		parities, inputs = next, len(weights)/inputs
	}
	return mirror, sum
}

// After training, this prints what to put in adaptiveRanges. A search with more starts finds a little more.
func TestActivationsFitTheirRanges(t *testing.T) {
	random, starts := rand.New(rand.NewPCG(1, 2)), 24
	if testing.Short() {
		starts = 4
	}
	for _, c := range []struct {
		name   string
		layer  int
		bounds []float64
		// The bound must be at least these times the largest mirror image and the sum.
		mirror, sum float64
	}{
		{"Responses", 0, adaptiveRanges.Responses, 1, 0},
		{"Magnitudes", 0, adaptiveRanges.Magnitudes, 0, 1},
		{"Hidden", 1, adaptiveRanges.Hidden, 1.25, 1.25},
		{"Gates", 2, adaptiveRanges.Gates, 1.25, 0},
	} {
		for quad := range 2 * len(c.bounds) {
			needed := largest(random, starts, func(f *field) float64 {
				mirror, sum := activationSizes(f, c.layer, quad)
				return max(c.mirror*mirror, c.sum*sum)
			})
			t.Logf("%s[%d] needs %.2f", c.name, quad/2, needed)
			assert.Less(t, needed, c.bounds[quad/2], "%s[%d]", c.name, quad/2)
			assert.Greater(t, needed, c.bounds[quad/2]/4, "%s[%d] wastes precision", c.name, quad/2)
		}
	}
}

func TestInputsAreOrderedInTransposedPairs(t *testing.T) {
	assert.ElementsMatch(t, rand.New(rand.NewPCG(1, 2)).Perm(adaptive.Inputs), inputOrder)
	for pair := range slices.Chunk(inputOrder[:], 2) {
		a, b := adaptive.Offsets[pair[0]], adaptive.Offsets[pair[1]]
		assert.True(t, a == image.Pt(b.Y, b.X) || a.X == a.Y && b.X == b.Y, "%v and %v", a, b)
	}
}

// fixedErrors returns a function that gives the error, in levels, that the fixed-point network causes at 4x4 points of
// a field's cell.
func fixedErrors() func(f *field) [16]float64 {
	offsets := []int{firstNode}
	for i := range 4 * adaptive.Inputs {
		o := neighbor(i)
		offsets = append(offsets, firstNode+o.Y*fieldSide+o.X)
	}
	var scales [4]float32
	for i, span := range adaptive.CorrectionSpans {
		scales[i] = float32(1 << 16 / span)
	}
	// hermite gives the weights of the value and the slope of node 0 or 1, at one of the points.
	newRow := func() []int16 { return make([]int16, 2*(fieldSide+2), 2*simd.NetworkNodes) }
	luma, dst := simd.Scratch[int16](nil, len(field{})), [2][]int16{newRow(), newRow()}
	var activations simd.Activations[int16]
	return func(f *field) (errors [16]float64) {
		for i, v := range f {
			luma[i] = int16(v) << simd.LumaBits
		}
		simd.Best().RunFixedNetwork(&dst, &scales, luma, nil, offsets, fixedWeights(), &activations)
		for corner := range 4 {
			node := corner/2*fieldSide + corner%2
			for part, want := range reference.Correction(f.contrast(firstNode + node)) {
				levels := 0xff * (float64(dst[part/2][2*node+part%2])/float64(scales[part]) - want)
				for i := range errors {
					errors[i] += levels * hermite(corner%2, i%4, 3)[part%2] * hermite(corner/2, i/4, 3)[part/2]
				}
			}
		}
		return errors
	}
}

// The method has one level more tolerance than "patch".
func TestFixedNetworkErrsByUnderALevel(t *testing.T) {
	const samples = 2000
	random, errorsOf := rand.New(rand.NewPCG(3, 4)), fixedErrors()
	assert.Zero(t, errorsOf((*field)(slices.Repeat([]byte{201}, len(field{})))))
	for _, levels := range []int{2, 16, 256} {
		var variance, bias float64
		for range samples {
			var f field
			for i := range f {
				f[i] = byte(random.IntN(levels))
			}
			for _, e := range errorsOf(&f) {
				variance, bias = variance+e*e/16/samples, bias+e/16/samples
			}
		}
		t.Logf("on noise of %d levels the RMS error is %.3f, and the mean %.4f", levels, math.Sqrt(variance), bias)
		assert.Less(t, math.Sqrt(variance), 0.12)
		assert.InDelta(t, 0, bias, 0.01)
	}
	worst := largest(random, 20, func(f *field) float64 {
		errors := errorsOf(f)
		return max(slices.Max(errors[:]), -slices.Min(errors[:]))
	})
	t.Log("the largest error is", worst)
	assert.Less(t, worst, 1.0)
}

// Floats make the 16-bit result. Colour above alpha can double the contrast, which fixed point cannot hold.
func TestAdaptiveKeepsItsToleranceOnExtremePixels(t *testing.T) {
	random, opts := rand.New(rand.NewPCG(5, 6)), &gpuresize.Options{Method: gpuresize.Adaptive()}
	black, white := []byte{0, 0, 0, 255}, []byte{255, 255, 255, 255}
	transparent, glowing := []byte{0, 0, 0, 0}, []byte{255, 255, 255, 0}
	for _, palette := range [][][]byte{{black, white}, {black, white, transparent}, {black, white, glowing}} {
		src := image.NewRGBA(image.Rect(0, 0, 150, 150))
		for i := 0; i < len(src.Pix); i += 4 {
			copy(src.Pix[i:], palette[random.IntN(len(palette))])
		}
		got, want := image.NewRGBA(image.Rect(0, 0, 500, 500)), image.NewRGBA64(image.Rect(0, 0, 500, 500))
		require.NoError(t, Resize(got, src, opts))
		require.NoError(t, Resize(want, src, opts))
		var worst, bias float64
		for i, v := range got.Pix {
			difference := float64(v) - float64(uint16(want.Pix[2*i])<<8|uint16(want.Pix[2*i+1]))/0x101
			worst, bias = max(worst, math.Abs(difference)), bias+difference/float64(len(got.Pix))
		}
		t.Logf("%v: the largest error is %.2f, and the mean %.4f", palette, worst, bias)
		assert.Less(t, worst, 1.5, palette)
		assert.InDelta(t, 0, bias, 0.02, palette)
	}
}
