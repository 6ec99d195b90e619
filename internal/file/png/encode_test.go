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

	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func TestPaethIsTheSpecificationsForAllNeighbours(t *testing.T) {
	abs := func(v int) int { return max(v, -v) }
	step := 1
	if testing.Short() {
		step = 15
	}
	row, above := make([]byte, 2), make([]byte, 2)
	for i := 0; i < 1<<24; i += step {
		left, up, corner := i&0xff, i>>8&0xff, i>>16
		want := left
		for _, other := range [...]int{up, corner} {
			if guess := left + up - corner; abs(guess-other) < abs(guess-want) {
				want = other
			}
		}
		row[0], row[1], above[0], above[1] = byte(left-corner), 0, byte(corner), byte(up)
		unfilterPaeth(row, above, 1)
		lanes := paethLanes(uint64(left)*pairOnes, uint64(up)*pairOnes, uint64(corner)*pairOnes)
		if int(row[1]) != want || lanes != uint64(want)*pairOnes {
			t.Fatalf("left %d, up %d, corner %d: got %d and %#x, want %d", left, up, corner, row[1], lanes, want)
		}
	}
}

func TestEachFilterIsUndone(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		step := rapid.SampledFrom([]int{1, 2, 3, 4, 6, 8}).Draw(t, "step")
		n := step * rapid.IntRange(1, 20).Draw(t, "width")
		row, above, out := newPaddedRow(n), newPaddedRow(n), make([]byte, n+word)
		copy(row.bytes(), rapid.SliceOfN(rapid.Byte(), n, n).Draw(t, "row"))
		copy(above.bytes(), rapid.SliceOfN(rapid.Byte(), n, n).Draw(t, "above"))
		for filter := range byte(filters) {
			applyFilter(filter, out, row, above, step)
			unfilter(filter, out[:n], above.bytes(), step)
			require.Equal(t, row.bytes(), out[:n], "filter %d", filter)
		}
	})
}

// tall is four bands, whose strips call for each way to deflate.
func tall(t require.TestingT) *image.RGBA {
	m, coffee := screenshot(image.Rect(0, 0, 600, 1900)), photo(t)
	over(m, image.Rect(0, 300, 600, 700), coffee)
	return over(m, image.Rect(60, 1300, 600, 1700), coffee)
}

func TestThreadsDoNotChangeTheBytes(t *testing.T) {
	m, levels := tall(t), []int{0, 1, 4, 7}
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
	m := over(screenshot(image.Rect(0, 0, 400, 200)), image.Rect(300, 100, 400, 200), photo(t))
	var sizes []int
	for _, level := range []int{1, 5, 9} {
		data := encodeRGB(t, m, Options{Level: level})
		requireAsStandard(t, data, m)
		sizes = append(sizes, len(data))
	}
	assert.IsDecreasing(t, sizes)
}

func TestRowsLongerThanABand(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	m := painted(image.Rect(0, 0, bandSize/3+5, 2), func(x, _ int) [3]int { return [3]int{x, random.IntN(4), 0} })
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

func TestAnAnimationMustHaveItsCountOfFrames(t *testing.T) {
	m := drawing(image.Rect(0, 0, 4, 4))
	assert.ErrorContains(t, writeRGB(&bytes.Buffer{}, m, Options{Frames: 2}), "1 of its 2 frames")
}

func TestAProfileOustsTheSRGBChunk(t *testing.T) {
	gamma, sRGB := []byte("gAMA\x00\x00\xb1\x8f"), []byte("sRGB\x01")
	m, metadata := drawing(image.Rect(0, 0, 4, 4)), Metadata{Color: [][]byte{gamma, sRGB, []byte("cICP\x01\x0d\x00\x01")}}
	assert.Equal(t, metadata, mustDecode(t, encodeRGB(t, m, Options{Metadata: metadata})).Metadata)
	metadata = Metadata{ICC: []byte("profile"), Color: [][]byte{gamma, sRGB}}
	assert.Equal(t, [][]byte{gamma}, mustDecode(t, encodeRGB(t, m, Options{Metadata: metadata})).Metadata.Color)
}
