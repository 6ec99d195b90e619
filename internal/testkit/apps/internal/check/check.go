// Package check is what the test applications share: resizes through auto that run while a window renders.
package check

import (
	"fmt"
	"image"
	"image/color"
	"math/rand/v2"
	"os"

	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/cpu"
)

// Side is the width and height of an application's window.
const Side = 256

// Color returns what an application fills a frame with. It differs from the frame before, so a stale picture shows.
func Color(frame int) color.RGBA { return color.RGBA{uint8(frame), uint8(3 * frame), 200, 255} }

// Run calls render, which draws and checks frames until more returns false. The first and last frames are drawn with no
// resizer open, and those between while another goroutine makes one, resizes and closes it.
// Run prints "ok", or else the error and exits with status 1.
func Run(render func(more func() bool) error) {
	result := make(chan error, 1)
	var started, finished bool
	var resizeErr error
	err := render(func() bool {
		if finished {
			return false
		}
		if !started {
			started = true
			go func() { result <- resize() }()
		}
		select {
		case resizeErr = <-result:
			finished = true
		default:
		}
		return true
	})
	if err != nil || resizeErr != nil || !finished {
		fmt.Fprintf(os.Stderr, "rendering: %v; resizing: %v; finished: %t\n", err, resizeErr, finished)
		os.Exit(1)
	}
	fmt.Println("ok")
}

// resize compares device 1, which may be a software rasteriser, with the CPU.
func resize() error {
	resizer := auto.New(auto.Config{Device: 1})
	defer resizer.Close()
	random := rand.New(rand.NewPCG(1, 2))
	for range 3 {
		src := image.NewRGBA(image.Rect(0, 0, 40, 30))
		for i := range src.Pix {
			if src.Pix[i] = uint8(random.Uint32()); i%4 == 3 {
				src.Pix[i] = 255
			}
		}
		bounds := image.Rect(0, 0, 93, 71)
		got, want := image.NewRGBA(bounds), image.NewRGBA(bounds)
		choice, err := resizer.ResizeReport(got, src, nil)
		if err != nil {
			return err
		}
		if !choice.GPU {
			return fmt.Errorf("the CPU was used: %w", choice.Reason)
		}
		if err := cpu.New(cpu.Config{}).Resize(want, src, nil); err != nil {
			return err
		}
		for i := range want.Pix {
			if difference := int(got.Pix[i]) - int(want.Pix[i]); difference < -1 || difference > 1 {
				return fmt.Errorf("byte %d is %d on %s and %d on the CPU", i, got.Pix[i], choice.Device, want.Pix[i])
			}
		}
	}
	return resizer.Close()
}
