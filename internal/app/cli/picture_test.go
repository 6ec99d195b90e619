package cli

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// writeGIF makes an 8x4 animation whose frames are flat and ever lighter.
func writeGIF(t *testing.T, path string) {
	g := &gif.GIF{LoopCount: 2, Delay: []int{5, 20, 7}}
	for _, level := range []uint8{10, 120, 250} {
		g.Image = append(g.Image, image.NewPaletted(image.Rect(0, 0, 8, 4), color.Palette{color.Gray{level}, color.Black}))
	}
	var data bytes.Buffer
	require.NoError(t, gif.EncodeAll(&data, g))
	writeFile(t, path, data.String())
}

func TestAnAnimationStaysOneWhereItCan(t *testing.T) {
	t.Chdir(t.TempDir())
	writeGIF(t, "in.gif")
	for _, flags := range []string{"", "--normalize", "--max-pixels 384"} {
		assert.Contains(t, run("in.gif out.gif -v "+flags).stderr, "out.gif (16x8, 3 frames)")
		g, err := gif.DecodeAll(strings.NewReader(readFile(t, "out.gif")))
		require.NoError(t, err)
		assert.Equal(t, []int{5, 20, 7}, g.Delay)
		assert.Equal(t, 2, g.LoopCount)
		for i, level := range []uint8{10, 120, 250} {
			assert.Equal(t, color.Gray{level}, color.GrayModel.Convert(g.Image[i].At(15, 7)))
		}
	}
	assert.Contains(t, run("in.gif out.ppm --max-pixels 128").stderr, "warning: out.ppm: only the first of 3 frames is kept")
	assert.Equal(t, color.RGBA{10, 10, 10, 255}, loadImage(t, "out.ppm").At(0, 0))
	succeed(t, "in.gif out.ppm -q")

	assert.Contains(t, run("in.gif x.gif --max-pixels 383").stderr, "in.gif: the output of 16x8 in 3 frames is over the limit")
	assert.Contains(t, run("in.gif x.gif --max-pixels 95 --width 1").stderr, "in.gif: 8x4 in 3 frames is over the limit")
	assert.NoFileExists(t, "x.gif")
}

func TestWarningsNameTheirFile(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "--width 40", coffee, "whole.jpg")
	writeFile(t, "in.jpg", strings.TrimSuffix(readFile(t, "whole.jpg"), "\xff\xd9"))
	o := run("in.jpg out.jpg --lossless")
	assert.Equal(t, exitOK, o.status)
	assert.Regexp(t, "^gpuresize: warning: in.jpg: .*\ngpuresize: warning: out.jpg: JPEG is never lossless.*\n$", o.stderr)
	succeed(t, "in.jpg out.jpg --lossless -q")
}

func TestFlagsReachTheEncoder(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "--width 100", coffee, "in.ppm")
	succeed(t, "in.ppm out.webp -s 1 --lossless")
	succeed(t, "out.webp back.ppm -s 1")
	assert.Equal(t, readFile(t, "in.ppm"), readFile(t, "back.ppm"))

	succeed(t, "in.ppm fast.png -s 4 -m nearest --compression 1")
	succeed(t, "in.ppm small.png -s 4 -m nearest --compression 9")
	assert.Less(t, len(readFile(t, "small.png")), len(readFile(t, "fast.png")))
}

func TestRedirectedInputStartsWhereItStands(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "--width 20", coffee, "in.tif")
	writeFile(t, "padded", "skip"+readFile(t, "in.tif"))
	in, err := os.Open("padded")
	require.NoError(t, err)
	defer in.Close()
	_, err = in.Seek(4, io.SeekStart)
	require.NoError(t, err)
	require.Equal(t, outcome{}, runWith(in, "-", "out.png", "--backend=cpu"))
	requireResized(t, "out.png", "in.tif", nil)
}
