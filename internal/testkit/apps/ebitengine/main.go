// Command ebitengine resizes through auto while Ebitengine, which has its own copy of GLFW, renders. It prints "ok".
package main

import (
	"fmt"

	"github.com/hajimehoshi/ebiten/v2"

	"github.com/gpuresize/gpuresize/internal/testkit/apps/internal/check"
)

type game struct {
	more   func() bool
	sprite *ebiten.Image
	frame  int
	// end is what stops the game: a wrong frame, or ebiten.Termination.
	end error
}

func (g *game) Layout(int, int) (width, height int) { return check.Side, check.Side }

func (g *game) Update() error { return g.end }

func (g *game) Draw(screen *ebiten.Image) {
	if g.end != nil {
		return
	}
	g.frame++
	want := check.Color(g.frame)
	g.sprite.Fill(want)
	screen.DrawImage(g.sprite, nil)
	if got := screen.At(4, 4); got != want {
		g.end = fmt.Errorf("frame %d is %v, not %v", g.frame, got, want)
	} else if !g.more() {
		g.end = ebiten.Termination
	}
}

func main() {
	check.Run(func(more func() bool) error {
		ebiten.SetWindowSize(check.Side, check.Side)
		// OpenGL is the library that could clash with ours. On Windows the default is DirectX.
		options := &ebiten.RunGameOptions{GraphicsLibrary: ebiten.GraphicsLibraryOpenGL}
		return ebiten.RunGameWithOptions(&game{more: more, sprite: ebiten.NewImage(8, 8)}, options)
	})
}
