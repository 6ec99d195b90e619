//go:build cgo && !nogpu && (linux || windows || freebsd) && !android

package gpu_test

import (
	"fmt"
	"log"

	"github.com/go-gl/gl/all-core/gl"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/internal/gpu/glcontext"
)

// inRenderThread stands in for an application's window, whose context is current on a locked thread.
func inRenderThread(f func() error) {
	thread, err := glcontext.Start(true, anyDevice)
	if err == nil {
		thread.Do(func() { err = f() })
		thread.Close()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func grayRow(pix ...byte) gpu.Texture {
	t := gpu.Texture{Width: len(pix), Height: 1, Format: gpu.R8}
	gl.GenTextures(1, &t.ID)
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexImage2D(gl.TEXTURE_2D, 0, gl.R8, int32(len(pix)), 1, 0, gl.RED, gl.UNSIGNED_BYTE, gl.Ptr(pix))
	return t
}

func printRow(t gpu.Texture) {
	pix := make([]byte, t.Width)
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.GetTexImage(gl.TEXTURE_2D, 0, gl.RED, gl.UNSIGNED_BYTE, gl.Ptr(pix))
	fmt.Printf("%d\n", pix)
}

func ExampleResizer_ResizeTexture() {
	inRenderThread(func() error {
		resizer, err := gpu.New(gpu.Config{})
		if err != nil {
			return err
		}
		defer resizer.Close()

		src, dst := grayRow(64, 64, 192, 64, 64), grayRow(make([]byte, 10)...)
		if err := resizer.ResizeTexture(dst, src, nil); err != nil {
			return err
		}
		printRow(dst)
		return nil
	})
	// Output: [64 61 55 93 175 175 93 55 61 64]
}

// Each view costs only the patch pass.
func ExampleSurface() {
	inRenderThread(func() error {
		resizer, err := gpu.New(gpu.Config{})
		if err != nil {
			return err
		}
		defer resizer.Close()

		surface, err := resizer.NewSurface(grayRow(64, 64, 192, 64, 64), nil)
		if err != nil {
			return err
		}
		view := grayRow(make([]byte, 4)...)
		for x := range 3 {
			if err := surface.Draw(view, gpuresize.Crop{X: float64(x), Width: 2, Height: 1}); err != nil {
				return err
			}
			printRow(view)
		}
		return nil
	})
	// Output:
	// [64 61 55 93]
	// [55 93 175 175]
	// [175 175 93 55]
}
