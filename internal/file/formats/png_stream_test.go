package formats_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/formats"
)

// withLateEXIF returns an uncompressed PNG with so many rows of 1000 bytes, and after them EXIF with the orientation 6.
func withLateEXIF(t *testing.T, rows int) []byte {
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.NoCompression}
	require.NoError(t, encoder.Encode(&file, image.NewGray(image.Rect(0, 0, 1000, rows))))
	body := "eXIfII*\x00\x08\x00\x00\x00\x01\x00\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00\x00\x00\x00\x00"
	late := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body...)
	const endSize = 12
	return slices.Insert(file.Bytes(), file.Len()-endSize, binary.BigEndian.AppendUint32(late, crc32.ChecksumIEEE([]byte(body)))...)
}

func TestAPNGStreamStartsWithTheMetadataAfterItsPixels(t *testing.T) {
	small, large := withLateEXIF(t, 200), withLateEXIF(t, 17_000)
	for name, c := range map[string]struct {
		in          io.Reader
		orientation int
	}{
		"a file":       {bytes.NewReader(large), 6},
		"a short pipe": {iotest.DataErrReader(iotest.HalfReader(bytes.NewReader(small))), 6},
		"a long pipe":  {io.MultiReader(bytes.NewReader(large)), 0},
	} {
		file, err := formats.NewFileReader(c.in, formats.UnreadPart(c.in))
		require.NoError(t, err, name)
		s, err := file.Stream()
		require.NoError(t, err, name)
		assert.Equal(t, c.orientation, s.Metadata.Orientation, name)
		require.NoError(t, s.EachBand(77, func(image.Image) error { return nil }), name)
		if c.orientation == 0 {
			require.Len(t, file.Warnings(), 1, name)
			assert.Contains(t, file.Warnings()[0], "metadata after its pixels", name)
		} else {
			assert.Empty(t, file.Warnings(), name)
		}
	}
}
