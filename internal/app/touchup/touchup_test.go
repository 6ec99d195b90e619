package touchup

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/property"
)

var (
	everything = Settings{Equalize: 0.5, Blur: 1, Contrast: 0.3, Saturation: 0.4, Paint: 3, Colors: 16}
	singles    = []Settings{
		{Equalize: 0.7}, {Blur: 1.5}, {Blur: 50}, {Contrast: 0.6}, {Saturation: 0.6}, {Paint: 2}, {Paint: 20}, {Colors: 64},
	}
)

func apply(t require.TestingT, m image.Image, s Settings) image.Image {
	out, err := Apply(context.Background(), m, s)
	require.NoError(t, err)
	return out
}

// noise returns random pixels, of which about a fifth are fully transparent.
func noise(width, height int, seed uint64) *image.NRGBA {
	m, random := image.NewNRGBA(image.Rect(0, 0, width, height)), rand.NewPCG(seed, 0)
	for i := range m.Pix {
		if m.Pix[i] = byte(random.Uint64()); i%4 == 3 && m.Pix[i] < 50 {
			m.Pix[i] = 0
		}
	}
	return m
}

func drawSettings(t *rapid.T) (s Settings) {
	for _, c := range Controls() {
		if rapid.Bool().Draw(t, "use "+c.Name) {
			v := rapid.Float64Range(cmp.Or(c.MinPositive, c.Min), c.Max).Draw(t, c.Name)
			if c.Whole {
				v = math.Round(v)
			}
			require.NoError(t, c.Set(&s, v))
		}
	}
	return s
}

func TestNeutralSettingsReturnThePictureItself(t *testing.T) {
	m := noise(2, 2, 1)
	assert.Same(t, m, apply(t, m, Settings{}))
}

func TestAlphaIsKeptAndHiddenColourIsIgnored(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s := drawSettings(t)
		m := noise(rapid.IntRange(1, 30).Draw(t, "width"), rapid.IntRange(1, 30).Draw(t, "height"), rapid.Uint64().Draw(t, "seed"))
		before := slices.Clone(m.Pix)
		got := apply(t, m, s).(*image.NRGBA)
		require.Equal(t, before, m.Pix)
		for i := 0; i < len(m.Pix); i += 4 {
			require.Equal(t, m.Pix[i+3], got.Pix[i+3])
			if m.Pix[i+3] == 0 {
				copy(m.Pix[i:], []byte{0, 255, 0})
			}
		}
		require.Equal(t, got, apply(t, m, s))
	})
}

func TestGreyStaysGreyAndColorsAreFew(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		s, m := drawSettings(t), noise(20, 20, rapid.Uint64().Draw(t, "seed"))
		for i := 0; i < len(m.Pix); i += 4 {
			m.Pix[i+1], m.Pix[i+2] = m.Pix[i], m.Pix[i]
		}
		seen := map[byte]bool{}
		for p := range slices.Chunk(apply(t, m, s).(*image.NRGBA).Pix, 4) {
			require.Equal(t, []byte{p[0], p[0]}, p[1:3])
			if p[3] > 0 {
				seen[p[0]] = true
			}
		}
		if s.Colors > 0 {
			require.LessOrEqual(t, len(seen), s.Colors)
		}
	})
}

// The sums are a record of the output, and prove only that it has not changed: that would change what saved settings mean.
func TestBytesAreTheSameOnAnyThreadsAndMachine(t *testing.T) {
	m := image.NewNRGBA64(image.Rect(0, 0, 260, 140))
	m.Pix = noise(520, 140, 1).Pix
	for _, threads := range []int{1, 7} {
		var sums []string
		for _, s := range append(singles, everything) {
			out, err := Config{Threads: threads}.Apply(t.Context(), m, s)
			require.NoError(t, err)
			sums = append(sums, fmt.Sprintf("%08x", crc32.ChecksumIEEE(out.(*image.NRGBA64).Pix)))
		}
		assert.Equal(t, "[302f0e54 ba45580e 00a6a93b 484a913e 573522e7 5e535fd1 7d06160d 0f5551b6 f39cfdea]", fmt.Sprint(sums))
	}
}

func TestEveryTypeKeepsItsDepthAndChannels(t *testing.T) {
	r, want := image.Rect(-3, 2, 4, 7), color.RGBA{R: 102, G: 102, B: 102, A: 255}
	ycbcr := image.NewYCbCr(r.Sub(r.Min), image.YCbCrSubsampleRatio420)
	ycbcr.Y, ycbcr.Cb = slices.Repeat([]byte{51}, len(ycbcr.Y)), slices.Repeat([]byte{128}, len(ycbcr.Cb))
	ycbcr.Cr = ycbcr.Cb
	pictures := []image.Image{
		image.NewGray(r), image.NewGray16(r), image.NewRGBA(r), image.NewRGBA64(r), image.NewNRGBA(r), image.NewNRGBA64(r),
		image.NewCMYK(r), ycbcr, floats(1, 0), floats(3, 0, 0, 0), floats(4, 0, 0, 0, 0),
	}
	for _, m := range pictures {
		if m, ok := m.(draw.Image); ok {
			draw.Draw(m, r.Union(m.Bounds()), image.NewUniform(color.Gray{Y: 51}), image.Point{}, draw.Src)
		}
		out := apply(t, m, Settings{Blur: 3, Contrast: -2.0 / 3, Saturation: 1, Paint: 2})
		switch m := m.(type) {
		case *image.YCbCr, *image.CMYK:
			assert.IsType(t, &image.RGBA{}, out)
		case *gpuresize.FloatImage:
			assert.Equal(t, m.Channels, out.(*gpuresize.FloatImage).Channels)
		default:
			assert.IsType(t, m, out)
		}
		assert.Equal(t, m.Bounds().Sub(m.Bounds().Min), out.Bounds())
		assert.Equal(t, want, color.RGBAModel.Convert(out.At(out.Bounds().Dx()-1, out.Bounds().Dy()-1)), "%T", m)
	}
}

func TestOtherMeaningsOfTheFourthChannel(t *testing.T) {
	premultiplied := (*image.RGBA)(nrgba(100, 0, 0, 100))
	assert.Equal(t, []byte{30, 30, 30, 100}, apply(t, premultiplied, Settings{Saturation: -1}).(*image.RGBA).Pix)

	out, err := Config{IndependentAlpha: true}.Apply(t.Context(), nrgba(200, 0, 0, 0, 100, 0, 0, 255), Settings{Blur: 50})
	require.NoError(t, err)
	assert.Equal(t, nrgba(150, 0, 0, 0, 150, 0, 0, 255), out)
}

func TestUnsupportedInputsAreRejected(t *testing.T) {
	for _, test := range []struct {
		m    image.Image
		s    Settings
		want string
	}{
		{floats(1, 0, 1), Settings{Equalize: 1}, "float samples have no bounds"},
		{floats(3, 0, 1, 2), Settings{Colors: 2}, "float samples have no bounds"},
		{floats(2, 0, 1), Settings{Blur: 1}, "two channels"},
		{floats(1, float32(math.NaN())), Settings{Blur: 1}, "NaN"},
		{floats(1, -1e20), Settings{Paint: 1}, "within ±1e+09"},
		{nil, Settings{Blur: 1}, "nil"},
		{gray(), Settings{Blur: 1}, "source"},
	} {
		_, err := Apply(t.Context(), test.m, test.s)
		require.ErrorContains(t, err, test.want)
	}
}

// A countdownContext is cancelled after a given number of calls to Err.
type countdownContext struct {
	context.Context
	left atomic.Int64
}

func (f *countdownContext) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingStopsAtAnyPoint(t *testing.T) {
	m, ctx, config := noise(140, 130, 1), &countdownContext{Context: t.Context()}, Config{Threads: 2}
	ctx.left.Store(math.MaxInt32)
	_, err := config.Apply(ctx, m, everything)
	require.NoError(t, err)
	calls := math.MaxInt32 - ctx.left.Load()
	require.Greater(t, calls, int64(300))
	for left := int64(0); left < calls; left += 11 {
		ctx.left.Store(left)
		out, err := config.Apply(ctx, m, everything)
		require.ErrorIs(t, err, context.Canceled)
		require.Nil(t, out)
		require.Greater(t, ctx.left.Load(), int64(-50), "each remaining loop calls Err once for each thread")
	}
}

func BenchmarkTwelveMegapixels(b *testing.B) {
	m := image.NewRGBA(image.Rect(0, 0, 4000, 3000))
	for i, v := range noise(4000, 3000, 1).Pix {
		x, y := i/4%4000, i/4/4000
		m.Pix[i] = [...]byte{byte(x/17) + v/16, byte(y/13) + v/16, byte((x+y)/30) + v/16, 255}[i%4]
	}
	for _, s := range singles {
		c := Controls()[slices.IndexFunc(Controls(), func(c Control) bool { return c.Get(s) != 0 })]
		b.Run(fmt.Sprint(c.Name, "=", c.Get(s)), func(b *testing.B) {
			for b.Loop() {
				apply(b, m, s)
			}
		})
	}
}
