package cli

import (
	"bytes"
	"image"
	"image/jpeg"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDenoiseFollowsAJPEGsTables(t *testing.T) {
	t.Chdir(t.TempDir())
	gray := image.NewGray(image.Rect(0, 0, 48, 32))
	for i := range gray.Pix {
		gray.Pix[i] = uint8(i%48/7*90 + i/48*3)
	}
	for name, quality := range map[string]int{"10.jpg": 10, "50.jpg": 50, "90.jpg": 90} {
		var file bytes.Buffer
		require.NoError(t, jpeg.Encode(&file, gray, &jpeg.Options{Quality: quality}))
		writeFile(t, name, file.String())
	}
	succeed(t, "50.jpg same.png -s 1")
	output := func(line string) []byte {
		succeed(t, line, "out.pgm")
		data, err := os.ReadFile("out.pgm")
		require.NoError(t, err)
		return data
	}
	for line, want := range map[string]string{
		"10.jpg -m neural":                    "neural:denoise=1",
		"50.jpg -m neural":                    "neural:denoise=0.63",
		"50.jpg -m neural -s 1":               "neural:denoise=0.63",
		"50.jpg -m neural -s 0.6":             "neural:denoise=0.63",
		"50.jpg -m neural -s 0.5":             "neural",
		"90.jpg -m neural:aliasing=0.5":       "neural:denoise=0.28,aliasing=0.5",
		"90.jpg -m neural:denoise=auto":       "neural:denoise=0.28",
		"90.jpg -m neural:denoise=0":          "neural:denoise=0",
		"90.jpg -m neural:denoise=0.7 -s 0.2": "neural:denoise=0.7",
		"same.png -m neural":                  "neural",
	} {
		o := run("-v --json "+line, "out.pgm")
		assert.Equal(t, want, o.record(t).Method, line)
		chosen := want != "neural" && !strings.Contains(line, want)
		assert.Equal(t, chosen, strings.Contains(o.stderr, "quantisation tables"), line)
		assert.Equal(t, output(line), output(line+" -m "+want), line)
	}
	assert.NotEqual(t, output("same.png -s 1"), output("same.png -s 1 -m neural:denoise=0.5"))
	assert.Equal(t, output("same.png -s 1"), output("same.png -s 1 -m neural"))
	assert.Equal(t, output("same.png -s 0.1 -m neural:denoise=0.5"), output("50.jpg -s 0.1 -m neural:denoise=0.5"),
		"a denoised source is decoded at its full size")
}
