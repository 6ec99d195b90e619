package webp

import (
	"bufio"
	"bytes"
	"image"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/file/webp/lossless"
	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
)

// withGroups returns a headless bitstream whose entropy image names the last of so many groups, and which ends there.
func withGroups(groups int) (data []byte) {
	count := 0
	put := func(value, width int) {
		for i := range width {
			if count%8 == 0 {
				data = append(data, 0)
			}
			data[count/8] |= byte(value >> i & 1 << (count % 8))
			count++
		}
	}
	put(0b0_000_1_0_0, 7) // no transform, no cache, an entropy image of the smallest blocks, and no cache for that
	for _, symbol := range []int{(groups - 1) & 255, (groups - 1) >> 8, 0, 0, 0} {
		put(symbol<<3|0b101, 11) // a code of one symbol
	}
	return data
}

func TestTooManyGroupsAreRefused(t *testing.T) {
	lossy, _, err := Options{Quality: 50}.encodeImage(animationtest.Scene(1, 1))
	require.NoError(t, err)
	for groups, refused := range map[int]bool{freeGroups: false, freeGroups + 1: true, 2600: true} {
		for _, body := range []buffers{
			newChunk("VP8L", []byte("\x2f\x00\x00\x00\x00"), withGroups(groups)),
			append(newChunk("ALPH", []byte{1}, withGroups(groups)), lossy...),
		} {
			var data bytes.Buffer
			require.NoError(t, Options{}.write(&data, image.Pt(1, 1), hasAlpha, body))
			_, err := open(t, data.Bytes()).still.decode()
			if refused {
				require.ErrorIs(t, err, picture.ErrLimit)
			} else {
				require.ErrorContains(t, err, "not valid")
			}
		}
	}
}

// The encoder has a group for each 512 rows of a narrow picture.
func TestGroupsAreFoundBehindEveryTransform(t *testing.T) {
	for want, m := range map[int]*image.NRGBA{
		1: animationtest.Scene(40, 30), 2: animationtest.Scene(70, 600),
		3: randomRuns(30, 1100, 40, 1), 5: randomRuns(600, 2100, 3, 50),
	} {
		s := groupScanner{in: bufio.NewReader(bytes.NewReader(bytes.Join(lossless.Encode(t.Context(), m, 2), nil)[5:]))}
		assert.Equal(t, want, s.countGroups(m.Rect.Size()))
		assert.NoError(t, s.err)
	}
}
