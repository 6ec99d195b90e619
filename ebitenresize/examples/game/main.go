// Command game is a small Ebitengine game that draws at 320x180, and fills its window through ebitenresize.
// The space bar goes to the next method.
package main

import (
	"image/color"
	"log"
	"math"

	"github.com/hajimehoshi/ebiten/v2"
	"github.com/hajimehoshi/ebiten/v2/ebitenutil"
	"github.com/hajimehoshi/ebiten/v2/inpututil"
	"github.com/hajimehoshi/ebiten/v2/vector"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/ebitenresize"
)

const width, height = 320, 180

var methods = []gpuresize.Method{
	gpuresize.Adaptive(), gpuresize.Monotone(), gpuresize.Patch(1), gpuresize.Lanczos(3), gpuresize.Area(),
}

type game struct {
	upscaler     *ebitenresize.Resizer
	tick, method int
	err          error
}

func (g *game) Layout(int, int) (int, int) { return width, height }

func (g *game) Update() error {
	g.tick++
	if inpututil.IsKeyJustPressed(ebiten.KeySpace) {
		g.method = (g.method + 1) % len(methods)
	}
	return g.err
}

// Draw draws planets on their orbits. They are antialiased, as the method adaptive expects.
func (g *game) Draw(screen *ebiten.Image) {
	const x, y = width / 2, height/2 + 6
	screen.Fill(color.RGBA{20, 28, 60, 255})
	vector.DrawFilledCircle(screen, x, y, 14, color.RGBA{250, 200, 70, 255}, true)
	for i, planet := range []color.RGBA{{220, 110, 80, 255}, {90, 190, 150, 255}, {130, 160, 250, 255}} {
		orbit := float64(30 + 21*i)
		sin, cos := math.Sincos(float64(g.tick)/orbit + float64(2*i))
		vector.StrokeCircle(screen, x, y, float32(orbit), 2, color.Gray{110}, true)
		vector.DrawFilledCircle(screen, float32(x+orbit*cos), float32(y+orbit*sin), float32(5+i), planet, true)
	}
	ebitenutil.DebugPrint(screen, " "+methods[g.method].String()+" (space for the next)")
}

func (g *game) DrawFinalScreen(screen ebiten.FinalScreen, offscreen *ebiten.Image, geoM ebiten.GeoM) {
	g.err = g.upscaler.DrawFinalScreen(screen, offscreen, geoM, &gpuresize.Options{Method: methods[g.method]})
}

func main() {
	ebiten.SetWindowTitle("ebitenresize")
	ebiten.SetWindowSize(3*width, 3*height)
	ebiten.SetWindowResizingMode(ebiten.WindowResizingModeEnabled)
	if err := ebiten.RunGame(&game{upscaler: ebitenresize.New()}); err != nil {
		log.Fatal(err)
	}
}
