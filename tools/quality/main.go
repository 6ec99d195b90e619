// Quality shrinks a folder of PNG photos, enlarges them again with each method, and prints how close each comes to the
// originals and how long it takes. It can chart quality against time. Run it from the tools folder:
//
//	go run ./quality [-only PATTERN] [-chart FILE.svg] FOLDER
//
// Start with measure.go, which scores the methods with the PSNR and SSIM of metrics.go; chart.go draws the scores.
// sources.go scores the neural networks on aliased and compressed sources too.
package main

import (
	"flag"
	"fmt"
	"image"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/gpuresize/gpuresize/tools/internal/photo"
	"github.com/gpuresize/gpuresize/tools/internal/timing"
)

func main() {
	log.SetFlags(0)
	only := regexp.MustCompile("")
	flag.TextVar(only, "only", only, "a regular expression, the `pattern` for the names of the photos to use")
	chartFile := flag.String("chart", "", "the SVG `file` for the chart of quality against time, at 2x")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: quality [-only PATTERN] [-chart FILE.svg] FOLDER")
	}
	if err := run(flag.Arg(0), only, *chartFile); err != nil {
		log.Fatal("quality: ", err)
	}
}

func run(folder string, only *regexp.Regexp, chartFile string) error {
	if chartFile != "" && !strings.EqualFold(filepath.Ext(chartFile), ".svg") {
		return fmt.Errorf("%s: the chart is an SVG file, so its name must end in .svg", chartFile)
	}
	photos, err := load(folder, only)
	if err != nil {
		return err
	}
	columns, results := []string{"Method"}, make([][]score, len(scales))
	for i, scale := range scales {
		if results[i], err = measure(photos, scale); err != nil {
			return err
		}
		columns = append(columns, fmt.Sprintf("%dx: dB (gain)", scale), "SSIM", "ms")
	}
	row := timing.Table(fmt.Sprintf("Means over photos: %d. One thread of %s.", len(photos), timing.Machine()), columns...)
	for i, m := range methods {
		cells := []string{"`" + m.String() + "`"}
		for _, scores := range results {
			s := scores[i]
			cells = append(cells, fmt.Sprintf("%.2f (%+.2f)", s.psnr, s.gain), fmt.Sprintf("%.4f", s.ssim), timing.Milliseconds(s.time))
		}
		row(cells...)
	}
	if err := printSources(photos); err != nil || chartFile == "" {
		return err
	}
	return os.WriteFile(chartFile, chart(fmt.Sprintf("Quality against time, enlarging %dx", scales[0]), results[0]), 0o666)
}

func load(folder string, only *regexp.Regexp) (photos []*image.RGBA, err error) {
	loaded, err := photo.LoadFolder(folder, photo.Filter{Keep: only.MatchString})
	if err != nil {
		return nil, err
	}
	for _, p := range loaded {
		m, path := p.Image, p.Path
		if min(m.Rect.Dx(), m.Rect.Dy()) < minSide {
			return nil, fmt.Errorf("%s has under %d pixels a side; leave it out with -only", path, minSide)
		}
		if isFlat(luma(m, scales[0])) {
			return nil, fmt.Errorf("%s is flat, so no method has an error to measure; leave it out with -only", path)
		}
		photos = append(photos, m)
	}
	if len(photos) == 0 {
		return nil, fmt.Errorf("no PNG file in %s matches -only %q", folder, only)
	}
	return photos, nil
}
