package tiff

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/exif"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/alloctest"
)

type tags map[exif.Tag][]uint32

// build returns a big-endian file, of 2x1 pixels and 8 bits unless the tags say otherwise.
func build(given tags, blocks ...string) []byte {
	d := &exif.Directory{Order: binary.BigEndian}
	offsetsTag, sizesTag := tagStripOffsets, tagStripByteCounts
	if given[tagTileWidth] != nil {
		offsetsTag, sizesTag = tagTileOffsets, tagTileByteCounts
	}
	offsets, sizes := make([]uint32, len(blocks)), make([]uint32, len(blocks))
	for _, set := range []tags{{tagWidth: {2}, tagHeight: {1}, tagBitsPerSample: {8}, offsetsTag: offsets, sizesTag: sizes}, given} {
		for tag, values := range set {
			d.SetNumbers(tag, exif.Long, values...)
		}
	}
	end := uint32(len(d.Encode()))
	for i, block := range blocks {
		if block != "" {
			offsets[i], sizes[i] = end, uint32(len(block))
			end += sizes[i]
		}
	}
	d.SetNumbers(offsetsTag, exif.Long, offsets...)
	d.SetNumbers(sizesTag, exif.Long, sizes...)
	return append(d.Encode(), strings.Join(blocks, "")...)
}

func source(data []byte) *picture.Source {
	return picture.NewSource(nil, "", io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
}

func open(data []byte) (*decoder, error) { return newDecoder(source(data)) }

// decode returns the pixels and the warnings.
func decode(data []byte) (image.Image, []string, error) {
	d, err := open(data)
	if err != nil {
		return nil, nil, err
	}
	s, err := d.stream()
	if err != nil {
		return nil, nil, err
	}
	p, err := s.Expand().ReadAll()
	if err != nil {
		return nil, nil, err
	}
	return p.Image, d.in.Warnings(), nil
}

func deflate(data string) string {
	var out strings.Builder
	w := zlib.NewWriter(&out)
	_, _ = io.WriteString(w, data)
	_ = w.Close()
	return out.String()
}

// zstdFrame compresses data. With a window of 0 it is a single segment, which states its size in place of a window.
func zstdFrame(data string, window int) string {
	var out strings.Builder
	w, _ := zstd.NewWriter(&out, zstd.WithWindowSize(max(window, 1<<20)), zstd.WithSingleSegment(window == 0),
		zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithLowerEncoderMem(true))
	if window == 0 {
		return string(w.EncodeAll([]byte(data), nil))
	}
	_, _ = io.WriteString(w, data)
	_ = w.Flush()
	_ = w.Close()
	return out.String()
}

var twoByOne = image.Rect(0, 0, 2, 1)

func gray(width int, pix ...byte) image.Image {
	return &image.Gray{Pix: pix, Stride: width, Rect: image.Rect(0, 0, width, len(pix)/width)}
}

func rgba(pix ...byte) image.Image  { return &image.RGBA{Pix: pix, Stride: 8, Rect: twoByOne} }
func nrgba(pix ...byte) image.Image { return &image.NRGBA{Pix: pix, Stride: 8, Rect: twoByOne} }

var variants = map[string]struct {
	file []byte
	want image.Image
}{
	"white is zero":    {build(tags{tagBitsPerSample: {2}, tagPhotometric: {whiteIsZero}}, "\x10"), gray(2, 255, 170)},
	"lowest bit first": {build(tags{tagBitsPerSample: {1}, tagFillOrder: {2}}, "\x02"), gray(2, 0, 255)},
	"12 bits": {
		build(tags{tagBitsPerSample: {12}}, "\xff\xf0\x01"), &image.Gray16{Pix: []byte{255, 255, 0, 16}, Stride: 4, Rect: twoByOne},
	},
	"16 bits, predicted": {
		build(tags{tagBitsPerSample: {16}, tagCompression: {oldDeflated}, tagPredictor: {2}}, deflate("\x01\xff\xff\x02")),
		&image.Gray16{Pix: []byte{1, 255, 1, 1}, Stride: 4, Rect: twoByOne},
	},
	"a predictor without compression": {build(tags{tagPredictor: {2}}, "\x01\x02"), gray(2, 1, 2)},
	"a short last strip": {
		build(tags{tagWidth: {1}, tagHeight: {3}, tagRowsPerStrip: {2}}, "\x01\x02", "\x03"), gray(1, 1, 2, 3),
	},
	"tiles, one left out": {
		build(tags{tagWidth: {3}, tagHeight: {3}, tagTileWidth: {2}, tagTileHeight: {2}},
			"\x01\x02\x04\x05", "\x03.\x06.", "", "\x09."),
		gray(3, 1, 2, 3, 4, 5, 6, 0, 0, 9),
	},
	"Zstandard, predicted": {build(tags{tagCompression: {zstandard}, tagPredictor: {2}}, zstdFrame("\x01\x02", 0)), gray(2, 1, 3)},
	"planes, one dropped": {
		build(tags{tagSamplesPerPixel: {3}, tagPhotometric: {blackIsZero}, tagPlanar: {2}, tagExtraSamples: {0, straightAlpha}},
			"\x01\x02", "..", "\x03\x04"),
		nrgba(1, 1, 1, 3, 2, 2, 2, 4),
	},
	"CMYK with a profile": {
		build(tags{tagSamplesPerPixel: {4}, tagPhotometric: {separated}, TagProfile: {0}}, "\x01\x02\x03\x04\x05\x06\x07\x08"),
		&image.CMYK{Pix: []byte{1, 2, 3, 4, 5, 6, 7, 8}, Stride: 8, Rect: twoByOne},
	},
	"YCbCr": {
		build(tags{tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}, tagSubsampling: {1, 1}}, "\x7c\x56\xb6\x40\x80\x80"),
		rgba(200, 100, 50, 255, 64, 64, 64, 255),
	},
	"YCbCr in video's range, subsampled": {
		build(tags{
			tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}, tagSubsampling: {2, 1}, tagBlackAndWhite: {16, 235, 128, 240, 128, 240},
		}, "\x10\xeb\x80\x80"),
		rgba(0, 0, 0, 255, 255, 255, 255, 255),
	},
	"CIELAB's lightness alone": {build(tags{tagPhotometric: {cieLab}}, "\x80\xff"), gray(2, 119, 255)},
	"PackBits": {
		build(tags{tagWidth: {5}, tagCompression: {packBits}}, "\xfe\x07\x80\x01\x01\x02"), gray(5, 7, 7, 7, 1, 2),
	},
	"LZW": {build(tags{tagCompression: {lzwCompressed}}, "\x80\x00\x40\x50\x10"), gray(2, 1, 2)},
	"planes": {
		build(tags{tagSamplesPerPixel: {3}, tagPlanar: {2}}, "\x01\x04", "\x02\x05", "\x03\x06"), rgba(1, 2, 3, 255, 4, 5, 6, 255),
	},
	"a palette of 8-bit levels": {
		build(tags{tagBitsPerSample: {1}, tagPhotometric: {paletted}, tagColorMap: {1, 2, 3, 4, 5, 6}}, "\x80"),
		rgba(2, 4, 6, 255, 1, 3, 5, 255),
	},
	"CMYK": {
		build(tags{tagSamplesPerPixel: {4}, tagPhotometric: {separated}}, "\xff\x00\x00\x00\x00\x00\xff\x37"),
		rgba(0, 255, 255, 255, 200, 200, 0, 255),
	},
	"premultiplied grey": {
		build(tags{tagSamplesPerPixel: {2}, tagExtraSamples: {premultipliedAlpha}}, "\x11\x33\x00\x00"),
		nrgba(85, 85, 85, 51, 0, 0, 0, 0),
	},
	"alpha after another channel": {
		build(tags{tagSamplesPerPixel: {5}, tagExtraSamples: {0, straightAlpha}}, "\x01\x02\x03.\x04\x05\x06\x07.\x08"),
		nrgba(1, 2, 3, 4, 5, 6, 7, 8),
	},
	"signed": {
		build(tags{tagBitsPerSample: {16}, tagSampleFormat: {signedSamples}}, "\xff\xfe\x01\x00"),
		&gpuresize.FloatImage{Pix: []float32{-2, 256}, Stride: 2, Rect: twoByOne, Channels: 1},
	},
	"unsigned 32 bits": {
		build(tags{tagBitsPerSample: {32}}, "\x80\x00\x00\x00\xff\xff\xff\xff"),
		&gpuresize.FloatImage{Pix: []float32{0.5, 1}, Stride: 2, Rect: twoByOne, Channels: 1},
	},
	"halves with alpha": {
		build(tags{tagBitsPerSample: {16}, tagSampleFormat: {floatSamples}, tagSamplesPerPixel: {2}},
			"\xc2\x00\x38\x00\x7e\x00\x00\x00"),
		&gpuresize.FloatImage{Pix: []float32{-1.5, -1.5, -1.5, 0.5, 0, 0, 0, 0}, Stride: 8, Rect: twoByOne, Channels: 4},
	},
	"floats": {
		build(tags{tagBitsPerSample: {32}, tagSampleFormat: {floatSamples}}, "\x3f\x80\x00\x00\xc1\x20\x00\x00"),
		&gpuresize.FloatImage{Pix: []float32{1, -10}, Stride: 2, Rect: twoByOne, Channels: 1},
	},
}

func TestVariants(t *testing.T) {
	for name, v := range variants {
		got, _, err := decode(v.file)
		require.NoError(t, err, name)
		assert.Equal(t, v.want, got, name)
		for n := range len(v.file) {
			_, _, err := decode(v.file[:n])
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, "%s cut to %d bytes", name, n)
		}
	}
}

func jpegFile(width uint32) []byte { return jpegFileIn(yCbCr, width) }

func jpegFileIn(photometric, width uint32) []byte {
	var coded strings.Builder
	_ = jpeg.Encode(&coded, rgba(200, 100, 50, 255, 200, 100, 50, 255), &jpeg.Options{Quality: 100})
	return build(tags{tagWidth: {width}, tagSamplesPerPixel: {3}, tagPhotometric: {photometric}, tagCompression: {jpegCompressed}},
		coded.String())
}

func TestJPEG(t *testing.T) {
	m, _, err := decode(jpegFile(2))
	require.NoError(t, err)
	assert.InDeltaSlice(t, []byte{200, 100, 50, 255, 200, 100, 50, 255}, m.(*image.RGBA).Pix, 1)

	// The photometric interpretation overrides the JPEG's markers, so these samples are not converted from YCbCr.
	m, _, err = decode(jpegFileIn(rgb, 2))
	require.NoError(t, err)
	assert.InDeltaSlice(t, []byte{124, 86, 182, 255, 124, 86, 182, 255}, m.(*image.RGBA).Pix, 1)

	_, _, err = decode(jpegFile(3))
	require.ErrorContains(t, err, "does not fit")
}

func TestRefusals(t *testing.T) {
	for want, given := range map[string]tags{
		"LZMA compression cannot":       {tagCompression: {34925}},
		"type 999 compression cannot":   {tagCompression: {999}},
		"old-style JPEG compression":    {tagCompression: {6}, tagPhotometric: {yCbCr}},
		"4-bit signed samples cannot":   {tagBitsPerSample: {4}, tagSampleFormat: {signedSamples}},
		"64-bit integer samples cannot": {tagBitsPerSample: {64}},
		"24-bit float samples cannot":   {tagBitsPerSample: {24}, tagSampleFormat: {floatSamples}},
		"different depths":              {tagSamplesPerPixel: {3}, tagBitsPerSample: {5, 6, 5}},
		"ITU Lab colours":               {tagPhotometric: {10}},
		"CIELAB of 4 bits":              {tagPhotometric: {cieLab}, tagBitsPerSample: {4}},
		"subsampled YCbCr in planes":    {tagPhotometric: {yCbCr}, tagSamplesPerPixel: {3}, tagPlanar: {2}},
		"subsampling is impossible":     {tagPhotometric: {yCbCr}, tagSamplesPerPixel: {3}, tagSubsampling: {3, 1}},
		"inks other than CMYK":          {tagPhotometric: {separated}, tagInkSet: {2}},
		"predictor 3":                   {tagCompression: {deflated}, tagPredictor: {3}},
		"need 3 channels":               {tagPhotometric: {rgb}},
		"palette is missing":            {tagPhotometric: {paletted}},
		"lists 1 of its 2":              {tagHeight: {2}, tagRowsPerStrip: {1}},
		"impossible size":               {tagTileWidth: {0}, tagTileHeight: {16}},
		"mostly padding":                {tagHeight: {1 << 20}, tagTileWidth: {4096}, tagTileHeight: {1 << 20}},
		"ends too soon":                 {tagCompression: {packBits}},
	} {
		_, _, err := decode(build(given, "ab"))
		require.ErrorContains(t, err, want)
		require.NotErrorIs(t, err, io.ErrUnexpectedEOF, want)
	}
	damaged := build(tags{tagCompression: {deflated}}, deflate("ab"))
	damaged[len(damaged)-1]++
	_, _, err := decode(damaged)
	require.ErrorIs(t, err, zlib.ErrChecksum)
}

func TestAPreviewIsNotTakenForTheRawPhoto(t *testing.T) {
	for _, given := range []tags{
		{tagDNGVersion: {1}}, {tagPhotometric: {sensorGrid}}, {tagMake: {1}, tagSubfileType: {1}, tagSubIFDs: {8}},
	} {
		_, err := open(build(given, "ab"))
		require.ErrorContains(t, err, "camera raw")
	}
	_, err := open(build(tags{tagMake: {1}, tagSubIFDs: {8}}, "ab"))
	require.NoError(t, err, "a pyramid")
}

// withSubfiles returns a file whose picture is followed by directories that have only a type.
func withSubfiles(kinds ...uint32) []byte {
	be, file := binary.BigEndian, build(nil, "ab")
	next := 10 + 12*int(file[9])
	for _, kind := range kinds {
		be.PutUint32(file[next:], uint32(len(file)))
		file = be.AppendUint32(append(file, "\x00\x01\x00\xfe\x00\x04\x00\x00\x00\x01"...), kind)
		next, file = len(file), be.AppendUint32(file, 0)
	}
	return file
}

func TestOverviewsAreNoLoss(t *testing.T) {
	_, warnings, err := decode(withSubfiles(reducedSubfile, reducedSubfile))
	require.NoError(t, err)
	assert.Empty(t, warnings)
}

func TestWhatIsDroppedIsSaid(t *testing.T) {
	twoPages := withSubfiles(0, reducedSubfile)
	wild := bytes.Clone(twoPages)
	wild[10+12*wild[9]+2]++
	for want, file := range map[string][]byte{
		"2 pages":                  twoPages,
		"mask is dropped":          withSubfiles(maskSubfile, reducedSubfile, reducedSubfile|maskSubfile),
		"tags are damaged":         wild,
		"neither colour nor alpha": build(tags{tagSamplesPerPixel: {2}, tagExtraSamples: {0}}, "abcd"),
		"rounded to 32 bits":       build(tags{tagBitsPerSample: {64}, tagSampleFormat: {floatSamples}}, "0123456789abcdef"),
	} {
		_, warnings, err := decode(file)
		require.NoError(t, err)
		require.Len(t, warnings, 1)
		assert.Contains(t, warnings[0], want)
	}
}

func FuzzDecode(f *testing.F) {
	for _, v := range variants {
		f.Add(v.file)
	}
	for i := range faxes {
		f.Add(faxFile(i))
	}
	f.Add(jpegFile(2))
	f.Add(geoFile(f))
	f.Add(withSubfiles(0, maskSubfile))
	f.Add(build(tags{tagSamplesPerPixel: {3}, tagPhotometric: {cieLab}, tagBitsPerSample: {16}}, "0123456789ab"))
	f.Add(build(tags{tagWidth: {5}, tagHeight: {3}, tagSamplesPerPixel: {3}, tagPhotometric: {yCbCr}}, strings.Repeat("012345", 6)))
	for _, compression := range []uint32{deflated, zstandard} {
		f.Add(layout{size: image.Pt(9, 7), block: image.Pt(4, 4), planar: true, compression: compression}.file())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		d, err := open(data)
		if err != nil || min(d.size.X, d.size.Y) < 1 || int64(d.size.X)*int64(d.size.Y) > 1<<14 {
			return
		}
		// Padding may be held, up to its limit, and each block leaves the garbage of a decompressor.
		allowed := int64(8<<20 + 256*len(data) + 64*d.size.X*d.size.Y)
		if g, err := d.newGrid(); err == nil {
			held := int64(g.across*d.planes) * int64(g.rowSize) * int64(g.block.Y)
			allowed += min(3*held, 3*surplusAllowance) + int64(len(g.offsets))*(128<<10)
		}
		require.LessOrEqual(t, alloctest.Bytes(func() {
			if m, _, err := decode(data); err == nil {
				require.Equal(t, image.Rectangle{Max: d.size}, m.Bounds())
			}
		}), allowed)
	})
}
