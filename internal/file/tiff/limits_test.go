package tiff

import (
	"encoding/binary"
	"image"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

// sharing returns a file whose count tiles, of the given size, all have the same data.
func sharing(given tags, width, height uint32, count int, data string) []byte {
	given[tagTileWidth], given[tagTileHeight] = []uint32{width}, []uint32{height}
	file := build(given, append(make([]string, count-1), data)...)
	// The lists of offsets and of sizes are all zeros but for their last entry.
	for _, last := range []int{len(file) - len(data), len(data)} {
		entry := binary.BigEndian.AppendUint32(nil, uint32(last))
		copy(file[strings.Index(string(file), string(make([]byte, 4*(count-1)))+string(entry)):], slices.Repeat(entry, count))
	}
	return file
}

func TestWorkBeyondThePictureIsLimited(t *testing.T) {
	floats := tags{
		tagWidth: {1000}, tagHeight: {1000}, tagSamplesPerPixel: {64}, tagBitsPerSample: {64}, tagSampleFormat: {floatSamples},
		tagCompression: {deflated},
	}
	for want, files := range map[string][][]byte{
		"mostly padding or unused channels": {
			build(tags{tagTileWidth: {1 << 30}, tagTileHeight: {16}, tagCompression: {deflated}}, "ab"),
			build(tags{
				tagHeight: {8192}, tagTileWidth: {8192}, tagTileHeight: {8192}, tagCompression: {faxGroup4}, tagBitsPerSample: {1},
			}, "ab"),
			sharing(tags{tagWidth: {1 << 20}, tagCompression: {jpegCompressed}}, 1<<15, 64, 32, "ab"),
			build(floats, "ab"),
			sharing(tags{tagWidth: {16000}, tagCompression: {zstandard}}, 16, 1<<16, 1000, "ab"),
		},
		"strips or tiles are over the limit": {build(tags{tagHeight: {1 << 22}, tagRowsPerStrip: {1}}, "ab")},
		"repeat the same data": {
			// PackBits skips this code.
			sharing(tags{tagWidth: {2000}, tagCompression: {packBits}}, 2, 1, 1000, strings.Repeat("\x80", 1<<16)+"\x01ab"),
			sharing(tags{tagWidth: {60000}, tagCompression: {jpegCompressed}}, 2, 1, 30000, "ab"),
		},
	} {
		for i, file := range files {
			assert.Less(t, alloctest.Bytes(func() {
				_, _, err := decode(file)
				require.ErrorIs(t, err, picture.ErrLimit, "%s %d", want, i)
				require.ErrorContains(t, err, want, i)
			}), int64(4<<20))
		}
	}
}

func TestRowsBelowThePictureAreNotDecompressedWithoutEnd(t *testing.T) {
	// The wrong checksum shows whether the padding was read.
	tile := []byte(deflate(strings.Repeat("a", 1<<20)))
	tile[len(tile)-1]++
	file := func(count int) []byte {
		return sharing(tags{tagWidth: {uint32(256 * count)}, tagCompression: {deflated}}, 256, 4096, count, string(tile))
	}
	_, _, err := decode(file(2))
	require.ErrorContains(t, err, "checksum")
	m, _, err := decode(file(1000))
	require.NoError(t, err)
	assert.Equal(t, gray(256000, []byte(strings.Repeat("a", 256000))...), m)
}

func TestOnlyTheUsedRowsOfAJPEGAreDecoded(t *testing.T) {
	var tile strings.Builder
	require.NoError(t, jpeg.Encode(&tile, image.NewGray(image.Rect(0, 0, 2048, 4096)), nil))
	file := build(tags{tagTileWidth: {2048}, tagTileHeight: {4096}, tagCompression: {jpegCompressed}}, tile.String())
	assert.Less(t, alloctest.Bytes(func() {
		m, _, err := decode(file)
		require.NoError(t, err)
		assert.Equal(t, gray(2, 0, 0), m)
	}), int64(2<<20))
}
