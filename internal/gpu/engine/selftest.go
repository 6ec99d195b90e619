package engine

import (
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// ErrWrongPixels is part of the error from New when the device runs the known-answer test and gets it wrong.
var ErrWrongPixels = errors.New("wrong pixels")

// selfTest catches a driver that reports no error and gives a wrong picture. It enlarges noise with the default
// method, whose two programs most callers need anyway, and compares with the weighted sums that the method equals.
func (e *Engine) selfTest() error {
	// The output spans more than one work group each way.
	src, dst := image.NewRGBA(image.Rect(0, 0, 29, 9)), image.NewRGBA(image.Rect(0, 0, 67, 19))
	if _, err := rand.NewChaCha8([32]byte{}).Read(src.Pix); err != nil {
		return err
	}
	call := new(plan.Call)
	if err := call.Prepare(dst, src, &gpuresize.Options{IndependentAlpha: true}); err != nil {
		return err
	}
	if err := e.Run(call); err != nil {
		return err
	}
	var across, down plan.Taps
	g := call.Jobs[0].Inputs[0].Geometry
	g.X.Taps(&across)
	g.Y.Taps(&down)
	for i, got := range dst.Pix {
		x, y, channel := i%dst.Stride/4, i/dst.Stride, i%4
		want := 0.0
		for j, wy := range down.Of(y) {
			for k, wx := range across.Of(x) {
				want += float64(wx*wy) * float64(src.Pix[src.PixOffset(int(across.First[x])+k, int(down.First[y])+j)+channel])
			}
		}
		if want = min(max(want, 0), 255); math.Abs(float64(got)-want) > 1 {
			return fmt.Errorf("%w: (%d, %d) has %d where %.1f is right", ErrWrongPixels, x, y, got, want)
		}
	}
	return nil
}
