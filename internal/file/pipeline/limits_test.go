package pipeline

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// pack returns the bytes of strings and of numbers of fixed size.
func pack(order binary.ByteOrder, parts ...any) (b []byte) {
	for _, part := range parts {
		if text, ok := part.(string); ok {
			part = []byte(text)
		}
		b, _ = binary.Append(b, order, part)
	}
	return b
}

// dottedGIF has frames of one pixel on a canvas of any size, and some bytes after its end.
func dottedGIF(width, height uint16, frames, padding int) []byte {
	const frame = ",\x00\x00\x00\x00\x01\x00\x01\x00\x00\x02\x02\x44\x01\x00"
	return pack(binary.LittleEndian, "GIF89a", width, height, "\x80\x00\x00abcdef", strings.Repeat(frame, frames), ";",
		make([]byte, padding))
}

// pngStart is a 1-bit PNG up to the start of its pixels.
func pngStart(width, height uint32, interlace byte, frames uint32) []byte {
	chunk := func(parts ...any) []byte {
		b := pack(binary.BigEndian, parts...)
		return pack(binary.BigEndian, uint32(len(b)-4), b, crc32.ChecksumIEEE(b))
	}
	data := pack(binary.BigEndian, "\x89PNG\r\n\x1a\n", chunk("IHDR", width, height, "\x01\x00\x00\x00", interlace))
	if frames > 0 {
		data = append(data, chunk("acTL", frames, uint32(0))...)
	}
	return append(data, chunk("IDAT", "x")...)
}

// flatWebP is the header of a lossless picture of the greatest size.
const flatWebP = "RIFF\x12\x00\x00\x00WEBPVP8L\x06\x00\x00\x00\x2f\xfe\xbf\xff\x0f\x00"

// flatFrames is an animated WebP of 2048x1024, whose frames have only their headers.
func flatFrames(count int) []byte {
	const size = "\xff\x07\x00\xff\x03\x00"
	frame := "ANMF\x1e\x00\x00\x00\x00\x00\x00\x00\x00\x00" + size + "\x28\x00\x00\x00VP8L\x06\x00\x00\x00\x2f\xff\xc7\xff\x00\x00"
	body := "WEBPVP8X\x0a\x00\x00\x00\x02\x00\x00\x00" + size + strings.Repeat(frame, count)
	return pack(binary.LittleEndian, "RIFF", uint32(len(body)), body)
}

// emptyRLE is a BMP that ends before its first pixel, which the format allows.
func emptyRLE(side int32) []byte {
	return pack(binary.LittleEndian, "BM", [3]uint32{2: 58}, [3]int32{40, side, side}, [2]uint16{1, 8}, [6]uint32{0: 1, 4: 1},
		"abc\x00", "\x00\x01")
}

func TestDefaultLimitsOnTheInput(t *testing.T) {
	const bomb = "decompression bomb"
	for name, c := range map[string]struct {
		file    []byte
		refusal string
	}{
		"ten seconds of 1080p":     {dottedGIF(1920, 1080, 500, 0), ""},
		"a minute, all static":     {dottedGIF(1920, 1080, 1800, 0), bomb},
		"a minute with content":    {dottedGIF(1920, 1080, 1800, 300_000), ""},
		"too much work":            {dottedGIF(1920, 1080, 10_000, 3_000_000), "in 10000 frames is over the limit of 20 billion"},
		"too many frames":          {dottedGIF(1, 1, 5000, 0), bomb},
		"many frames with content": {dottedGIF(1, 1, 5000, 400_000), ""},
		"flat WebP frames":         {flatFrames(12), bomb},
		"a few of them":            {flatFrames(10), ""},
		"too large a frame":        {dottedGIF(30_000, 30_000, 2, 0), "30000x30000 is over the limit of 500 million"},
		"a blank texture":          {dottedGIF(4096, 4096, 1, 0), ""},
		"a vast canvas":            {dottedGIF(9000, 9000, 1, 0), bomb},
		"a vast animation":         {dottedGIF(4096, 4096, 2, 0), bomb},
		"a flat WebP":              {[]byte(flatWebP), bomb},
		"a small RLE":              {emptyRLE(100), ""},
		"a vast RLE":               {emptyRLE(9000), bomb},
		"a PNG that streams":       {pngStart(11_000, 11_000, 0, 0), ""},
		"a vast PNG":               {pngStart(20_000, 20_000, 0, 0), bomb},
		"an interlaced PNG":        {pngStart(11_000, 11_000, 1, 0), bomb},
		"a PNG of one row":         {pngStart(1<<24, 1, 0, 0), bomb},
		"a vast APNG":              {pngStart(9000, 9000, 0, 2), bomb},
		"a long APNG":              {pngStart(1920, 1080, 0, 900), bomb},
	} {
		err := CheckInput(open(t, c.file), 0)
		if c.refusal == "" {
			require.NoError(t, err, name)
			continue
		}
		require.ErrorContains(t, err, c.refusal, name)
		require.ErrorContains(t, err, "--max-pixels", name)
		require.ErrorIs(t, err, picture.ErrLimit, name)
		require.NoError(t, CheckInput(open(t, c.file), 1<<40), name)
	}
}

func TestBetweenFramesIsCalledAroundEachFrame(t *testing.T) {
	calls := 0
	transcode(t, dottedGIF(4, 4, 3, 0), "webp", Options{BetweenFrames: func() { calls++ }})
	require.Equal(t, 4, calls)
}

func TestAnExplicitLimitCountsAllFrames(t *testing.T) {
	recording := dottedGIF(1920, 1080, 250, 0)
	_, err := Plan(open(t, recording), Options{})
	require.NoError(t, err, "by default, even at twice the size")
	_, err = Plan(open(t, recording), Options{MaxPixels: DefaultMaxPixels})
	require.ErrorContains(t, err, "1920x1080 in 250 frames is over the limit of 500 million")
}

func TestReadingAheadInAPipeLosesNothing(t *testing.T) {
	data := bytes.Repeat([]byte("0123456789"), 50)
	in := picture.NewSource(iotest.HalfReader(bytes.NewReader(data)), "", nil)
	start := make([]byte, 7)
	_, err := io.ReadFull(in, start)
	require.NoError(t, err)
	for _, n := range []int64{-5, 7, 300, 100, 500, 501} {
		enough, err := in.HasBytes(n)
		require.NoError(t, err)
		assert.Equal(t, n <= 500, enough, n)
	}
	rest, err := io.ReadAll(in)
	require.NoError(t, err)
	assert.Equal(t, data[len(start):], rest)
}

func TestAFixedLimitDoesNotSuggestMaxPixels(t *testing.T) {
	webp, err := formats.ParseFormat("webp")
	require.NoError(t, err)
	for size, opts := range map[image.Point]Options{
		{70_000, 70_000}: {}, {1 << 25, 100}: {}, {80_000, 80_000}: {MaxPixels: 100}, {30_000, 30_000}: {Format: webp},
	} {
		for _, file := range [][]byte{sideways(t), dottedGIF(2, 2, 3, 0)} {
			opts.Size = gpuresize.Size{Width: size.X, Height: size.Y}
			_, err := Plan(open(t, file), opts)
			require.ErrorIs(t, err, picture.ErrLimit, size)
			assert.NotContains(t, err.Error(), "--max-pixels")
		}
	}
}
