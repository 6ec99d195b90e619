//go:build cgo && !nogpu && (linux || windows || freebsd || darwin) && !android && !ios

// Player shows the Y4M video on its standard input in a window, without sound. The GPU converts and scales each frame
// in one call.
//
//	ffmpeg -i in.mp4 -f yuv4mpegpipe - | go run ./examples/player [-method NAME] [-matrix bt601|bt709|bt2020]
//
// For over 8 bits, give ffmpeg -strict -1. No frame is dropped, so a video that is faster than the screen plays slowly.
//
// Start with play in main.go, which calls the library; y4m.go reads the stream.
package main

import (
	"errors"
	"flag"
	"io"
	"log"
	"os"

	"github.com/go-gl/gl/all-core/gl"
	"github.com/go-gl/glfw/v3.3/glfw"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/examples/internal/window"
	"github.com/gpuresize/gpuresize/gpu"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:], os.Stdin, func() {}); err != nil {
		log.Fatal("player: ", err)
	}
}

func run(args []string, input io.Reader, beforeSwap func()) error {
	var method gpuresize.Method
	flags := flag.NewFlagSet("player", flag.ExitOnError)
	flags.TextVar(&method, "method", method, "how to scale: patch, monotone, lanczos, adaptive and so on")
	matrix := flags.String("matrix", "", "bt601, bt709 or bt2020, which Y4M cannot say (default bt709 for HD, else bt601)")
	if err := flags.Parse(args); err != nil || flags.NArg() > 0 {
		return errors.New("the video comes on standard input: " + usage)
	}
	v, err := openVideo(input)
	if err != nil {
		return err
	}
	if v.options.Method = method; *matrix != "" {
		if err := v.options.Matrix.UnmarshalText([]byte(*matrix)); err != nil {
			return err
		}
	}
	return play(v, beforeSwap)
}

// play shows frames until the video ends or the window is closed.
func play(v *video, beforeSwap func()) error {
	win, err := window.Open()
	if err != nil {
		return err
	}
	defer glfw.Terminate()
	resizer, err := gpu.New(gpu.Config{})
	if err != nil {
		return err
	}
	defer resizer.Close()

	frame := gpu.Frame{Bits: v.bits, TopDown: true}
	for due := 0.0; !win.ShouldClose(); {
		planes, err := v.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		for i, texture := range []*gpu.Texture{&frame.Y, &frame.Cb, &frame.Cr} {
			upload(texture, planes[i], v.bits)
		}
		viewport := gpuresize.Letterbox(window.Clear(win), v.shape)
		if err := resizer.DrawFrame(viewport, frame, &v.options); err != nil {
			return err
		}
		beforeSwap()
		win.SwapBuffers()
		// The clock starts at the first frame, and again after a stall, rather than rush to catch up.
		if now := glfw.GetTime(); due == 0 || now > due+v.period {
			due = now
		}
		due += v.period
		glfw.PollEvents()
		for left := due - glfw.GetTime(); left > 0 && !win.ShouldClose(); left = due - glfw.GetTime() {
			glfw.WaitEventsTimeout(left)
		}
	}
	return nil
}

// upload copies a plane to a texture, which it makes the first time.
func upload(t *gpu.Texture, p plane, bits int) {
	format, internal, sample := gpu.R8, int32(gl.R8), uint32(gl.UNSIGNED_BYTE)
	if bits > 8 {
		format, internal, sample = gpu.R16, gl.R16, gl.UNSIGNED_SHORT
	}
	width, height := int32(p.size.X), int32(p.size.Y)
	if t.ID == 0 {
		*t = gpu.Texture{Width: p.size.X, Height: p.size.Y, Format: format}
		gl.GenTextures(1, &t.ID)
		gl.BindTexture(gl.TEXTURE_2D, t.ID)
		gl.TexImage2D(gl.TEXTURE_2D, 0, internal, width, height, 0, gl.RED, sample, nil)
		gl.PixelStorei(gl.UNPACK_ALIGNMENT, 1) // rows have no padding
	}
	gl.BindTexture(gl.TEXTURE_2D, t.ID)
	gl.TexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RED, sample, gl.Ptr(p.samples))
}
