package ebitenresize_test

import (
	"image"
	"image/draw"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

// A testGame runs the tests in its first Update, since pixels can be read only while a game runs.
type testGame struct {
	tests *testing.M
	code  int
}

func (*testGame) Layout(int, int) (int, int) { return 16, 16 }
func (*testGame) Draw(*ebiten.Image)         {}

func (g *testGame) Update() error {
	g.code = g.tests.Run()
	return ebiten.Termination
}

func TestMain(m *testing.M) {
	resizeBeforeTheGame()
	// The window keeps clear of the example's, which is photographed on the same display.
	ebiten.SetWindowSize(16, 16)
	ebiten.SetWindowPosition(1000, 800)
	game := &testGame{tests: m}
	if err := ebiten.RunGame(game); err != nil {
		log.Fatal(err)
	}
	os.Exit(game.code)
}

var methods = []gpuresize.Method{
	gpuresize.Patch(1), gpuresize.Patch(2.5), gpuresize.Sobel(1), gpuresize.Sobel(3), gpuresize.Spline(), gpuresize.Monotone(),
	gpuresize.Adaptive(), gpuresize.Keys(-0.75), gpuresize.Mitchell(1.0/3, 1.0/3), gpuresize.Lanczos(3), gpuresize.Lanczos(8),
	gpuresize.Bilinear(), gpuresize.Area(), gpuresize.Nearest(),
	gpuresize.Kernel(2.5, func(t float64) float64 { return (1.5 - t) * (2.5 - t) }),
}

// noise returns premultiplied pixels of which many have a channel at 0 or full, so that filters overshoot.
func noise(size image.Point, seed uint64) *image.RGBA {
	random := rand.New(rand.NewPCG(seed, 0))
	upTo := func(limit int) byte { return byte(min(max(random.IntN(2*limit+1)-limit/2, 0), limit)) }
	m := image.NewRGBA(image.Rectangle{Max: size})
	for i := 0; i < len(m.Pix); i += 4 {
		alpha := upTo(255)
		m.Pix[i], m.Pix[i+1], m.Pix[i+2], m.Pix[i+3] = upTo(int(alpha)), upTo(int(alpha)), upTo(int(alpha)), alpha
	}
	return m
}

func read(m *ebiten.Image) *image.RGBA {
	pixels := image.NewRGBA(m.Bounds())
	m.ReadPixels(pixels.Pix)
	return pixels
}

func part(m *ebiten.Image, r image.Rectangle) *ebiten.Image { return m.SubImage(r).(*ebiten.Image) }

// requireResized holds got to the float64 reference by every back end's tolerances, and to the CPU within a level.
func requireResized(t require.TestingT, got, src *image.RGBA, opts *gpuresize.Options) {
	if opts != nil && opts.IsolateCrop && opts.Crop != (gpuresize.Crop{}) {
		// The reference is given only the pixels that the crop touches.
		c, inner := opts.Crop, *opts
		window := image.Rect(int(c.X), int(c.Y), int(math.Ceil(c.X+c.Width)), int(math.Ceil(c.Y+c.Height)))
		inner.Crop.X, inner.Crop.Y, inner.IsolateCrop = c.X-math.Floor(c.X), c.Y-math.Floor(c.Y), false
		require.NoError(t, conformance.Compare(got, src.SubImage(window.Add(src.Rect.Min)), &inner))
	} else {
		require.NoError(t, conformance.Compare(got, src, opts))
	}
	want := image.NewRGBA(got.Rect)
	require.NoError(t, cpu.Resize(want, src, opts))
	packed := image.NewRGBA(got.Rect)
	draw.Draw(packed, got.Rect, got, got.Rect.Min, draw.Src)
	for i, w := range want.Pix {
		if g := packed.Pix[i]; max(g, w)-min(g, w) > 1 {
			require.Failf(t, "not the CPU's result", "byte %d is %d, not %d", i, g, w)
		}
	}
}

// requireFilled checks that only the viewport of canvas differs from before, and that it holds src resized.
func requireFilled(t require.TestingT, canvas *ebiten.Image, viewport image.Rectangle, before, src *image.RGBA,
	opts *gpuresize.Options,
) {
	after := read(canvas)
	requireResized(t, after.SubImage(viewport).(*image.RGBA), src, opts)
	draw.Draw(after, viewport, before, viewport.Min, draw.Src)
	require.Equal(t, before.Pix, after.Pix, "pixels outside the destination changed")
}
