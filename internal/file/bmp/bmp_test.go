package bmp

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	xbmp "golang.org/x/image/bmp"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

// A file describes a bitmap. Its masks start where Windows has them, whether or not the header reaches so far.
type file struct {
	headerSize, width, height, bits, compression int32
	masks                                        []uint32
	palette, pixels                              string
}

func (f file) bytes() []byte {
	h, _ := binary.Append(nil, le, []int32{f.headerSize, f.width, f.height, 1 | f.bits<<16, f.compression, 0, 0, 0, 0, 0})
	if f.headerSize == coreSize {
		h, _ = binary.Append(nil, le, []int32{coreSize, f.width | f.height<<16, 1 | f.bits<<16})
	}
	h, _ = binary.Append(h, le, f.masks)
	h = append(h, make([]byte, v5Size)...)[:max(int(f.headerSize), min(len(f.masks), 1)*len(h))]
	start := le.AppendUint32([]byte("BM\x00\x00\x00\x00junk"), uint32(fileHeaderSize+len(h)+len(f.palette)))
	return slices.Concat(start, h, []byte(f.palette), []byte(f.pixels))
}

func decode(data []byte) (image.Image, *Decoder, error) {
	d, err := NewDecoder(bytes.NewReader(data))
	if err != nil {
		return nil, nil, err
	}
	m, err := d.Decode()
	return m, d, err
}

const grays = "\x0a\x0a\x0a\x00\x14\x14\x14\x00\x1e\x1e\x1e\x00"

func gray(width int, pix ...byte) image.Image {
	return &image.Gray{Pix: pix, Stride: width, Rect: image.Rect(0, 0, width, len(pix)/width)}
}

func rgba(pix ...byte) *image.RGBA {
	return &image.RGBA{Pix: pix, Stride: len(pix), Rect: image.Rect(0, 0, len(pix)/4, 1)}
}

var (
	bgra     = []uint32{0xff0000, 0xff00, 0xff, 0xff000000}
	variants = map[string]struct {
		file file
		want image.Image
	}{
		"1 bit":                     {file{40, 2, 2, 1, uncompressed, nil, grays[:8], "\x80...\x40..."}, gray(2, 10, 20, 20, 10)},
		"top-down":                  {file{40, 2, -2, 1, uncompressed, nil, grays[:8], "\x80...\x40..."}, gray(2, 20, 10, 10, 20)},
		"2 bits, past the palette":  {file{40, 4, 1, 2, uncompressed, nil, grays, "\x1b..."}, gray(4, 10, 20, 30, 0)},
		"4 bits, short OS/2 header": {file{16, 3, 1, 4, uncompressed, nil, grays, "\x21\x00.."}, gray(3, 30, 20, 10)},
		"core header":               {file{12, 1, 1, 8, uncompressed, nil, "\x00\x00\x00\x01\x02\x03", "\x01..."}, rgba(3, 2, 1, 255)},
		"555": {
			file{40, 2, 1, 16, uncompressed, nil, "", "\x00\xfc\x01\x02"}, rgba(255, 0, 0, 255, 0, 132, 8, 255),
		},
		"565": {
			file{40, 1, 1, 16, bitFields, []uint32{0xf800, 0x7e0, 0x1f}, "", "\xe0\x07.."}, rgba(0, 255, 0, 255),
		},
		"4444": {
			file{40, 1, 1, 16, alphaBitFields, []uint32{0xf00, 0xf0, 0xf, 0xf000}, "", "\x23\x41.."},
			(*image.NRGBA)(rgba(17, 34, 51, 68)),
		},
		"24 bits and a palette": {file{108, 1, 1, 24, uncompressed, nil, grays, "\x01\x02\x03."}, rgba(3, 2, 1, 255)},
		"32 bits, one unused":   {file{40, 1, 1, 32, uncompressed, nil, "", "\x01\x02\x03\x04"}, rgba(3, 2, 1, 255)},
		"alpha":                 {file{56, 1, 1, 32, bitFields, bgra, "", "\x01\x02\x03\x04"}, (*image.NRGBA)(rgba(3, 2, 1, 4))},
		"empty alpha":           {file{124, 1, 1, 32, bitFields, bgra, "", "\x01\x02\x03\x00"}, rgba(3, 2, 1, 255)},
		"10 bits a channel": {
			file{52, 1, 1, 32, bitFields, []uint32{0x3ff00000, 0xffc00, 0x3ff}, "", "\x01\x00\xf0\x3f"},
			&image.RGBA64{Pix: []byte{255, 255, 0, 0, 0, 64, 255, 255}, Stride: 8, Rect: image.Rect(0, 0, 1, 1)},
		},
		"RLE8, a run past the edge and a jump": {
			file{40, 4, 3, 8, rle8, nil, grays, "\x00\x03\x01\x02\x01.\x05\x02\x00\x00\x00\x02\x02\x01\x01\x01\x00\x01"},
			gray(4, 10, 10, 20, 10, 10, 10, 10, 10, 20, 30, 20, 30),
		},
		"RLE4 with no end mark": {
			file{40, 8, 1, 4, rle4, nil, grays, "\x00\x05\x12\x01\x20.\x03\x12"}, gray(8, 20, 30, 10, 20, 30, 20, 30, 20),
		},
	}
)

func TestVariants(t *testing.T) {
	for name, v := range variants {
		data := v.file.bytes()
		got, _, err := decode(data)
		require.NoError(t, err, name)
		if m, ok := got.(*image.Paletted); ok {
			p := &picture.Picture{}
			p.Image, p.Layout.Color = describePalette(m)
			p, err = picture.StreamOf(p).Expand().ReadAll()
			require.NoError(t, err)
			got = p.Image
		}
		assert.Equal(t, v.want, got, name)
		for n := range data {
			_, _, err := decode(data[:n])
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, "%s cut to %d bytes", name, n)
		}
	}
}

func TestUndeclaredAlphaIsNotDroppedSilently(t *testing.T) {
	for pixels, want := range map[string]int{"abc\x00def\x00": 0, "abc\xffdef\xff": 0, "abc\x00def\xff": 1} {
		_, d, err := decode(file{40, 2, 1, 32, uncompressed, nil, "", pixels}.bytes())
		require.NoError(t, err)
		assert.Len(t, d.Warnings, want)
	}
}

func TestInvalidAndUnsupportedFilesAreRejected(t *testing.T) {
	for want, f := range map[string]file{
		"PNG compression cannot":   {124, 1, 1, 0, embeddedPNG, nil, "", ""},
		"JPEG compression cannot":  {124, 1, 1, 0, embeddedJPEG, nil, "", ""},
		"RLE24 compression cannot": {64, 1, 1, 24, 4, nil, "", ""},
		"64 bits a pixel cannot":   {40, 1, 1, 64, uncompressed, nil, "", ""},
		"does not go with 24 bits": {40, 1, 1, 24, rle8, nil, "", ""},
		"does not go with 0 bits":  {40, 1, 1, 0, uncompressed, nil, "", ""},
		"has a gap":                {40, 1, 1, 16, bitFields, []uint32{5, 2, 8}, "", "...."},
		"masks are empty":          {40, 1, 1, 16, bitFields, []uint32{0, 0, 0}, "", "...."},
		"no palette":               {40, 1, 1, 8, uncompressed, nil, "", "...."},
		"header of 14 bytes":       {14, 1, 1, 8, uncompressed, nil, "", ""},
	} {
		_, _, err := decode(f.bytes())
		assert.ErrorContains(t, err, want)
	}
}

func TestRoundTripWithBothDecoders(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		size := image.Pt(rapid.IntRange(1, 9).Draw(t, "width"), rapid.IntRange(1, 5).Draw(t, "height"))
		channels := rapid.SampledFrom([]int{1, 3, 4}).Draw(t, "channels")
		stride := size.X * channels
		samples := rapid.SliceOfN(rapid.ByteMin(1), stride*size.Y, stride*size.Y).Draw(t, "samples")
		metadata := rapid.SampledFrom([]Metadata{{}, {[]byte("profile"), image.Pt(2835, 11811)}}).Draw(t, "metadata")
		var out bytes.Buffer
		require.NoError(t, Encode(&out, size, channels, func(row []byte, y int) { copy(row, samples[y*stride:]) }, metadata))

		got, d, err := decode(out.Bytes())
		require.NoError(t, err)
		require.Equal(t, metadata, d.Metadata)
		other, err := xbmp.Decode(&out)
		require.NoError(t, err)
		for i := range size.X * size.Y {
			pixel := samples[i*channels:][:channels]
			want := image.NRGBA{Pix: []byte{pixel[0], pixel[1%channels], pixel[2%channels], 255}, Rect: image.Rect(0, 0, 1, 1)}
			copy(want.Pix, pixel)
			for _, m := range []image.Image{got, other} {
				require.Equal(t, want.At(0, 0), want.ColorModel().Convert(m.At(i%size.X, i/size.X)))
			}
		}
	})
}

func TestAFilePast4GiBIsRefusedBeforeAByteIsWritten(t *testing.T) {
	require.ErrorContains(t, Encode(nil, image.Pt(40000, 40000), 3, nil, Metadata{}), "limit of 4 GiB")
}

func TestABareHeaderTakesNoMemoryForPixels(t *testing.T) {
	data := file{40, 9000, 9000, 24, uncompressed, nil, "", "some pixels"}.bytes()
	alloctest.Check(t, len(data), func() int {
		h, err := Codec{}.Open(picture.NewSource(bytes.NewReader(data), "", nil))
		require.NoError(t, err)
		_, err = h.Decode()
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
		return 0
	})
}

func FuzzDecode(f *testing.F) {
	for _, v := range variants {
		f.Add(v.file.bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		alloctest.Check(t, len(data), func() int {
			d, err := NewDecoder(bytes.NewReader(data))
			if err != nil || min(d.Size.X, d.Size.Y) < 1 || max(d.Size.X, d.Size.Y) > 300 {
				return 0
			}
			if m, err := d.Decode(); err == nil {
				require.Equal(t, image.Rectangle{Max: d.Size}, m.Bounds())
			}
			return d.Size.X * d.Size.Y
		})
	})
}
