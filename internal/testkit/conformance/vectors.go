package conformance

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

// VectorPrecision is the precision of the test vectors' own values.
const VectorPrecision = 0.002

// A Vector is a test vector: a plane of data, and another library's result for it.
type Vector struct {
	From         string
	Source, Want reference.Plane
	Options      gpuresize.Options
}

// Vectors reads testdata/resize.json, from the working directory or the nearest one above it that has the file.
func Vectors() ([]Vector, error) {
	data, err := readTestdata("resize.json")
	if err != nil {
		return nil, err
	}
	var file struct {
		Source struct {
			Width, Height int
			Values        []float64
		}
		Cases []struct {
			From          string
			Width, Height int
			Method        gpuresize.Method
			Edge          gpuresize.Edge
			Grid          gpuresize.Grid
			Crop          [4]float64
			Antialias     *bool
			Want          []float64
		}
	}
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, fmt.Errorf("resize.json: %w", err)
	}
	if len(file.Cases) == 0 {
		return nil, errors.New("resize.json has no cases")
	}
	var vectors []Vector
	for _, c := range file.Cases {
		vectors = append(vectors, Vector{
			From:   c.From,
			Source: reference.Plane{Width: file.Source.Width, Height: file.Source.Height, Pix: file.Source.Values},
			Want:   reference.Plane{Width: c.Width, Height: c.Height, Pix: c.Want},
			Options: gpuresize.Options{
				Method: c.Method, Edge: c.Edge, Grid: c.Grid, NoAntialias: c.Antialias != nil && !*c.Antialias,
				Crop: gpuresize.Crop{X: c.Crop[0], Y: c.Crop[1], Width: c.Crop[2], Height: c.Crop[3]},
			},
		})
	}
	return vectors, nil
}

func readTestdata(name string) ([]byte, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	for ; ; dir = filepath.Dir(dir) {
		data, err := os.ReadFile(filepath.Join(dir, "testdata", name))
		if !errors.Is(err, os.ErrNotExist) || dir == filepath.Dir(dir) {
			return data, err
		}
	}
}

// otherLibraries compares the resizer with the test vectors, in floats and in 8 bits.
func otherLibraries(s *suite) {
	vectors, err := Vectors()
	if err != nil {
		s.failf("%v", err)
	}
	for _, v := range vectors {
		from, to := box(v.Source.Width, v.Source.Height), box(v.Want.Width, v.Want.Height)
		floats := paint(Float1.New(from), func(x, y, _ int) float64 { return v.Source.At(x, y) })
		s.each(s.resize(Float1.New(to), floats, v.Options), func(x, y, _ int, got float64) string {
			return near(got, v.Want.At(x, y), VectorPrecision+toleranceFloat*255)
		})
		bytes := paint(Gray.New(from), func(x, y, _ int) float64 { return v.Source.At(x, y) / 255 })
		s.each(s.resize(Gray.New(to), bytes, v.Options), func(x, y, _ int, got float64) string {
			return near(got, min(max(v.Want.At(x, y), 0), 255), tolerance8)
		})
	}
}
