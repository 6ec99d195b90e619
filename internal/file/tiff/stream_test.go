package tiff

import (
	"bytes"
	"context"
	"image"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	xtiff "golang.org/x/image/tiff"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// A layout is a way to store an RGB picture whose samples come from sampleAt. Blocks as wide as the picture are strips.
type layout struct {
	size, block image.Point
	planar      bool
	compression uint32
}

func sampleAt(x, y, c int) byte { return byte(x + 3*y + 85*c) }

func (l layout) file() []byte {
	given := tags{
		tagWidth: {uint32(l.size.X)}, tagHeight: {uint32(l.size.Y)}, tagSamplesPerPixel: {3}, tagCompression: {l.compression},
		tagRowsPerStrip: {uint32(l.block.Y)},
	}
	if l.block.X != l.size.X {
		given[tagTileWidth], given[tagTileHeight] = []uint32{uint32(l.block.X)}, []uint32{uint32(l.block.Y)}
	}
	planes := [][]int{{0, 1, 2}}
	if l.planar {
		given[tagPlanar], planes = []uint32{2}, [][]int{{0}, {1}, {2}}
	}
	var blocks []string
	for _, channels := range planes {
		for top := 0; top < l.size.Y; top += l.block.Y {
			for left := 0; left < l.size.X; left += l.block.X {
				blocks = append(blocks, l.blockAt(left, top, channels))
			}
		}
	}
	return build(given, blocks...)
}

func (l layout) blockAt(left, top int, channels []int) string {
	var data []byte
	for i := range l.block.X * l.block.Y {
		for _, c := range channels {
			data = append(data, sampleAt(left+i%l.block.X, top+i/l.block.X, c))
		}
	}
	switch l.compression {
	case deflated:
		return deflate(string(data))
	case zstandard:
		return zstdFrame(string(data), 0)
	}
	return string(data)
}

// check reads a file in bands, and compares their pixels.
func (l layout) check(t require.TestingT, file []byte, height int) {
	d, err := open(file)
	require.NoError(t, err)
	s, err := d.stream()
	require.NoError(t, err)
	rows := 0
	require.NoError(t, s.EachBand(height, func(band image.Image) error {
		m := band.(*image.RGBA)
		for y := m.Rect.Min.Y; y < m.Rect.Max.Y; y, rows = y+1, rows+1 {
			for x := range l.size.X {
				if want := [4]byte{sampleAt(x, y, 0), sampleAt(x, y, 1), sampleAt(x, y, 2), 255}; want != [4]byte(m.Pix[m.PixOffset(x, y):]) {
					require.Failf(t, "a wrong pixel", "at %d,%d of %+v", x, y, l)
				}
			}
		}
		clear(m.Pix)
		return nil
	}))
	require.Equal(t, l.size.Y, rows)
}

func TestBandsOfAnyHeightCrossAnyBlocks(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		side := rapid.IntRange(1, 20)
		l := layout{
			size: image.Pt(side.Draw(t, "width"), side.Draw(t, "height")), block: image.Pt(side.Draw(t, "across"), side.Draw(t, "down")),
			planar: rapid.Bool().Draw(t, "planar"), compression: uncompressed,
		}
		if rapid.Bool().Draw(t, "strips") {
			l.block.X = l.size.X
		}
		l.check(t, l.file(), side.Draw(t, "band"))
	})
}

func TestMemoryIsFarBelowThePictures(t *testing.T) {
	size := image.Pt(500, 3000)
	for name, l := range map[string]layout{
		"strips":             {size, image.Pt(500, 100), false, deflated},
		"one strip":          {size, size, false, deflated},
		"one strip a plane":  {size, size, true, deflated},
		"tiles":              {size, image.Pt(128, 128), false, zstandard},
		"tiles of all rows":  {size, image.Pt(256, 3008), false, deflated},
		"uncompressed tiles": {size, image.Pt(256, 2000), true, uncompressed},
	} {
		file := l.file()
		assert.Less(t, alloctest.Bytes(func() { l.check(t, file, 7) }), int64(1500<<10), "%s, of 4,500 kB", name)
	}
}

func TestZstandardTakesNoMoreWindowThanItsBlock(t *testing.T) {
	data := strings.Repeat("a stripe", 1000)
	huge := []byte(zstdFrame(data, 1<<20))
	huge[5] = (27 - 10) << 3
	for _, frame := range []string{string(huge), zstdFrame(data, 0)} {
		file := build(tags{tagWidth: {80}, tagHeight: {100}, tagCompression: {zstandard}}, frame)
		assert.Less(t, alloctest.Bytes(func() {
			m, _, err := decode(file)
			require.NoError(t, err)
			assert.Equal(t, gray(80, []byte(data)...), m)
		}), int64(2<<20))
		file[len(file)-1]++
		_, _, err := decode(file)
		require.ErrorIs(t, err, zstd.ErrCRCMismatch)
	}
}

func TestReadingStopsOnceCanceled(t *testing.T) {
	// A picture whose strip is left out is read without any input.
	d, err := open(build(nil, ""))
	require.NoError(t, err)
	s, err := d.stream()
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	d.in.Context = ctx
	_, err = s.ReadAll()
	require.ErrorIs(t, err, context.Canceled)
}

// stripes returns a stream of 16-bit grey.
func stripes(size image.Point) *picture.Stream {
	s := &picture.Stream{Size: size, Read: func(band image.Image) error {
		m := band.(*image.Gray16)
		for y := range m.Rect.Dy() {
			for x := range 2 * size.X {
				m.Pix[y*m.Stride+x] = byte(x * x * (y + m.Rect.Min.Y) >> 12)
			}
		}
		return nil
	}}
	s.Image, s.Layout = new(image.Gray16), picture.Layout{Depth: picture.Depth16}
	return s
}

func TestTheFileIsTheSameWhateverTheThreadsAndTheOutput(t *testing.T) {
	size := image.Pt(1000, 600)
	var piped bytes.Buffer
	require.NoError(t, Codec{}.EncodeStream(&piped, stripes(size), picture.EncodeOptions{Threads: 1}))

	file, err := os.Create(filepath.Join(t.TempDir(), "out.tif"))
	require.NoError(t, err)
	defer file.Close()
	require.NoError(t, Codec{}.EncodeStream(file, stripes(size), picture.EncodeOptions{Threads: 3, Rewrite: file}))
	written, err := os.ReadFile(file.Name())
	require.NoError(t, err)
	assert.True(t, bytes.Equal(piped.Bytes(), written))

	got, err := xtiff.Decode(&piped)
	require.NoError(t, err)
	want, err := stripes(size).ReadAll()
	require.NoError(t, err)
	assert.True(t, bytes.Equal(want.Image.(*image.Gray16).Pix, got.(*image.Gray16).Pix))
}

type discardAt struct{}

func (discardAt) WriteAt(p []byte, _ int64) (int, error) { return len(p), nil }

func TestWritingTakesNoMoreMemoryForMoreRows(t *testing.T) {
	allocated := func(height int) int64 {
		return alloctest.Bytes(func() {
			opts := picture.EncodeOptions{Threads: 2, Compression: 1, Rewrite: discardAt{}}
			require.NoError(t, Codec{}.EncodeStream(io.Discard, stripes(image.Pt(1000, height)), opts))
		})
	}
	assert.Less(t, allocated(5000), allocated(500)+1<<20)
}
