package imagefile_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/imagefile"
)

func noise(width, height int) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	_, _ = rand.NewChaCha8([32]byte{}).Read(m.Pix)
	for i := 3; i < len(m.Pix); i += 4 {
		m.Pix[i] = 0xff
	}
	return m
}

func encode(tb testing.TB, m image.Image, format string) []byte {
	var out bytes.Buffer
	_, err := imagefile.Encode(tb.Context(), &out, &imagefile.Picture{Image: m}, &imagefile.Options{Format: format})
	require.NoError(tb, err)
	return out.Bytes()
}

func decode(t *testing.T, data []byte) *imagefile.Picture {
	p, err := imagefile.Decode(t.Context(), bytes.NewReader(data), nil)
	require.NoError(t, err)
	return p
}

func resize(t *testing.T, data []byte, opts *imagefile.Options) ([]byte, *imagefile.Result, error) {
	var out bytes.Buffer
	result, err := imagefile.Resize(t.Context(), &out, bytes.NewReader(data), opts)
	return out.Bytes(), result, err
}

func toWidth(width int) *imagefile.Options {
	return &imagefile.Options{Size: gpuresize.Size{Width: width}}
}

func chunk(name, data string) []byte {
	b := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), name+data...)
	return binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b[4:]))
}

// sideways is a PNG stored as 3x2. After its pixels, EXIF says to turn it clockwise, and names an artist.
func sideways(tb testing.TB) []byte {
	data := encode(tb, &image.Gray{Pix: []byte{1, 2, 3, 4, 5, 6}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}, "png")
	exif := chunk("eXIf", "II*\x00\x08\x00\x00\x00\x02\x00"+"\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00"+
		"\x3b\x01\x02\x00\x04\x00\x00\x00Art\x00"+"\x00\x00\x00\x00")
	return slices.Insert(data, len(data)-len(chunk("IEND", "")), exif...)
}

// pngHeader is a PNG of 8-bit RGB, up to the start of its pixels.
func pngHeader(width, height uint32, interlace byte) []byte {
	size := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height)
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", string(append(size, 8, 2, 0, 0, interlace))), chunk("IDAT", "x"))
}

func TestResizeKeepsTheFormatAndTurnsThePictureUpright(t *testing.T) {
	out, result, err := resize(t, sideways(t), &imagefile.Options{Size: gpuresize.Size{Width: 2}})
	require.NoError(t, err)
	assert.Equal(t, &imagefile.Result{From: image.Pt(2, 3), To: image.Pt(2, 3), Format: "png", Frames: 1}, result)
	m, err := png.Decode(bytes.NewReader(out))
	require.NoError(t, err)
	assert.Equal(t, []byte{4, 1, 5, 2, 6, 3}, m.(*image.Gray).Pix)
	assert.Contains(t, string(out), "Art")

	out, result, err = resize(t, sideways(t), nil)
	require.NoError(t, err)
	assert.Equal(t, image.Pt(4, 6), result.To)
	assert.Equal(t, result.To, decode(t, out).Image.Bounds().Size())
}

func TestEveryOptionHasItsEffect(t *testing.T) {
	source := image.NewNRGBA(image.Rect(0, 0, 64, 64))
	_, _ = rand.NewChaCha8([32]byte{}).Read(source.Pix)
	files := map[string][]byte{"png": encode(t, source, "png"), "exif": sideways(t)}
	const afterHeader = 33
	files["linear"] = slices.Insert(slices.Clone(files["png"]), afterHeader, chunk("gAMA", "\x00\x01\x86\xa0")...)
	for name, c := range map[string]struct {
		file, format string
		change       func(*imagefile.Options)
	}{
		"Size":        {"png", "", func(o *imagefile.Options) { o.Size.Width++ }},
		"Resampling":  {"png", "", func(o *imagefile.Options) { o.Resampling.Linear = true }},
		"Normalize":   {"png", "", func(o *imagefile.Options) { o.Normalize = true }},
		"Format":      {"png", "", func(o *imagefile.Options) { o.Format = ".TIF" }},
		"Quality":     {"png", "jpeg", func(o *imagefile.Options) { o.Quality = 20 }},
		"Lossless":    {"png", "webp", func(o *imagefile.Options) { o.Lossless = true }},
		"Compression": {"exif", "", func(o *imagefile.Options) { o.Compression = 1 }},
		"Background":  {"png", "ppm", func(o *imagefile.Options) { o.Background = color.Black }},
		"SRGB":        {"linear", "", func(o *imagefile.Options) { o.SRGB = true }},
		"Strip":       {"exif", "", func(o *imagefile.Options) { o.Strip = true }},
	} {
		opts := imagefile.Options{Size: gpuresize.Size{Width: 150}, Format: c.format}
		before, _, err := resize(t, files[c.file], &opts)
		require.NoError(t, err, name)
		c.change(&opts)
		after, _, err := resize(t, files[c.file], &opts)
		require.NoError(t, err, name)
		assert.False(t, bytes.Equal(before, after), name)
	}
}

func TestAnAnimationStaysOneOrAWarningSaysSo(t *testing.T) {
	frame := image.NewPaletted(image.Rect(0, 0, 4, 4), color.Palette{color.Black, color.White})
	other := &image.Paletted{Pix: bytes.Repeat([]byte{1}, 16), Stride: 4, Rect: frame.Rect, Palette: frame.Palette}
	var file bytes.Buffer
	require.NoError(t, gif.EncodeAll(&file, &gif.GIF{Image: []*image.Paletted{frame, other}, Delay: []int{5, 5}}))

	out, result, err := resize(t, file.Bytes(), nil)
	require.NoError(t, err)
	assert.Equal(t, 2, result.Frames)
	assert.Empty(t, result.Warnings)
	assert.Equal(t, 2, decode(t, out).Frames)

	_, result, err = resize(t, file.Bytes(), &imagefile.Options{Format: "jpg"})
	require.NoError(t, err)
	assert.Equal(t, 1, result.Frames)
	assert.Contains(t, strings.Join(result.Warnings, ";"), "first of 2 frames")
}

func TestEachRefusalHasOneClass(t *testing.T) {
	classes := []error{
		imagefile.ErrUnknownFormat, imagefile.ErrUnsupported, imagefile.ErrDamaged, imagefile.ErrLimit, gpuresize.ErrInvalidOptions,
	}
	type refusal struct {
		file  []byte
		opts  imagefile.Options
		class error
	}
	good, outside := encode(t, noise(40, 30), "png"), gpuresize.Options{Crop: gpuresize.Crop{Width: 41, Height: 1}}
	long := gpuresize.Size{Width: 20000, Height: 1}
	cases := map[string]refusal{
		"empty":            {class: imagefile.ErrUnknownFormat},
		"text":             {file: []byte("hello, world"), class: imagefile.ErrUnknownFormat},
		"a web page":       {file: []byte("<html></html>"), class: imagefile.ErrUnknownFormat},
		"PDF":              {file: []byte("%PDF-1.7"), class: imagefile.ErrUnsupported},
		"JPEG XL":          {file: []byte("\xff\x0a\x00\x00"), class: imagefile.ErrUnsupported},
		"video":            {file: []byte("YUV4MPEG2 W2 H2\n"), class: imagefile.ErrUnsupported},
		"no pixels":        {file: []byte("P5 0 0 255\n"), class: imagefile.ErrDamaged},
		"a flipped bit":    {file: slices.Concat(good[:100], []byte{^good[100]}, good[101:]), class: imagefile.ErrDamaged},
		"too many pixels":  {file: pngHeader(12000, 12000, 0), class: imagefile.ErrLimit},
		"a bomb":           {file: pngHeader(9000, 9000, 1), class: imagefile.ErrLimit},
		"one endless row":  {file: []byte("P6 16000000 7 255\n"), opts: *toWidth(9), class: imagefile.ErrLimit},
		"a vast output":    {encode(t, noise(1, 1000), "png"), imagefile.Options{Size: gpuresize.Size{Width: 400}}, imagefile.ErrLimit},
		"floats":           {[]byte("PF 8000 8000 -1\n"), *toWidth(9), imagefile.ErrLimit},
		"MaxPixels":        {good, imagefile.Options{MaxPixels: 1199}, imagefile.ErrLimit},
		"MaxMemory":        {good, imagefile.Options{MaxMemory: 20_000}, imagefile.ErrLimit},
		"a format's limit": {good, imagefile.Options{Format: "webp", Size: long}, imagefile.ErrLimit},
	}
	for name, opts := range map[string]imagefile.Options{
		"format": {Format: "dds"}, "Y4M": {Format: "y4m"}, "quality": {Quality: 101}, "compression": {Compression: -1},
		"size": {Size: gpuresize.Size{Width: -1}}, "crop": {Resampling: outside}, "edge": {Resampling: gpuresize.Options{Edge: 99}},
		"background": {Background: color.Transparent}, "limit": {MaxPixels: -1}, "normalize": {Normalize: true, Format: "pfm"},
	} {
		cases["the option "+name] = refusal{good, opts, gpuresize.ErrInvalidOptions}
	}
	for _, format := range []string{"png", "jpeg", "gif", "webp", "tiff", "bmp", "ppm", "pam", "pfm"} {
		whole := encode(t, noise(40, 30), format)
		cases["half a "+format] = refusal{file: whole[:len(whole)/2], class: imagefile.ErrDamaged}
	}
	for name, c := range cases {
		out, _, err := resize(t, c.file, &c.opts)
		require.Error(t, err, name)
		for _, class := range classes {
			assert.Equal(t, class == c.class, errors.Is(err, class), "%s: %q and %q", name, err, class) //nolint:errorlint // identity
		}
		assert.NotContains(t, err.Error(), " --", name)
		assert.Empty(t, out, name)
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestTheErrorsOfReadersAndWritersArePassedOn(t *testing.T) {
	broken := errors.New("connection reset")
	for _, format := range []string{"png", "jpeg", "gif", "webp", "tiff", "bmp", "ppm"} {
		file := encode(t, noise(300, 300), format)
		upload := io.MultiReader(bytes.NewReader(file[:len(file)/2]), iotest.ErrReader(broken))
		_, err := imagefile.Resize(t.Context(), io.Discard, upload, nil)
		require.ErrorIs(t, err, broken, format)
		require.NotErrorIs(t, err, imagefile.ErrDamaged, format)
		_, err = imagefile.Resize(t.Context(), failingWriter{broken}, bytes.NewReader(file), toWidth(9))
		require.ErrorIs(t, err, broken, format)
	}
}

// zeros is an endless reader.
type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestOnlyAFileThatDoesNotStreamHasALimitOnItsLength(t *testing.T) {
	opts := &imagefile.Options{MaxMemory: 17 << 20, Size: gpuresize.Size{Width: 10}}
	_, err := imagefile.Resize(t.Context(), io.Discard, io.MultiReader(strings.NewReader("II*\x00"), zeros{}), opts)
	require.ErrorIs(t, err, imagefile.ErrLimit)
	long := io.MultiReader(strings.NewReader("P5 4000 5000 255\n"), io.LimitReader(zeros{}, 20e6))
	_, err = imagefile.Resize(t.Context(), io.Discard, long, opts)
	require.NoError(t, err)
}

func TestAFailureHalfWaySaysWhatTheWriterHolds(t *testing.T) {
	cut := slices.Concat([]byte("P5 3000 6000 255\n"), make([]byte, 3000*5000))
	out, _, err := resize(t, cut, &imagefile.Options{Size: gpuresize.Size{Scale: 1}})
	require.ErrorIs(t, err, imagefile.ErrDamaged)
	assert.NotEmpty(t, out)
	require.ErrorContains(t, err, "the writer holds an incomplete picture")

	// The crop ends above the damage.
	crop := gpuresize.Options{Crop: gpuresize.Crop{Width: 3000, Height: 3000}}
	out, _, err = resize(t, cut, &imagefile.Options{Size: gpuresize.Size{Width: 400}, Resampling: crop})
	require.ErrorIs(t, err, imagefile.ErrDamaged)
	assert.Empty(t, out)
	assert.NotContains(t, err.Error(), "writer")
}

func TestAFileIsUsedFromItsOffset(t *testing.T) {
	const before = "some other data"
	source, path := noise(500, 500), filepath.Join(t.TempDir(), "file")
	for _, flag := range []int{0, os.O_APPEND} {
		file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_TRUNC|flag, 0o600)
		require.NoError(t, err)
		_, err = file.WriteString(before)
		require.NoError(t, err)
		opts := &imagefile.Options{Format: "tiff", Compression: 1}
		_, err = imagefile.Encode(t.Context(), file, &imagefile.Picture{Image: source}, opts)
		require.NoError(t, err)
		_, err = file.Seek(int64(len(before)), io.SeekStart)
		require.NoError(t, err)
		p, err := imagefile.Decode(t.Context(), file, nil)
		require.NoError(t, errors.Join(err, file.Close()))
		assert.True(t, bytes.Equal(source.Pix, p.Image.(*image.RGBA).Pix))
	}
}

// A spyResizer is a user's own Resizer.
type spyResizer struct {
	*cpu.Resizer
	see func(src image.Image)
}

func (r spyResizer) Resize(dst, src image.Image, opts *gpuresize.Options) error {
	r.see(src)
	return r.Resizer.Resize(dst, src, opts)
}

func TestAUsersResizerGetsTheWholePicture(t *testing.T) {
	file, opts := encode(t, noise(1200, 1000), "ppm"), imagefile.Options{Size: gpuresize.Size{Width: 100}}
	want, _, err := resize(t, file, &opts)
	require.NoError(t, err)
	var seen []image.Rectangle
	opts.Resizer = spyResizer{new(cpu.Resizer), func(src image.Image) { seen = append(seen, src.Bounds()) }}
	got, _, err := resize(t, file, &opts)
	require.NoError(t, err)
	assert.Equal(t, []image.Rectangle{image.Rect(0, 0, 1200, 1000)}, seen)
	assert.Equal(t, want, got)

	opts.Resizer = spyResizer{see: func(image.Image) { panic("a bug") }}
	_, _, err = resize(t, file, &opts)
	require.ErrorContains(t, err, "internal error: a bug")
}

func TestDecodeAndEncodeKeepTheFormatAndTheMetadata(t *testing.T) {
	p := decode(t, sideways(t))
	assert.Equal(t, &image.Gray{Pix: []byte{4, 1, 5, 2, 6, 3}, Stride: 2, Rect: image.Rect(0, 0, 2, 3)}, p.Image)
	var err error
	p.Image, err = cpu.Resized(p.Image, gpuresize.Size{Width: 8}, nil)
	require.NoError(t, err)
	var out bytes.Buffer
	result, err := imagefile.Encode(t.Context(), &out, p, nil)
	require.NoError(t, err)
	assert.Equal(t, "png", result.Format)
	assert.Contains(t, out.String(), "Art")
	assert.Equal(t, p.Image, decode(t, out.Bytes()).Image, "it is not turned twice")
}

// plainImage hides the type of an image.
type plainImage struct{ image.Image }

func TestEncodeTakesAnyImage(t *testing.T) {
	r := image.Rect(-3, 5, 9, 14)
	rgba, nrgba, wide, gray := image.NewRGBA(r), image.NewNRGBA(r), image.NewRGBA64(r), image.NewGray16(r)
	paletted, cmyk := image.NewPaletted(r, color.Palette{color.Black, color.NRGBA{200, 10, 90, 128}}), image.NewCMYK(r)
	for _, m := range []interface{ Set(x, y int, c color.Color) }{rgba, nrgba, wide, gray, paletted, cmyk} {
		for i := range r.Dx() * r.Dy() {
			m.Set(r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx(), color.NRGBA{uint8(2 * i), 10, uint8(250 - i), uint8(255 - i)})
		}
	}
	flat := image.NewYCbCr(r, image.YCbCrSubsampleRatio420)
	for _, m := range []image.Image{rgba, nrgba, wide, gray, paletted, cmyk, flat, plainImage{nrgba}, nrgba.SubImage(r.Inset(2))} {
		got, err := png.Decode(bytes.NewReader(encode(t, m, "")))
		require.NoError(t, err)
		require.Equal(t, m.Bounds().Size(), got.Bounds().Size())
		for i := range got.Bounds().Dx() * got.Bounds().Dy() {
			at := image.Pt(i%got.Bounds().Dx(), i/got.Bounds().Dx())
			channels := func(c color.Color) []uint32 { r, g, b, a := c.RGBA(); return []uint32{r, g, b, a} }
			from := at.Add(m.Bounds().Min)
			require.InDeltaSlice(t, channels(m.At(from.X, from.Y)), channels(got.At(at.X, at.Y)), 257, "%T", m)
		}
	}
	for _, p := range []*imagefile.Picture{nil, {}, {Image: (*image.RGBA)(nil)}, {Image: &image.Gray{Rect: r}}} {
		_, err := imagefile.Encode(context.Background(), io.Discard, p, nil)
		require.ErrorIs(t, err, gpuresize.ErrInvalidImage)
	}
}
