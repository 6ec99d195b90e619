package png

import (
	"bytes"
	"errors"
	"image"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/colorspace"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestPaethMatchesTheSpecification(t *testing.T) {
	abs := func(v int) int { return max(v, -v) }
	step := 1
	if testing.Short() {
		step = 15
	}
	row, prior := make([]byte, 2), make([]byte, 2)
	for i := 0; i < 1<<24; i += step {
		left, up, upperLeft := i&0xff, i>>8&0xff, i>>16
		want := left
		for _, other := range [...]int{up, upperLeft} {
			if guess := left + up - upperLeft; abs(guess-other) < abs(guess-want) {
				want = other
			}
		}
		row[0], row[1], prior[0], prior[1] = byte(left-upperLeft), 0, byte(upperLeft), byte(up)
		unfilterPaeth(row, prior, 1)
		lanes := paethLanes(uint64(left)*pairOnes, uint64(up)*pairOnes, uint64(upperLeft)*pairOnes)
		if int(row[1]) != want || lanes != uint64(want)*pairOnes {
			t.Fatalf("left %d, up %d, corner %d: got %d and %#x, want %d", left, up, upperLeft, row[1], lanes, want)
		}
	}
}

func TestFiltersRoundTrip(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		bpp := rapid.SampledFrom([]int{1, 2, 3, 4, 6, 8}).Draw(t, "step")
		n := bpp * rapid.IntRange(1, 20).Draw(t, "width")
		row, prior, out := newPaddedRow(n), newPaddedRow(n), make([]byte, n+wordSize)
		copy(row.bytes(), rapid.SliceOfN(rapid.Byte(), n, n).Draw(t, "row"))
		copy(prior.bytes(), rapid.SliceOfN(rapid.Byte(), n, n).Draw(t, "above"))
		for filter := range byte(filterCount) {
			applyFilter(filter, out, row, prior, bpp)
			unfilter(filter, out[:n], prior.bytes(), bpp)
			require.Equal(t, row.bytes(), out[:n], "filter %d", filter)
		}
	})
}

// fourBandImage returns an image of four bands, whose strips need each of the deflate strategies.
func fourBandImage(t require.TestingT) *image.RGBA {
	m, coffee := screenshot(image.Rect(0, 0, 600, 1900)), photo(t)
	paste(m, image.Rect(0, 300, 600, 700), coffee)
	return paste(m, image.Rect(60, 1300, 600, 1700), coffee)
}

func TestThreadsDoNotChangeTheBytes(t *testing.T) {
	m, levels := fourBandImage(t), []int{0, 1, 4, 7}
	if testing.Short() {
		levels = levels[:1]
	}
	for _, level := range levels {
		want := encodeRGB(t, m, Options{Level: level, Threads: 1})
		require.True(t, bytes.Equal(m.Pix, mustDecode(t, want).Image.(*image.RGBA).Pix), "level %d", level)
		for _, threads := range []int{2, 64} {
			assert.True(t, bytes.Equal(want, encodeRGB(t, m, Options{Level: level, Threads: threads})), "%d at %d", threads, level)
		}
	}
}

func TestHigherLevelsGiveSmallerFiles(t *testing.T) {
	m := paste(screenshot(image.Rect(0, 0, 400, 200)), image.Rect(300, 100, 400, 200), photo(t))
	var sizes []int
	for _, level := range []int{1, 5, 9} {
		data := encodeRGB(t, m, Options{Level: level})
		requireMatchesStdlib(t, data, m)
		sizes = append(sizes, len(data))
	}
	assert.IsDecreasing(t, sizes)
}

func TestRowsLongerThanABand(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	m := generate(image.Rect(0, 0, bandSize/3+5, 2), func(x, _ int) [3]int { return [3]int{x, random.IntN(4), 0} })
	assert.True(t, bytes.Equal(m.Pix, mustDecode(t, encodeRGB(t, m, Options{Level: 1})).Image.(*image.RGBA).Pix))
}

type fullDisk struct{ room int }

var errFull = errors.New("no space left")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestAFailedWriteStopsTheWork(t *testing.T) {
	r := image.Rect(0, 0, 1<<16, 1<<16)
	var packed atomic.Int64
	e := NewEncoder(&fullDisk{100}, r.Max, Options{Threads: 2})
	require.ErrorIs(t, e.Write(Pixels{Rect: r, Pack: func([]byte, int) { packed.Add(1) }}), errFull)
	assert.Less(t, packed.Load(), int64(r.Dy()/100))
}

func TestCloseChecksTheFrameCount(t *testing.T) {
	m := drawing(image.Rect(0, 0, 4, 4))
	assert.ErrorContains(t, writeRGB(&bytes.Buffer{}, m, Options{Frames: 2}), "1 of its 2 frames")
}

func TestAProfileReplacesTheSRGBChunk(t *testing.T) {
	tags := colorspace.Tags{Gamma: []byte("\x00\x00\xb1\x8f"), SRGB: []byte{1}, CICP: []byte{1, 13, 0, 1}}
	m, metadata := drawing(image.Rect(0, 0, 4, 4)), Metadata{Color: tags}
	assert.Equal(t, metadata, mustDecode(t, encodeRGB(t, m, Options{Metadata: metadata})).Metadata)
	metadata.ICC, tags.SRGB = []byte("profile"), nil
	assert.Equal(t, tags, mustDecode(t, encodeRGB(t, m, Options{Metadata: metadata})).Metadata.Color)
}
