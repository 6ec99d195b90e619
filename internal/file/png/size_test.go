package png

import (
	"bytes"
	"image"
	"image/color"
	standard "image/png"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/klauspost/compress/flate"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/basicfont"
	"golang.org/x/image/math/fixed"
)

// twoBands is an image size that the encoder splits into two bands.
var twoBands = image.Rect(0, 0, 960, 540)

func load(t require.TestingT, path string) *image.RGBA {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	m, err := standard.Decode(bytes.NewReader(data))
	require.NoError(t, err)
	return paste(image.NewRGBA(m.Bounds()), m.Bounds(), m)
}

func photo(t require.TestingT) *image.RGBA { return load(t, "../../../testdata/coffee.png") }

func paste(m *image.RGBA, r image.Rectangle, top image.Image) *image.RGBA {
	draw.Draw(m, r, top, image.Point{}, draw.Src)
	return m
}

func doubled(m *image.RGBA) *image.RGBA {
	large := image.NewRGBA(image.Rectangle{Max: m.Rect.Max.Mul(2)})
	draw.CatmullRom.Scale(large, large.Rect, m, m.Rect, draw.Src, nil)
	return large
}

func generate(r image.Rectangle, at func(x, y int) [3]int) *image.RGBA {
	m := image.NewRGBA(r)
	for y := range r.Dy() {
		for x := range r.Dx() {
			c := at(x, y)
			m.SetRGBA(x, y, color.RGBA{uint8(c[0]), uint8(c[1]), uint8(c[2]), 0xff})
		}
	}
	return m
}

// desaturated returns m with channels that are much alike, which makes short matches.
func desaturated(m *image.RGBA) *image.RGBA {
	return generate(m.Rect, func(x, y int) [3]int {
		c := m.RGBAAt(x, y)
		grey := 4 * int(c.G)
		return [3]int{(grey + int(c.R)) / 5, int(c.G), (grey + int(c.B)) / 5}
	})
}

func screenshot(r image.Rectangle) *image.RGBA {
	m := generate(r, func(x, y int) [3]int {
		switch {
		case y < 30:
			return [3]int{40 + y, 60 + y, 140 + 2*y}
		case x < r.Dx()/5:
			return [3]int{225, 228, 232}
		}
		return [3]int{255, 255, 255}
	})
	random := rand.New(rand.NewPCG(1, 2))
	for y := 45; y < r.Dy(); y += 16 {
		pen := font.Drawer{Dst: m, Face: basicfont.Face7x13, Dot: fixed.P(8, y)}
		for range random.IntN(r.Dx() / 35) {
			pen.Src = image.NewUniform([]color.RGBA{{20, 20, 20, 255}, {0, 90, 200, 255}, {170, 30, 30, 255}}[random.IntN(3)])
			for range 1 + random.IntN(8) {
				pen.DrawString(string(rune('a' + random.IntN(26))))
			}
			pen.DrawString(" ")
		}
	}
	return m
}

// drawing is rings and waves with smooth edges.
func drawing(r image.Rectangle) *image.RGBA {
	return generate(r, func(x, y int) [3]int {
		edge := func(distance float64) int { return int(200 * min(max(distance, 0), 1)) }
		ring := edge(math.Abs(math.Mod(math.Hypot(float64(x-200), float64(y-130)), 90)-45) - 9)
		wave := edge(math.Abs(float64(y%170)-85-50*math.Sin(float64(x)/47)) - 2)
		return [3]int{40 + ring, 30 + min(ring, wave), 50 + wave}
	})
}

func pixelsOf(m *image.RGBA) Pixels {
	return Pixels{Rect: m.Rect, Pack: func(row []byte, y int) {
		for in := m.Pix[y*m.Stride:]; len(row) >= 3; in, row = in[4:], row[3:] {
			row[0], row[1], row[2] = in[0], in[1], in[2]
		}
	}}
}

func writeRGB(w io.Writer, m *image.RGBA, opts Options) error {
	opts.Layout = Layout{Color: true}
	e := NewEncoder(w, m.Rect.Size(), opts)
	if err := e.Write(pixelsOf(m)); err != nil {
		return err
	}
	return e.Close()
}

func encodeRGB(t require.TestingT, m *image.RGBA, opts Options) []byte {
	var out bytes.Buffer
	require.NoError(t, writeRGB(&out, m, opts))
	return out.Bytes()
}

func mixed(t require.TestingT) *image.RGBA {
	return paste(screenshot(twoBands), image.Rect(500, 150, 900, 400), photo(t))
}

func TestFilesAreAboutAsSmallAsTheStandardLibrarys(t *testing.T) {
	if testing.Short() {
		t.Skip("image/png is slow")
	}
	const photos, others = 1.10, 1.25
	coffee, half := photo(t), image.Rectangle{Max: twoBands.Max.Div(2)}
	random := rand.New(rand.NewPCG(3, 4))
	for name, c := range map[string]struct {
		m     *image.RGBA
		bound float64
	}{
		"photo":                {coffee, photos},
		"doubled photo":        {doubled(coffee), photos},
		"muted photo":          {doubled(desaturated(coffee)), photos},
		"grey photo as RGB":    {load(t, "../../../testdata/camera.png"), photos},
		"photo with white sky": {paste(doubled(coffee), image.Rect(0, 0, 700, 300), image.White), photos},
		"screenshot":           {screenshot(twoBands), others},
		"doubled screenshot":   {doubled(screenshot(half)), others},
		"drawing":              {drawing(twoBands), others},
		"doubled drawing":      {doubled(drawing(half)), others},
		"icon":                 {drawing(image.Rect(0, 0, 48, 48)), others},
		"photo in screenshot":  {mixed(t), others},
		"text beside photo":    {paste(doubled(coffee), image.Rect(0, 0, 300, 800), screenshot(image.Rect(0, 0, 300, 800))), others},
		"blank":                {paste(image.NewRGBA(twoBands), twoBands, image.White), others},
		"gradient":             {generate(twoBands, func(x, y int) [3]int { return [3]int{x / 4, y / 3, (x + y) / 7} }), others},
		"tiled photo": {generate(twoBands, func(x, y int) [3]int {
			c := coffee.RGBAAt(100+x%150, 100+y%150)
			return [3]int{int(c.R), int(c.G), int(c.B)}
		}), others},
		"dither": {generate(twoBands, func(x, _ int) [3]int {
			level := (x + random.IntN(240)) / 240
			return [3]int{level * 51, 255 - level*37, level * level * 9}
		}), others},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var theirs bytes.Buffer
			require.NoError(t, standard.Encode(&theirs, c.m))
			ratio := float64(len(encodeRGB(t, c.m, Options{}))) / float64(theirs.Len())
			t.Logf("%s: %.3f", name, ratio)
			assert.LessOrEqual(t, ratio, c.bound)
		})
	}
}

func TestOnlyRepetitiveDataGetsAMatchSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	r := image.Rect(0, 0, 400, 100)
	grain := generate(r, func(x, y int) [3]int { return [3]int{x/2 + random.IntN(9), y + random.IntN(9), random.IntN(9)} })
	for m, want := range map[*image.RGBA]int{grain: flate.HuffmanOnly, screenshot(r): drawingLevel} {
		w := &bandWriter{header: headerOf(r.Max, Layout{Color: true})}
		w.compress(pixelsOf(m), 0, r.Dy())
		assert.Equal(t, []int{want}, slices.Collect(maps.Keys(w.deflaters)))
	}
}

func BenchmarkEncode(b *testing.B) {
	for name, m := range map[string]*image.RGBA{"photo": doubled(photo(b)), "screenshot": doubled(screenshot(twoBands))} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(m.Pix) / 4 * 3))
			for b.Loop() {
				require.NoError(b, writeRGB(io.Discard, m, Options{Threads: 1}))
			}
		})
	}
}
