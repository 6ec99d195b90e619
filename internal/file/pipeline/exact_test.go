package pipeline

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"image/png"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

func resizeTo(t *testing.T, format string, data []byte, opts Options) []byte {
	var err error
	opts.Format, err = formats.ParseFormat(format)
	require.NoError(t, err)
	j := decoded(t, data, opts)
	require.NoError(t, j.Resize(new(cpu.Resizer)))
	var out bytes.Buffer
	require.NoError(t, j.Encode(&out))
	return out.Bytes()
}

// copyings are ways to copy samples. Each maps an output pixel to the source's.
var copyings = map[string]struct {
	options Options
	source  func(image.Point) image.Point
}{
	"nearest": {
		Options{Resampling: gpuresize.Options{Method: gpuresize.Nearest(), Linear: true}},
		func(p image.Point) image.Point { return p.Div(2) },
	},
	"the same size": {Options{Size: gpuresize.Size{Scale: 1}}, func(p image.Point) image.Point { return p }},
	"a crop": {
		Options{Size: gpuresize.Size{Scale: 1}, Resampling: gpuresize.Options{Crop: gpuresize.Crop{X: 2, Y: 1, Width: 5, Height: 3}}},
		func(p image.Point) image.Point { return p.Add(image.Pt(2, 1)) },
	},
}

func randomize(pix []byte, limit int) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range pix {
		pix[i] = byte(random.IntN(limit))
	}
}

// labels has two entries of one colour, so its indices cannot be found again from its colours.
func labels(entries int) *image.Paletted {
	m := image.NewPaletted(image.Rect(0, 0, 11, 7), nil)
	for i := range entries {
		m.Palette = append(m.Palette, color.NRGBA{R: uint8(200 - i/2), G: uint8(i / 2 * 9), A: 255})
	}
	randomize(m.Pix, entries)
	return m
}

// write encodes with the standard library's codecs.
func write(t *testing.T, format string, m image.Image) []byte {
	var data bytes.Buffer
	require.NoError(t, map[string]func() error{
		"png": func() error { return png.Encode(&data, m) }, "gif": func() error { return gif.Encode(&data, m, nil) },
		"bmp": func() error { return bmp.Encode(&data, m) }, "tiff": func() error { return tiff.Encode(&data, m, nil) },
	}[format]())
	return data.Bytes()
}

func read(t *testing.T, data []byte) image.Image {
	m, _, err := image.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	return m
}

func eachPixel(m image.Image, use func(p image.Point)) {
	for i, size := 0, m.Bounds().Size(); i < size.X*size.Y; i++ {
		use(image.Pt(i%size.X, i/size.X))
	}
}

func TestACopyKeepsThePaletteAndItsIndices(t *testing.T) {
	indexedFormats := []string{"png", "gif", "bmp", "tiff"}
	for _, entries := range []int{2, 4, 11, 200} {
		want := labels(entries)
		for _, from := range indexedFormats {
			for _, to := range indexedFormats {
				for name, c := range copyings {
					got, ok := read(t, resizeTo(t, to, write(t, from, want), c.options)).(*image.Paletted)
					require.True(t, ok, "%s, %s to %s", name, from, to)
					require.Equal(t, picture.Entries(want.Palette), picture.Entries(got.Palette[:entries]), "%s to %s", from, to)
					eachPixel(got, func(p image.Point) {
						q := c.source(p)
						require.Equal(t, want.ColorIndexAt(q.X, q.Y), got.ColorIndexAt(p.X, p.Y), "%s, %s to %s", name, from, to)
					})
				}
			}
		}
	}
}

func TestAPaletteIsExpandedWhereItCannotBeKept(t *testing.T) {
	m, nearest := labels(4), copyings["nearest"].options
	m.Palette[1], m.Palette[2] = color.NRGBA{R: 9}, color.NRGBA{B: 200, A: 100}
	data := write(t, "png", m)
	assert.Equal(t, m.Palette[1:3], read(t, resizeTo(t, "png", data, nearest)).(*image.Paletted).Palette[1:3])
	assert.IsType(t, new(image.NRGBA), read(t, resizeTo(t, "png", data, Options{})))
	got := read(t, resizeTo(t, "tiff", data, nearest))
	eachPixel(got, func(p image.Point) { require.Equal(t, m.At(p.X/2, p.Y/2), got.At(p.X, p.Y)) })
}

func TestIndicesPastThePaletteAreBlackInACopy(t *testing.T) {
	m := labels(3)
	m.Pix[0] = 3
	got := read(t, resizeTo(t, "png", write(t, "png", m), copyings["nearest"].options)).(*image.Paletted)
	assert.Len(t, got.Palette, 4)
	assert.Equal(t, color.RGBA{A: 255}, got.At(0, 0))

	streamed := picture.StreamOf(&picture.Picture{Image: m})
	p, err := withinPalette(streamed.WithRead(streamed.Read)).ReadAll()
	require.NoError(t, err)
	assert.Less(t, p.Image.(*image.Paletted).Pix[0], uint8(3))
}

func TestACopyKeepsColourUnderAnyAlpha(t *testing.T) {
	narrow, wide := image.NewNRGBA(image.Rect(0, 0, 11, 7)), image.NewNRGBA64(image.Rect(0, 0, 11, 7))
	randomize(narrow.Pix, 256)
	randomize(wide.Pix, 256)
	for x := range 11 {
		narrow.SetNRGBA(x, 2, color.NRGBA{R: 30, G: 140, B: uint8(x), A: uint8(x % 2)})
		wide.SetNRGBA64(x, 2, color.NRGBA64{R: 3, G: 40000, B: uint16(x), A: uint16(x % 2)})
	}
	holders := map[image.Image][]string{narrow: {"png", "tiff", "bmp", "pam", "webp"}, wide: {"png", "tiff", "pam"}}
	for want, outputs := range holders {
		for _, format := range outputs {
			for name, c := range copyings {
				c.options.Encoding.Lossless = true
				got, err := open(t, resizeTo(t, format, write(t, "png", want), c.options)).Decode()
				require.NoError(t, err)
				eachPixel(got.Image, func(p image.Point) {
					q := c.source(p)
					require.Equal(t, want.At(q.X, q.Y), got.Image.At(p.X, p.Y), "%s to %s", name, format)
				})
			}
		}
	}
}

// sprite returns a GIF in which a square of noise crosses a background of noise, with one colour table.
func sprite(t *testing.T, entries, frames int) (data []byte, background *image.Paletted) {
	background = image.NewPaletted(image.Rect(0, 0, 60, 40), nil)
	for i := range entries {
		background.Palette = append(background.Palette, color.NRGBA{R: uint8(i * 255 / (entries - 1)), G: uint8(i * 37), A: 255})
	}
	randomize(background.Pix, entries)
	g := &gif.GIF{Config: image.Config{ColorModel: background.Palette, Width: 60, Height: 40}}
	for i := range frames {
		m := background
		if i > 0 {
			m = image.NewPaletted(image.Rect(4*i, 9, 4*i+12, 21), background.Palette)
			randomize(m.Pix, entries)
		}
		g.Image, g.Delay = append(g.Image, m), append(g.Delay, 4)
	}
	var file bytes.Buffer
	require.NoError(t, gif.EncodeAll(&file, g))
	return file.Bytes(), background
}

func TestACopyOfAnAnimatedGIFKeepsItsPalette(t *testing.T) {
	data, want := sprite(t, 256, 3)
	got := read(t, resizeTo(t, "gif", data, copyings["the same size"].options)).(*image.Paletted)
	assert.Equal(t, picture.Entries(want.Palette), picture.Entries(got.Palette))
	assert.Equal(t, want.Pix, got.Pix)
}

func TestAShrunkGIFIsSmaller(t *testing.T) {
	for _, entries := range []int{2, 16, 256} {
		for _, frames := range []int{1, 8} {
			data, _ := sprite(t, entries, frames)
			for _, scale := range []float64{0.25, 0.5, 0.75} {
				got := resizeTo(t, "gif", data, Options{Size: gpuresize.Size{Scale: scale}})
				assert.Less(t, len(got), len(data), "%d colours, %d frames, at %v", entries, frames, scale)
			}
		}
	}
}
