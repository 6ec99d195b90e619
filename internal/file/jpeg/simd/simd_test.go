package simd

import (
	"bytes"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// basis is the definition of the transform, from section A.3.3 of ITU-T T.81.
func basis(place int, x, y float64) float64 {
	wave := func(u int, x float64) float64 {
		if u == 0 {
			return math.Sqrt(0.125)
		}
		return math.Cos(x*float64(u)*math.Pi/8) / 2
	}
	return wave(place%8, x) * wave(place/8, y)
}

func randomBytes(random *rand.Rand, n int, from ...byte) []byte {
	data := make([]byte, n)
	for i := range data {
		if data[i] = byte(random.Uint32()); len(from) > 0 {
			data[i] = from[random.IntN(len(from))]
		}
	}
	return data
}

// transformed returns a group's coefficients, as the decoder holds them.
func transformed(samples []byte, steps *[64]uint16, bias float32) (*Quantized, []int16) {
	var g Quantized
	Best().Forward(&g, samples, 64, NewQuantizer(steps, bias))
	narrow := make([]int16, GroupSize)
	for i, c := range g.Coefficients {
		narrow[i] = int16(c)
	}
	return &g, narrow
}

func uniformSteps(step uint16) *[64]uint16 {
	var steps [64]uint16
	for i := range steps {
		steps[i] = step
	}
	return &steps
}

func inverse(groups []int16, steps *[64]uint16, side int) (sample func(block, x, y int) byte) {
	const stride = 64 + RowSlack
	dst := make([]byte, 8*stride)
	Best().Inverse(dst, stride, groups, NewDequantizer(steps, side))
	return func(block, x, y int) byte { return dst[y*stride+block*side+x] }
}

func TestTransformsRoundTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round, from := range [][]byte{nil, nil, {0, 255}, {0, 255}} {
		samples, bias := randomBytes(random, GroupSize, from...), 0.2*float64(round%2)
		var steps [64]uint16
		for i := range steps {
			steps[i] = 1 + uint16(random.IntN(1<<random.IntN(9)))
		}
		g, groups := transformed(samples, &steps, float32(bias))
		decoded := inverse(groups, &steps, 8)
		for block := range GroupBlocks {
			for k, place := range Zigzag {
				x, y, coefficient, sample := int(place%8), int(place/8), 0.0, 128.0
				for i := range 64 {
					coefficient += (float64(samples[i/8*64+8*block+i%8]) - 128) * basis(int(place), float64(i%8)+0.5, float64(i/8)+0.5)
					sample += float64(groups[i*GroupBlocks+block]) * float64(steps[i]) * basis(i, float64(x)+0.5, float64(y)+0.5)
				}
				if coefficient /= float64(steps[place]); k > 0 {
					coefficient -= math.Copysign(bias, coefficient)
				}
				got := groups[int(place)*GroupBlocks+block]
				require.InDelta(t, coefficient, got, 0.501)
				require.Equal(t, got != 0, g.Nonzero(block)>>k&1 == 1)
				require.InDelta(t, min(max(sample, 0), 255), decoded(block, x, y), 0.501)
			}
		}
	}
}

func TestReducedBlocksAreTheirLowFrequencies(t *testing.T) {
	steps := uniformSteps(1)
	_, groups := transformed(randomBytes(rand.New(rand.NewPCG(2, 2)), GroupSize, 70, 128, 180), steps, 0)
	for _, side := range []int{1, 2, 4} {
		decoded, n := inverse(groups, steps, side), float64(8/side)
		for i := range GroupBlocks * side * side {
			block, x, y, want := i/(side*side), i%side, i/side%side, 128.0
			for j := range side * side {
				place := j/side*8 + j%side
				want += float64(groups[place*GroupBlocks+block]) * basis(place, (float64(x)+0.5)*n, (float64(y)+0.5)*n)
			}
			require.InDelta(t, want, decoded(block, x, y), 0.501, "side %d", side)
		}
	}
}

func TestReducedBlocksThatWouldClipAreMeans(t *testing.T) {
	// Each block is white, with a black dot.
	samples, steps := bytes.Repeat([]byte{255}, GroupSize), uniformSteps(1)
	for block := range GroupBlocks {
		for i := range 4 {
			samples[(block%2+i/2)*64+8*block+block/2%2+i%2] = 0
		}
	}
	_, groups := transformed(samples, steps, 0)
	for _, side := range []int{2, 4} {
		decoded, n := inverse(groups, steps, side), 8/side
		for block := range GroupBlocks {
			sum := 0.0
			for i := range side * side {
				sum += float64(decoded(block, i%side, i/side))
			}
			assert.InDelta(t, 255*60.0/64, sum*float64(n*n)/64, 0.75, "side %d, block %d", side, block)
		}
	}
}

func TestColorsAgreeWithTheStandardLibrary(t *testing.T) {
	const n = 1001
	random := rand.New(rand.NewPCG(3, 3))
	for _, from := range [][]byte{nil, {0, 255}} {
		rgba, back := randomBytes(random, 4*n, from...), make([]byte, 4*n)
		var planes, halves [3][]byte
		for c := range planes {
			planes[c], halves[c] = make([]byte, n), make([]byte, n/2+1)
			Best().FromRGBA(planes[c], rgba, c)
		}
		Best().HalveChroma(halves[1], halves[2], rgba, rgba)
		Best().ToRGBA(back, planes[0], planes[1], planes[2], planes[1])
		for x := range n {
			y, cb, cr := color.RGBToYCbCr(rgba[4*x], rgba[4*x+1], rgba[4*x+2])
			require.InDeltaSlice(t, []byte{y, cb, cr}, []byte{planes[0][x], planes[1][x], planes[2][x]}, 1)
			r, g, b := color.YCbCrToRGB(planes[0][x], planes[1][x], planes[2][x])
			require.InDeltaSlice(t, []byte{r, g, b, planes[1][x]}, back[4*x:][:4], 1)
			for c := 1; c < 3; c++ {
				require.InDelta(t, (float64(planes[c][x&^1])+float64(planes[c][min(x|1, n-1)]))/2, halves[c][x/2], 1)
			}
		}
	}
}

// compareWithPortable runs every routine on Best and in Go. Each run gets a place function, through which its buffers pass.
func compareWithPortable(t *testing.T, newPlace func() func([]byte) []byte) {
	for seed := range uint64(60) {
		run := func(s *Set) (results []any) {
			random, place := rand.New(rand.NewPCG(seed, 4)), newPlace()
			buffer := func(n int) []byte { return place(randomBytes(random, n, [][]byte{nil, {0, 255}}[seed%2]...)) }
			// The last magnitudes are those of a damaged file.
			groups, magnitude := make([]int16, (1+seed%3)*GroupSize), 2<<(seed%16)
			for i := range groups {
				groups[i] = int16(random.IntN(magnitude) - magnitude/2)
			}
			steps := uniformSteps([]uint16{1, 3, 17, 255, 65535}[seed%5])
			for _, side := range []int{2, 4, 8} {
				width := len(groups) / 64 * side
				dst := buffer(side * (width + RowSlack))
				s.Inverse(dst, width+RowSlack, groups, NewDequantizer(steps, side))
				for y := range side {
					results = append(results, bytes.Clone(dst[y*(width+RowSlack):][:width]))
				}
			}
			var g Quantized
			s.Forward(&g, buffer(7*70+64), 70, NewQuantizer(steps, 0.1*float32(seed%3)))

			n := 32*int(seed%5) + int(seed%3)
			luma, cb, cr, rgba := buffer(n), buffer((n+1)/2), buffer((n+1)/2), buffer(4*n)
			s.FromRGBA(luma, rgba, int(seed/3%3))
			s.HalveChroma(cb, cr, rgba, buffer(4*n))
			s.ToRGBA(rgba, luma, buffer(n), buffer(n), buffer(n))
			return append(results, g, bytes.Clone(luma), bytes.Clone(cb), bytes.Clone(cr), bytes.Clone(rgba))
		}
		require.Equal(t, run(&portable), run(Best()), "seed %d", seed)
	}
}

func TestSameBytesAsGo(t *testing.T) {
	compareWithPortable(t, func() func([]byte) []byte { return bytes.Clone })
}
