package webp

import (
	"bytes"
	"image"
	"image/color"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize/internal/testkit/animationtest"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

func encode(t require.TestingT, m *image.NRGBA, opts Options) []byte {
	var data bytes.Buffer
	require.NoError(t, Encode(&data, m, opts))
	return data.Bytes()
}

func open(t require.TestingT, data []byte) *File {
	f, err := Open(animationtest.Section(data), 1<<20, func(message string) { require.Fail(t, message) })
	require.NoError(t, err)
	return f
}

func decode(t require.TestingT, data []byte) *image.NRGBA {
	return animationtest.Collect(t, open(t, data).Frames)[0].Image
}

// randomRuns has runs of the given number of random colours.
func randomRuns(width, height, colors, run int) *image.NRGBA {
	m, random := image.NewNRGBA(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(1, uint64(colors)))
	var p uint32
	for i := 0; i < len(m.Pix); i += 4 {
		if random.IntN(run) == 0 {
			p = uint32(random.IntN(colors)) * 0x9e3779b1
		}
		copy(m.Pix[i:], []byte{byte(p), byte(p >> 8), byte(p >> 16), byte(p >> 24)})
	}
	return m
}

func drawPicture(t *rapid.T) *image.NRGBA {
	width, height := rapid.IntRange(1, 50).Draw(t, "width"), rapid.IntRange(1, 50).Draw(t, "height")
	if rapid.Bool().Draw(t, "scene") {
		return animationtest.Scene(width, height)
	}
	colors := rapid.SampledFrom([]int{1, 2, 3, 4, 5, 16, 17, 256, 1 << 30}).Draw(t, "colours")
	return randomRuns(width, height, colors, rapid.IntRange(1, 9).Draw(t, "run"))
}

func TestLosslessIsExact(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m := drawPicture(t)
		require.Equal(t, m, decode(t, encode(t, m, Options{Lossless: true})))
	})
}

func TestLosslessBandsJoin(t *testing.T) {
	grey := animationtest.Scene(40, 1100)
	for p := grey.Pix; len(p) > 0; p = p[4:] {
		p[0], p[2] = p[1], p[1]
	}
	for _, m := range []*image.NRGBA{animationtest.Scene(40, 1100), grey, randomRuns(MaxSide, 33, 3, 9000)} {
		data := encode(t, m, Options{Lossless: true, Threads: 3})
		assert.True(t, bytes.Equal(m.Pix, decode(t, data).Pix))
		assert.True(t, bytes.Equal(data, encode(t, m, Options{Lossless: true})), "the thread count does not change the bytes")
		assert.Less(t, len(data), len(m.Pix)/3)
	}
}

func TestLossyKeepsAlphaAndMetadata(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		m, text := drawPicture(t), rapid.StringMatching("[a-z]{0,3}")
		opts := Options{Quality: rapid.IntRange(1, 100).Draw(t, "quality")}
		opts.ICC, opts.EXIF = []byte(text.Draw(t, "profile")), []byte(text.Draw(t, "exif"))
		data := encode(t, m, opts)
		require.Equal(t, string(opts.ICC), string(open(t, data).ICC))
		require.Equal(t, string(opts.EXIF), string(open(t, data).EXIF))
		got := decode(t, data)
		for i := 3; i < len(m.Pix); i += 4 {
			require.Equal(t, m.Pix[i], got.Pix[i])
		}
	})
}

// Any prediction that differs from the decoder's would spread, and show here.
func TestHigherQualityGivesHigherPSNR(t *testing.T) {
	m := animationtest.Scene(203, 131)
	var size int
	var fidelity float64
	for _, c := range []struct {
		quality int
		least   float64
	}{{1, 20}, {50, 30}, {90, 39}, {100, 45}} {
		data := encode(t, m, Options{Quality: c.quality})
		got := animationtest.PSNR(m, decode(t, data))
		assert.Greater(t, got, max(c.least, fidelity), c.quality)
		assert.Greater(t, len(data), size)
		size, fidelity = len(data), got
	}
}

// Noise at the best quality has the largest levels, and enough of them to need all the partitions.
func TestLossyNoise(t *testing.T) {
	m := randomRuns(512, 512, 1<<30, 1)
	for p := m.Pix; len(p) > 0; p = p[4:] {
		p[0], p[2], p[3] = p[1], p[1], 255
	}
	assert.Greater(t, animationtest.PSNR(m, decode(t, encode(t, m, Options{Quality: 100}))), 45.0)
}

func TestLossyKeepsBlackAndWhite(t *testing.T) {
	m := image.NewNRGBA(image.Rect(0, 0, 64, 16))
	animationtest.Fill(m, m.Rect, color.NRGBA{A: 255})
	animationtest.Fill(m, image.Rect(32, 0, 64, 16), color.NRGBA{R: 255, G: 255, B: 255, A: 255})
	assert.Equal(t, m, decode(t, encode(t, m, Options{Quality: 90})))
}

func TestTransparentPixelsDoNotBleed(t *testing.T) {
	m, orange := image.NewNRGBA(image.Rect(0, 0, 16, 16)), color.NRGBA{R: 240, G: 130, B: 20, A: 255}
	animationtest.Fill(m, image.Rect(3, 3, 9, 9), orange)
	got := decode(t, encode(t, m, Options{Quality: 75})).NRGBAAt(3, 3)
	assert.InDeltaSlice(t, []uint8{orange.R, orange.G, orange.B}, []uint8{got.R, got.G, got.B}, 4)
}

func TestLosslessAnimationIsExact(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		want := animationtest.Draw(t, []color.NRGBA{{R: 9, A: 255}, {G: 200, A: 255}, {B: 255, A: 100}, {}})
		plays := rapid.IntRange(0, 1<<16-1).Draw(t, "plays")
		var data bytes.Buffer
		require.NoError(t, EncodeAnimation(&data, animationtest.Play(want), plays, Options{Lossless: true}))
		f := open(t, data.Bytes())
		require.Equal(t, want, animationtest.Collect(t, f.Frames))
		require.Equal(t, plays, f.Plays)
		for _, frame := range want {
			require.True(t, frame.Image.Opaque() || f.Erases || !want[0].Image.Opaque())
		}
	})
}

func BenchmarkEncode(b *testing.B) {
	for name, m := range map[string]*image.NRGBA{"scene": animationtest.Scene(1024, 512), "flat": randomRuns(1024, 512, 1, 1)} {
		for kind, opts := range map[string]Options{"lossy": {Quality: 90}, "lossless": {Lossless: true}} {
			b.Run(name+"/"+kind, func(b *testing.B) {
				for b.Loop() {
					encode(b, m, opts)
				}
			})
		}
	}
}
