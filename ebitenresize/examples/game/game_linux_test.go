package main

import (
	"flag"
	"image"
	"image/draw"
	"image/png"
	"log"
	"os"
	"testing"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/ebitenresize"
)

var screenshot = flag.String("screenshot", "", "write the window to this PNG `file`")

// window is where the game is on the display. It is taller than the game's shape, and no whole multiple of its size.
var window = image.Rect(0, 0, 800, 500).Add(image.Pt(100, 100))

// A pausedGame never updates the game. After a few frames it keeps the game's own picture and the window's, and ends.
type pausedGame struct {
	*game
	frames       int
	drawn, shown *image.RGBA
}

var paused = pausedGame{
	game:  &game{upscaler: ebitenresize.New(), tick: 40},
	drawn: image.NewRGBA(image.Rect(0, 0, width, height)),
}

func (p *pausedGame) Update() (err error) {
	if p.err != nil || p.frames < 4 {
		return p.err
	}
	if p.shown, err = capture(window); err != nil {
		return err
	}
	return ebiten.Termination
}

func (p *pausedGame) DrawFinalScreen(screen ebiten.FinalScreen, offscreen *ebiten.Image, geoM ebiten.GeoM) {
	p.game.DrawFinalScreen(screen, offscreen, geoM)
	offscreen.ReadPixels(p.drawn.Pix)
	p.frames++
}

// capture returns what the X server shows in a part of the display.
func capture(r image.Rectangle) (*image.RGBA, error) {
	conn, err := xgb.NewConn()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	root := xproto.Drawable(xproto.Setup(conn).DefaultScreen(conn).Root)
	reply, err := xproto.GetImage(conn, xproto.ImageFormatZPixmap, root,
		int16(r.Min.X), int16(r.Min.Y), uint16(r.Dx()), uint16(r.Dy()), 1<<32-1).Reply()
	if err != nil {
		return nil, err
	}
	m := image.NewRGBA(image.Rectangle{Max: r.Size()})
	for i := 0; i < len(m.Pix); i += 4 {
		m.Pix[i], m.Pix[i+1], m.Pix[i+2], m.Pix[i+3] = reply.Data[i+2], reply.Data[i+1], reply.Data[i], 255
	}
	return m, nil
}

// TestMain runs the game, which needs the main thread.
func TestMain(m *testing.M) {
	ebiten.SetWindowDecorated(false)
	ebiten.SetWindowSize(window.Dx(), window.Dy())
	ebiten.SetWindowPosition(window.Min.X, window.Min.Y)
	if err := ebiten.RunGame(&paused); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

func TestTheWindowShowsTheCPUsFrameBetweenBlackBars(t *testing.T) {
	if *screenshot != "" {
		file, err := os.Create(*screenshot)
		require.NoError(t, err)
		require.NoError(t, png.Encode(file, paused.shown))
		require.NoError(t, file.Close())
	}
	require.NotEqual(t, paused.drawn.At(0, height-1), paused.drawn.At(width/2, height/2), "the game drew no sun")

	want := image.NewRGBA(paused.shown.Rect)
	draw.Draw(want, want.Rect, image.Black, image.Point{}, draw.Src)
	viewport := want.SubImage(gpuresize.Letterbox(want.Rect, image.Pt(width, height))).(*image.RGBA)
	require.NoError(t, cpu.Resize(viewport, paused.drawn, &gpuresize.Options{Method: methods[0]}))
	for i, w := range want.Pix {
		if got := paused.shown.Pix[i]; max(got, w)-min(got, w) > 1 {
			t.Fatalf("channel %d at %d,%d is %d; the CPU gives %d", i%4, i%want.Stride/4, i/want.Stride, got, w)
		}
	}
}
