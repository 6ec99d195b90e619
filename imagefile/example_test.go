package imagefile_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
	"github.com/gpuresize/gpuresize/imagefile"
)

func ExampleResize() {
	photo, err := os.Open("../testdata/coffee.png")
	if err != nil {
		log.Fatal(err)
	}
	defer photo.Close()

	var thumbnail bytes.Buffer
	size := gpuresize.Size{Width: 120, Height: 120, Fit: gpuresize.FitContain}
	result, err := imagefile.Resize(context.Background(), &thumbnail, photo, &imagefile.Options{Size: size, Format: "jpeg"})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.From, "to", result.To, "as", result.Format)
	// Output: (600,400) to (120,80) as jpeg
}

func ExampleResize_errors() {
	_, err := imagefile.Resize(context.Background(), io.Discard, strings.NewReader("P6 60000 60000 255\n"), nil)
	fmt.Println(errors.Is(err, imagefile.ErrLimit))
	fmt.Println(err)
	// Output:
	// true
	// imagefile: 60000x60000 is over the limit of 128 million pixels; raise it with Options.MaxPixels
}

func ExampleDecode() {
	ctx := context.Background()
	data, err := os.ReadFile("../testdata/coffee.png")
	if err != nil {
		log.Fatal(err)
	}
	p, err := imagefile.Decode(ctx, bytes.NewReader(data), nil)
	if err != nil {
		log.Fatal(err)
	}
	if p.Image, err = cpu.Resized(p.Image, gpuresize.Size{Width: 300}, nil); err != nil {
		log.Fatal(err)
	}
	result, err := imagefile.Encode(ctx, io.Discard, p, nil) // with the format and the metadata of the file
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.To, result.Format)
	// Output: (300,200) png
}
