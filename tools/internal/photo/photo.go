// Package photo makes test pictures of any size from the sample photo.
package photo

import (
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// Sample is the sample photo's path from the tools folder.
const Sample = "../testdata/coffee.png"

// List returns the PNG files in a folder, sorted by name.
func List(folder string) (paths []string, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.EqualFold(filepath.Ext(entry.Name()), ".png") {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s has no PNG file", folder)
	}
	return paths, err
}

// Load reads a PNG file.
func Load(path string) (*image.RGBA, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoded, err := png.Decode(file)
	if err != nil {
		return nil, err
	}
	m := image.NewRGBA(image.Rectangle{Max: decoded.Bounds().Size()})
	draw.Draw(m, m.Rect, decoded, decoded.Bounds().Min, draw.Src)
	return m, nil
}

// Tile fills a picture with reflections of m, which keeps its detail at any size.
func Tile(m *image.RGBA, size image.Point) *image.RGBA {
	tiled := image.NewRGBA(image.Rectangle{Max: size})
	for y := range size.Y {
		row := plan.FoldIndex(gpuresize.EdgeReflect, y, m.Rect.Dy()).Index
		for x := range size.X {
			tiled.SetRGBA(x, y, m.RGBAAt(plan.FoldIndex(gpuresize.EdgeReflect, x, m.Rect.Dx()).Index, row))
		}
	}
	return tiled
}
