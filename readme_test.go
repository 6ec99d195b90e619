package gpuresize_test

import (
	"image"
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/auto"
	"github.com/gpuresize/gpuresize/internal/testkit/conformance"
)

func toWidth(src image.Image, width int) (image.Image, error) {
	dst, err := gpuresize.NewLike(src, width, 0) // 0 keeps the aspect ratio
	if err != nil {
		return nil, err
	}
	resizer := auto.New(auto.Config{}) // a GPU if there is one, else the CPU; keep it for many images
	defer resizer.Close()
	opts := &gpuresize.Options{Method: gpuresize.Lanczos(3), Linear: true} // or nil
	return dst, resizer.Resize(dst, src, opts)
}

func TestTheReadmesExampleIsTheOneAboveAndWorks(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	require.NoError(t, err)
	source, err := os.ReadFile("readme_test.go")
	require.NoError(t, err)
	example := regexp.MustCompile("(?s)```go\r?\n(.+?)```").FindSubmatch(readme)
	require.NotNil(t, example)
	assert.Contains(t, string(source), string(example[1]))

	src := conformance.RGBA.Noise(image.Rect(0, 0, 12, 8), 1)
	dst, err := toWidth(src, 30)
	require.NoError(t, err)
	assert.Equal(t, image.Rect(0, 0, 30, 20), dst.Bounds())
	assert.NoError(t, conformance.Compare(dst, src, &gpuresize.Options{Method: gpuresize.Lanczos(3), Linear: true}))
}
