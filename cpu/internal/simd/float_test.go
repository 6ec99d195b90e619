package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

func TestDecodingByTableEqualsTheCurve(t *testing.T) {
	src := make([]byte, 0, 4<<16)
	for i := range 1 << 16 {
		src = append(src, byte(i), byte(i+85), byte(i+170), byte(i>>8))
	}
	for _, conversion := range []Conversion{
		NewConversion(1, plan.Transfer, Decode), NewConversion(4, plan.Transfer, Decode),
		NewConversion(4, plan.Transfer|plan.Multiply, Decode),
	} {
		want, got := make([]float32, len(src)), make([]float32, len(src))
		bytesToFloatsGo(want, src, 0, &conversion)
		portable.BytesToFloats(got, src, 0, &conversion)
		require.True(t, slices.Equal(want, got), "%+v", conversion)
	}
}

func TestByteCurveKeepsItsErrorBound(t *testing.T) {
	for level, linear := range approximatedBytes {
		require.InDelta(t, decodedBytes[level], linear, ByteCurveError/12.92/255, level)
		require.InDelta(t, level, (float64(srgbLevel(linear*srgbScale, &srgbCubics))-31.5)/64, 0.04)
	}
}

// The rows lie in one image, at any alignment, and the gaps between them must stay as they are.
func TestStreamingStoresTheSameBytes(t *testing.T) {
	for _, set := range Available() {
		for seed := range uint64(600) {
			run := func(stream bool) []byte {
				a := generator{rand.New(rand.NewPCG(seed, 2)), slices.Clone[[]byte]}
				dstBytes, clampToAlpha, n := 2+2*a.IntN(2), a.IntN(2) == 0, 1+a.IntN(1200)
				if clampToAlpha {
					n = (n + 3) &^ 3
				}
				alignment := max(1<<a.IntN(7), dstBytes/4*4)
				stride := (n*dstBytes/alignment + 1 + a.IntN(3)) * alignment
				image := Scratch[byte](nil, 4*stride)
				var b Batch[float32, float32]
				for y := range 3 {
					for _, source := range rows(a, 1+a.IntN(5), n, anyFloat) {
						b.Add(source, anyFloat(a))
					}
					b.End(image[alignment+y*stride:][:n*dstBytes])
				}
				switch {
				case dstBytes == 2:
					set.SumToWords(&b, clampToAlpha, stream)
				case stream:
					set.StreamFloats(&b)
				default:
					set.SumFloats(&b)
				}
				return image
			}
			require.Equal(t, run(false), run(true), "%s, seed %d", set.Name, seed)
		}
	}
}
