package gpuresize_test

import (
	"errors"
	"fmt"
	"image"
	"log"
	"math"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

func Example() {
	src := &image.Gray{Pix: []uint8{64, 64, 192, 64, 64}, Stride: 5, Rect: image.Rect(0, 0, 5, 1)}
	dst := image.NewGray(image.Rect(0, 0, 10, 1))
	if err := cpu.Resize(dst, src, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", dst.Pix)
	// Output: [64 61 55 93 175 175 93 55 61 64]
}

func ExampleNewLike() {
	src := image.NewGray16(image.Rect(0, 0, 1920, 1080))
	dst, err := gpuresize.NewLike(src, 640, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T %v\n", dst, dst.Bounds())
	// Output: *image.Gray16 (0,0)-(640,360)
}

func ExampleParseMethod() {
	method, err := gpuresize.ParseMethod("keys:a=-0.75")
	fmt.Println(method == gpuresize.Keys(-0.75), err)

	_, err = gpuresize.ParseMethod("lanczos:lobes=12")
	fmt.Println(errors.Is(err, gpuresize.ErrInvalidOptions), err)
	// Output:
	// true <nil>
	// true gpuresize: invalid options: lobes of lanczos is 12; it must be a whole number from 1 to 8
}

func ExampleKernel() {
	gaussian := gpuresize.Kernel(2, func(distance float64) float64 { return math.Exp(-2 * distance * distance) })

	src := &image.Gray{Pix: []uint8{0, 0, 200, 200}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}
	dst := image.NewGray(image.Rect(0, 0, 8, 1))
	if err := cpu.Resize(dst, src, &gpuresize.Options{Method: gaussian}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", dst.Pix)
	// Output: [0 0 7 52 148 193 200 200]
}

func ExampleOptions_linear() {
	src := &image.Gray{Pix: []uint8{0, 254}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}
	dst := image.NewGray(image.Rect(0, 0, 1, 1))
	for _, linear := range []bool{false, true} {
		if err := cpu.Resize(dst, src, &gpuresize.Options{Linear: linear}); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%t %d\n", linear, dst.Pix)
	}
	// Output:
	// false [127]
	// true [187]
}

func ExampleCrop() {
	src := &image.Gray{Pix: []uint8{0, 40, 80, 120, 160}, Stride: 5, Rect: image.Rect(0, 0, 5, 1)}
	dst := image.NewGray(image.Rect(0, 0, 4, 1))
	opts := &gpuresize.Options{Crop: gpuresize.Crop{X: 1.5, Width: 2, Height: 1}}
	if err := cpu.Resize(dst, src, opts); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d\n", dst.Pix)
	// Output: [50 70 90 110]
}

// This puts a sample between each pair in a row of depths, and keeps the originals.
func ExampleFloatImage() {
	src := &gpuresize.FloatImage{Pix: []float32{-800, -800, -200, -200}, Stride: 4, Rect: image.Rect(0, 0, 4, 1), Channels: 1}
	dst, err := gpuresize.NewFloatImage(image.Rect(0, 0, 7, 1), 1)
	if err != nil {
		log.Fatal(err)
	}
	if err := cpu.Resize(dst, src, &gpuresize.Options{Method: gpuresize.Monotone(), Grid: gpuresize.GridCorners}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(dst.Pix)
	// Output: [-800 -800 -800 -500 -200 -200 -200]
}

// This frame is NV12, with rows padded to 8 bytes as a decoder might leave them. Its left half is white, and its right
// half black.
func ExampleVideoFrame() {
	frame := &gpuresize.VideoFrame{
		Y: []byte{235, 235, 16, 16, 0, 0, 0, 0, 235, 235, 16, 16}, YStride: 8,
		CbCr: []byte{128, 128, 128, 128}, CStride: 8,
		SubsampleRatio: image.YCbCrSubsampleRatio420, Rect: image.Rect(0, 0, 4, 2),
	}
	dst := image.NewRGBA(image.Rect(0, 0, 8, 4))
	opts := &gpuresize.Options{Matrix: gpuresize.MatrixBT709, LimitedRange: true, Siting: gpuresize.SitingLeft}
	if err := cpu.Resize(dst, frame, opts); err != nil {
		log.Fatal(err)
	}
	fmt.Println(dst.At(0, 0), dst.At(7, 0))
	// Output: {255 255 255 255} {0 0 0 255}
}
