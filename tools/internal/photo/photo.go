// Package photo loads the photos that the tools work on, and tiles them into test pictures of any size.
package photo

import (
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // for image.Decode
	_ "image/png"  // for image.Decode
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/plan"
)

// Sample is the sample photo's path from the tools folder.
const Sample = "../testdata/coffee.png"

// A Photo is a decoded file of a folder.
type Photo struct {
	Path  string
	Image *image.RGBA
}

// A Filter selects the files that LoadFolder reads. The zero value selects every PNG file.
type Filter struct {
	// JPEG selects JPEG files too.
	JPEG bool
	// Keep, unless nil, is given each file's name. A file that it rejects is not opened.
	Keep func(name string) bool
}

// LoadFolder reads the photos in a folder, sorted by name. The trained weights depend on that order.
// A folder with no file in the filter's formats is an error; one whose files Keep all rejects is not.
func LoadFolder(folder string, filter Filter) (photos []Photo, err error) {
	extensions, formats := []string{".png"}, "PNG"
	if filter.JPEG {
		extensions, formats = append(extensions, ".jpg", ".jpeg"), "PNG or JPEG"
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(entry os.DirEntry) bool {
		return !slices.Contains(extensions, strings.ToLower(filepath.Ext(entry.Name())))
	})
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s has no %s file", folder, formats)
	}
	for _, entry := range entries {
		if filter.Keep != nil && !filter.Keep(entry.Name()) {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		m, err := Load(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		photos = append(photos, Photo{path, m})
	}
	return photos, nil
}

// Load reads a PNG or JPEG file.
func Load(path string) (*image.RGBA, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoded, _, err := image.Decode(file)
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
