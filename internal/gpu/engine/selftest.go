package engine

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// ErrWrongPixels is part of the error from New when the device runs the known-answer test and gets it wrong.
var ErrWrongPixels = errors.New("wrong pixels")

// selfTestBudget is the scratch memory during the test. Its output then fits in one texture, and its nodes in two tiles.
const selfTestBudget = 120 << 10

// selfTest catches a driver that reports no error and gives a wrong picture. It makes the default call on noise, whose
// two programs most callers need anyway, and compares with the weighted sums that the method equals. The call is cut
// into tiles, so that textures are written again while earlier commands may still read them.
func (e *Engine) selfTest() error {
	// A tile of the output spans more than one work group each way.
	src, dst := image.NewRGBA(image.Rect(0, 0, 110, 30)), image.NewRGBA(image.Rect(0, 0, 135, 37))
	if _, err := rand.NewChaCha8([32]byte{}).Read(src.Pix); err != nil {
		return err
	}
	call := new(plan.Call)
	if err := call.Prepare(dst, src, nil); err != nil {
		return err
	}
	budget := e.textures.budget
	e.textures.resize(selfTestBudget)
	err := e.Run(call)
	if e.textures.resize(budget); err != nil {
		return err
	}
	var across, down plan.Taps
	g := call.Jobs[0].Inputs[0].Geometry
	g.X.Taps(&across)
	g.Y.Taps(&down)
	for y := range dst.Rect.Dy() {
		for x := range dst.Rect.Dx() {
			var sums [4]float32
			for j, wy := range down.Of(y) {
				for k, wx := range across.Of(x) {
					for c, v := range src.Pix[src.PixOffset(int(across.First[x])+k, int(down.First[y])+j):][:4] {
						sums[c] += wx * wy * float32(v)
					}
				}
			}
			for c, got := range dst.Pix[dst.PixOffset(x, y):][:4] {
				if want := max(min(sums[c], sums[3], 255), 0); math.Abs(float64(float32(got)-want)) > 1 {
					return fmt.Errorf("%w: (%d, %d) has %d where %.1f is right", ErrWrongPixels, x, y, got, want)
				}
			}
		}
	}
	return nil
}
