package jpeg

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestOptimalTableIsValidAndAsShortAsHuffmans(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var counts [256]int64
		spread := rapid.SampledFrom([]int{3, 40}).Draw(t, "spread")
		weights := []int64{0}
		for sym, exponent := range rapid.SliceOfN(rapid.IntRange(0, spread), 1, 256).Draw(t, "exponents") {
			counts[sym] = 3<<exponent + int64(sym%3)
			weights = append(weights, counts[sym])
		}
		table := optimalTable(&counts)
		require.True(t, hasRoom(table))
		require.Len(t, table, 16+len(weights)-1)
		var bits, unlimited int64
		for sym, c := range codes(table) {
			require.NotEqual(t, 1<<c.length-1, int(c.bits))
			bits += counts[sym] * int64(c.length)
		}
		for ; len(weights) > 1; weights = weights[1:] {
			slices.Sort(weights)
			weights[1] += weights[0]
			unlimited += weights[1]
		}
		// Counts so near one another need no code of over 16 bits.
		if spread == 3 {
			require.Equal(t, unlimited, bits)
		}
	})
}

func TestTablesFromTheFirstBandsServeTheRest(t *testing.T) {
	// The first bands are flat, so they have almost none of the symbols.
	m := noise(image.Pt(64, 800), image.YCbCrSubsampleRatio420, 1)
	for _, plane := range [][]byte{m.Y, m.Cb, m.Cr} {
		clear(plane[:len(plane)/2])
	}
	opts, s := Options{Quality: 100}, picture.StreamOf(&picture.Picture{Image: m})
	var early bytes.Buffer
	e, err := newEncoder(&early, s, opts)
	require.NoError(t, err)
	e.maxHeld = 1
	require.NoError(t, e.encode(s))
	whole := encode(t, m, opts)
	assert.Less(t, len(whole), early.Len())
	want, _ := mustDecode(t, whole)
	got, _ := mustDecode(t, early.Bytes())
	assert.Equal(t, want, got)
}
