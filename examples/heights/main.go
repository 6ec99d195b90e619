// Heights interpolates a small grid of heights with package cubic. It draws three maps side by side: the samples, the
// surface through them in false colour, and the surface as a shaded relief, lit by its exact gradient.
//
//	go run ./examples/heights -method monotone heights.png
//
// Start with main.go, which builds the surface; maps.go evaluates and draws it.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"image/png"
	"log"
	"os"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cubic"
)

// A made-up survey, in metres. Its lines need not be evenly spaced.
var (
	east    = []float64{0, 150, 280, 400, 500, 620, 760, 880, 1000}
	south   = []float64{0, 140, 270, 390, 520, 660, 830, 1000}
	heights = []float64{
		40, 55, 70, 60, 45, 50, 75, 90, 70,
		55, 110, 165, 130, 70, 65, 130, 150, 95,
		60, 160, 280, 215, 110, 75, 150, 200, 120,
		50, 130, 230, 240, 170, 90, 85, 120, 90,
		35, 75, 120, 175, 190, 130, 60, 55, 50,
		25, 40, 55, 90, 150, 185, 110, 45, 25,
		30, 85, 50, 35, 70, 135, 160, 70, 20,
		20, 45, 30, 15, 25, 50, 70, 40, 10,
	}
)

func main() {
	log.SetFlags(0)
	var method gpuresize.Method
	flag.TextVar(&method, "method", gpuresize.Spline(), "the `name` of a patch method, such as spline or monotone")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: heights [-method name] OUT.png")
		os.Exit(2)
	}
	if err := run(method, flag.Arg(0)); err != nil {
		log.Fatalf("heights: %v", err)
	}
}

func run(method gpuresize.Method, name string) error {
	surface, err := cubic.NewSurface(east, south, heights, method, gpuresize.EdgeExtrapolate)
	if err != nil {
		return err
	}
	var data bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestCompression}).Encode(&data, drawMaps(surface)); err != nil {
		return err
	}
	return os.WriteFile(name, data.Bytes(), 0o666)
}
