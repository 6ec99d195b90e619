package formats

import (
	"bytes"
	"errors"
	"image"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func decode(data []byte) (*picture.Picture, error) {
	r, err := NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return r.Decode()
}

func mustDecode(t require.TestingT, data []byte) *picture.Picture {
	p, err := decode(data)
	require.NoError(t, err)
	return p
}

func encode(t require.TestingT, f *Format, p *picture.Picture) []byte {
	var out bytes.Buffer
	require.NoError(t, f.Encode(&out, p, picture.EncodeOptions{}))
	return out.Bytes()
}

// noise returns a picture of random samples, which has transparency if the layout has alpha.
func noise(t require.TestingT, l picture.Layout, size image.Point, seed uint64) *picture.Picture {
	random := rand.New(rand.NewPCG(seed, 0))
	p := &picture.Picture{Image: picture.NewImage(l, size, false), Layout: l}
	if m, ok := p.Image.(*gpuresize.FloatImage); ok {
		for i := range m.Pix {
			if m.Pix[i] = float32(random.NormFloat64() * 1e3); l.Channels() == 2 && i%4%3 != 0 {
				m.Pix[i] = m.Pix[i-1] // Grey is in all three colour channels.
			}
		}
		p.Metadata.FloatUnit = 1
		return p
	}
	r, err := picture.RowsOf(p)
	require.NoError(t, err)
	white := l.Depth.Max()
	for i := range len(r.Pix) / l.Depth.Size() {
		v := random.Uint32N(white + 1)
		switch channel := i % 4; {
		case l.Channels() == 1:
		case channel == 3 && l.Alpha:
			v = min(v, white-1)
		case channel == 3:
			v = white
		case channel > 0 && !l.Color:
			v = l.Depth.Sample(r.Pix, i-1)
		}
		l.Depth.SetSample(r.Pix, i, v)
	}
	return p
}

var (
	pngFormat, jpegFormat, gifFormat, bmpFormat  = find("png"), find("jpeg"), find("gif"), find("bmp")
	tiffFormat, webpFormat, pgmFormat, ppmFormat = find("tiff"), find("webp"), find("pgm"), find("ppm")
	pnmFormat, pamFormat, pfmFormat              = find("pnm"), find("pam"), find("pfm")

	losslessFormats = []*Format{pngFormat, bmpFormat, tiffFormat, pgmFormat, ppmFormat, pnmFormat, pfmFormat}
	writableFormats = append([]*Format{jpegFormat, gifFormat, webpFormat}, losslessFormats...)
)

func TestLosslessFormatsGiveBackWhatWasWritten(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := rapid.SampledFrom(losslessFormats).Draw(t, "format")
		layout := f.Fit(picture.Layout{
			Color: rapid.Bool().Draw(t, "color"), Alpha: rapid.Bool().Draw(t, "alpha"),
			Depth: picture.Depth(rapid.IntRange(0, 2).Draw(t, "depth")),
		})
		size := image.Pt(rapid.IntRange(1, 40).Draw(t, "width"), rapid.IntRange(1, 40).Draw(t, "height"))
		want := noise(t, layout, size, rapid.Uint64().Draw(t, "seed"))

		r, err := NewReader(iotest.OneByteReader(bytes.NewReader(encode(t, f, want))))
		require.NoError(t, err)
		require.Equal(t, size, r.Size)
		got, err := r.Decode()
		require.NoError(t, err)
		require.Equal(t, want.Layout, got.Layout)
		require.Equal(t, want.Image, got.Image)
	})
}

// A file that lacks only the bytes which mark its end still has all its pixels.
func TestEveryCutOfAFileIsCalledTruncatedOrLosesNoPixel(t *testing.T) {
	for _, f := range writableFormats {
		whole := encode(t, f, noise(t, f.Fit(picture.Layout{Color: true}), image.Pt(5, 4), 1))
		// The first 12 bytes may be too few to tell the format by.
		for n := 12; n < len(whole); n++ {
			if p, err := decode(whole[:n]); err == nil {
				require.Equal(t, mustDecode(t, whole).Image, p.Image, "%s cut to %d of %d bytes", f, n, len(whole))
			} else {
				require.ErrorContains(t, err, "truncated", "%s cut to %d of %d bytes", f, n, len(whole))
			}
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	damaged := encode(t, pngFormat, noise(t, picture.Layout{}, image.Pt(9, 9), 1))
	damaged[60] ^= 0x10
	for data, want := range map[string]string{
		"":                                 "empty",
		"<!DOCTYPE html>":                  "unknown format",
		"P5 is where it starts":            `its width is "is"`,
		"PFizer":                           "unknown format",
		"GIF89a":                           "GIF is truncated",
		"RIFF\x10\x00\x00\x00WEBPVP8 ":     "WebP is truncated",
		"\x00\x00\x00\x1cftypavif":         "the AVIF is truncated",
		"\x00\x00\x00\x18ftypheic":         "the HEIC is truncated",
		"P5 0 7 255\n":                     "0x7 is empty",
		"P5 20000000 1 255\n":              "over the limit",
		"\x89PNG\n\x1a\n and so on, as is": "damaged",
		string(damaged):                    "PNG is damaged",
	} {
		_, err := decode([]byte(data))
		assert.ErrorContains(t, err, want, "%q", data)
	}
}

func TestAFailedReadIsNotBlamedOnTheFile(t *testing.T) {
	errDisk := errors.New("input/output error")
	for _, f := range writableFormats {
		whole := encode(t, f, noise(t, f.Fit(picture.Layout{}), image.Pt(30, 30), 1))
		r, err := NewReader(io.MultiReader(bytes.NewReader(whole[:len(whole)-40]), iotest.ErrReader(errDisk)))
		if err == nil {
			_, err = r.Decode()
		}
		assert.Equal(t, errDisk, err, "%s", f)
	}
}

// A fullDisk takes so many bytes.
type fullDisk struct{ room int }

var errFull = errors.New("no space left")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestAFailedWriteIsReported(t *testing.T) {
	for _, f := range writableFormats {
		p := noise(t, f.Fit(picture.Layout{Color: true}), image.Pt(300, 300), 1)
		size := len(encode(t, f, p))
		for _, room := range []int{0, 10, size / 2, size - 13, size - 1} {
			assert.ErrorIs(t, f.Encode(&fullDisk{room}, p, picture.EncodeOptions{}), errFull, "%s with room for %d", f, room)
		}
	}
}

func TestHeadersTakeNoMemoryForPixels(t *testing.T) {
	var hugePNG bytes.Buffer
	hugePNG.WriteString(pngSignature)
	_, err := chunkWriter{&hugePNG, "IHDR"}.Write(pngHeader(&picture.Rows{Width: 10000, Height: 10000}))
	require.NoError(t, err)
	hugeJPEG := "\xff\xd8\xff\xc0\x00\x0b\x08\x27\x10\x27\x10\x01\x01\x11\x00\xff\xda\x00\x08"

	for _, data := range []string{hugePNG.String(), hugeJPEG, "P6 10000 10000 65535\n", "PF 10000 10000 -1\n"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r, err := NewReader(strings.NewReader(data))
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		assert.Equal(t, image.Pt(10000, 10000), r.Size)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20), "%s", r.Format)
	}
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func TestAnEndlessHeaderIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 128 MiB")
	}
	_, err := NewReader(io.MultiReader(strings.NewReader("\xff\xd8\xff\xfe\x00\x02"), zeros{}))
	require.ErrorContains(t, err, "over the limit of 128 MiB")
}

func TestFormatsByName(t *testing.T) {
	for path, want := range map[string]*Format{
		"a.PNG": pngFormat, "a.b.jpg": jpegFormat, "a.jpeg": jpegFormat, "a.pfm": pfmFormat, "a": nil, "a.png/b": nil, "a.tmp": nil,
	} {
		got, err := FormatOfPath(path)
		require.NoError(t, err)
		assert.Same(t, want, got, path)
	}
	_, err := FormatOfPath("a.avif")
	require.ErrorContains(t, err, "AVIF cannot be written; use one of png, jpeg, gif, bmp, tiff, webp")
	for _, name := range Names() {
		f, err := ParseFormat(name)
		require.NoError(t, err)
		assert.Equal(t, name, strings.ToLower(f.String()))
	}
	_, err = ParseFormat("")
	require.ErrorContains(t, err, "use one of png")
}

func TestEncodeRefusesWhatTheFormatCannotHold(t *testing.T) {
	rgba := noise(t, picture.Layout{Color: true, Alpha: true}, image.Pt(2, 2), 1)
	require.ErrorContains(t, ppmFormat.Encode(io.Discard, rgba, picture.EncodeOptions{}), "PPM cannot hold 8-bit RGBA")
	wide := noise(t, picture.Layout{}, image.Pt(65501, 1), 1)
	require.ErrorContains(t, jpegFormat.Encode(io.Discard, wide, picture.EncodeOptions{}), "65500 pixels a side")
	for _, f := range losslessFormats {
		mislabelled := &picture.Picture{Image: image.NewCMYK(image.Rect(0, 0, 2, 2)), Layout: f.Fit(picture.Layout{})}
		require.ErrorContains(t, f.Encode(io.Discard, mislabelled, picture.EncodeOptions{}), "does not hold")
	}
}

// fuzzDecoder holds whatever decodes to the promises of Picture, and to a lossless round trip through f.
func fuzzDecoder(f *testing.F, through *Format, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := NewReader(bytes.NewReader(data))
		if err != nil || int64(r.Size.X)*int64(r.Size.Y) > 1<<16 {
			return
		}
		p, err := r.Decode()
		if err != nil {
			return
		}
		require.Equal(t, image.Rectangle{Max: r.Size}, p.Image.Bounds())
		if r.Format == jpegFormat || through.Fit(p.Layout) != p.Layout {
			return
		}
		written := encode(t, through, p)
		again := mustDecode(t, written)
		require.Equal(t, p.Layout, again.Layout)
		require.Equal(t, written, encode(t, through, again))
	})
}
