// Gallery draws the pictures that compare the methods, and prints the table of figures in docs/methods.md.
// Run it from the repository's root:
//
//	go run ./examples/gallery
//
// Start with sheet.go, which calls the library. pictures.go and ringing.go lay out each picture, and figures.go
// computes the table.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"image"
	"image/png"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/gpuresize/gpuresize"
)

// methods lists what the picture and the table compare, in their order.
var methods = []gpuresize.Method{
	gpuresize.Patch(1),
	gpuresize.Patch(1.5),
	gpuresize.Sobel(1),
	gpuresize.Spline(),
	gpuresize.Monotone(),
	gpuresize.Adaptive(),
	gpuresize.Neural(gpuresize.AutoDenoise, 0),
	gpuresize.Keys(-0.5),
	gpuresize.Mitchell(1.0/3, 1.0/3),
	gpuresize.Lanczos(3),
	gpuresize.Bilinear(),
	gpuresize.Area(),
	gpuresize.Nearest(),
}

func main() {
	log.SetFlags(0)
	photos := flag.String("photos", "testdata", "the `folder` that holds coffee.png and camera.png")
	out := flag.String("o", filepath.Join("docs", "images"), "the `folder` for the pictures")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(*photos, *out, os.Stdout); err != nil {
		log.Fatalf("gallery: %v", err)
	}
}

func run(photos, out string, table io.Writer) error {
	coffee, err := load(filepath.Join(photos, "coffee.png"))
	if err != nil {
		return err
	}
	camera, err := load(filepath.Join(photos, "camera.png"))
	if err != nil {
		return err
	}
	for name, s := range map[string]*sheet{
		"methods.png": sideBySide(coffee), "before-after.png": beforeAndAfter(coffee),
		"ringing.png": ringing(),
	} {
		if s.err != nil {
			return fmt.Errorf("%s: %w", name, s.err)
		}
		if err := save(filepath.Join(out, name), s.RGBA); err != nil {
			return err
		}
	}
	return printFigures(table, coffee, camera)
}

func load(name string) (image.Image, error) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	m, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return m, nil
}

func save(name string, m image.Image) error {
	var data bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&data, m); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return os.WriteFile(name, data.Bytes(), 0o666)
}
