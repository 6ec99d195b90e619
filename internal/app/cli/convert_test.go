package cli

import (
	"fmt"
	"image"
	"image/color"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/formats"
	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/reference"
)

func TestWithoutFlagsAPhotoIsDoubledInSilence(t *testing.T) {
	t.Chdir(t.TempDir())
	require.Equal(t, outcome{}, runWith(nil, coffee, "out.png"))
	assert.Equal(t, image.Rect(0, 0, 1200, 800), loadImage(t, "out.png").Bounds())
	requireResized(t, "out.png", coffee, nil)
	assert.Equal(t, []string{"out.png"}, folder(t))
}

// writeInputs makes a 13x9 file of each layout, and returns their names.
func writeInputs(t *testing.T) []string {
	const pixels = 13 * 9
	bounds := image.Rect(0, 0, 13, 9)
	writeFile(t, "8.pgm", "P5 13 9 255\n"+string(noise(pixels)))
	writeFile(t, "16.pgm", "P5 13 9 65535\n"+string(noise(2*pixels)))
	writeFile(t, "8.ppm", "P6 13 9 255\n"+string(noise(3*pixels)))
	writeFile(t, "16.ppm", "P6 13 9 65535\n"+string(noise(6*pixels)))
	writePNG(t, "rgba8.png", noisyNRGBA(13, 9))
	writePNG(t, "rgba16.png", &image.NRGBA64{Pix: noise(8 * pixels), Stride: 8 * 13, Rect: bounds})
	for _, line := range []string{"8.pgm grey.png", "16.ppm rgb16.png", "8.pgm grey.pfm", "8.ppm rgb.pfm", "8.pgm grey.jpg"} {
		succeed(t, "-s 1 "+line)
	}

	grayAlpha := noisyNRGBA(13, 9)
	for pix := grayAlpha.Pix; len(pix) > 0; pix = pix[4:] {
		pix[1], pix[2] = pix[0], pix[0]
	}
	format, err := formats.ParseFormat("png")
	require.NoError(t, err)
	var data strings.Builder
	p := &picture.Picture{Image: grayAlpha, Layout: picture.Layout{Alpha: true}}
	require.NoError(t, format.Encode(&data, p, picture.EncodeOptions{}))
	writeFile(t, "greyalpha.png", data.String())
	return folder(t)
}

func TestEachLayoutIsKept(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, input := range writeInputs(t) {
		succeed(t, "-s 1.7", input, "out")
		before, format := load(t, input)
		after, written := load(t, "out")
		assert.Equal(t, format, written, input)
		assert.Equal(t, before.Layout, after.Layout, input)
		if format != "JPEG" {
			requireResized(t, "out", input, nil)
		}
	}
}

func TestFlagsReachTheResizer(t *testing.T) {
	t.Chdir(t.TempDir())
	writeInputs(t)
	methods := map[string]gpuresize.Method{
		"patch:gain=2": gpuresize.Patch(2), "Spline": gpuresize.Spline(), "monotone": gpuresize.Monotone(),
		"keys:a=-0.75": gpuresize.Keys(-0.75), "mitchell:b=1,c=0": gpuresize.Mitchell(1, 0), "area": gpuresize.Area(),
	}
	for text, method := range methods {
		succeed(t, "8.ppm out.ppm --method "+text)
		requireResized(t, "out.ppm", "8.ppm", &gpuresize.Options{Method: method})
	}
	rapid.Check(t, func(t *rapid.T) {
		opts := &gpuresize.Options{
			Edge: gpuresize.Edge(rapid.IntRange(0, 3).Draw(t, "edge")), Grid: gpuresize.Grid(rapid.IntRange(0, 1).Draw(t, "grid")),
			NoAntialias: rapid.Bool().Draw(t, "no antialias"), Linear: rapid.Bool().Draw(t, "linear"),
			IndependentAlpha: rapid.Bool().Draw(t, "independent alpha"),
			Crop:             gpuresize.Crop{X: rapid.Float64Range(0, 3).Draw(t, "x"), Y: 0.5, Width: 10, Height: 7.25},
		}
		size := image.Pt(rapid.IntRange(1, 30).Draw(t, "width"), rapid.IntRange(1, 30).Draw(t, "height"))
		input := rapid.SampledFrom([]string{"8.pgm", "8.ppm", "rgba8.png", "rgb.pfm"}).Draw(t, "input")
		succeed(t, fmt.Sprintf("--size %dx%d %s --edge %s --grid %s out --crop %g,0.5,10,7.25 --threads 3 "+
			"--no-antialias=%t --linear=%t --independent-alpha=%t",
			size.X, size.Y, input, opts.Edge, opts.Grid, opts.Crop.X, opts.NoAntialias, opts.Linear, opts.IndependentAlpha))
		require.Equal(t, size, loadImage(t, "out").Bounds().Size())
		requireResized(t, "out", input, opts)
	})
}

func TestSizeFlags(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(100, 50))
	for flags, want := range map[string]image.Point{
		"--scale 150%":                 {150, 75},
		"-s1,5":                        {150, 75},
		"--width 30":                   {30, 15},
		"--height 10":                  {20, 10},
		"--width 30 --height 7":        {30, 7},
		"--size 30X30 --fit contain":   {30, 15},
		"--width 400 --no-enlarge":     {100, 50},
		"--crop 0,0,10,20 --height 40": {20, 40},
		"--max-pixels 20000":           {200, 100},
	} {
		succeed(t, "in.png out.png "+flags)
		assert.Equal(t, want, loadImage(t, "out.png").Bounds().Size(), flags)
	}
	succeed(t, "in.png out.png --size 40x40 --fit cover")
	requireResized(t, "out.png", "in.png", &gpuresize.Options{Crop: gpuresize.Crop{X: 25, Width: 50, Height: 50}})
}

func TestTheOutputsFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	writeInputs(t)
	require.NoError(t, os.Rename("8.ppm", "misnamed.jpg"))
	for _, c := range []struct{ input, output, flags, format, layout, warning string }{
		{"misnamed.jpg", "out", "", "PPM", "8-bit RGB", ""},
		{"misnamed.jpg", "out.PNG", "", "PNG", "8-bit RGB", ""},
		{"misnamed.jpg", "out.webp", "--format pgm", "PGM", "8-bit grey", "colour is reduced to luma"},
		{"misnamed.jpg", "out.pfm", "", "PFM", "float RGB", ""},
		{"16.pgm", "out.ppm", "", "PPM", "16-bit RGB", ""},
		{"16.pgm", "out.pnm", "", "PGM", "16-bit grey", ""},
		{"rgb.pfm", "out.png", "", "PNG", "16-bit RGB", "float samples are reduced to 16-bit"},
		{"rgb.pfm", "out.png", "-q", "PNG", "16-bit RGB", ""},
		{"16.ppm", "out.jpg", "", "JPEG", "8-bit RGB", "16-bit samples are reduced to 8-bit"},
		{"greyalpha.png", "out.jpg", "", "JPEG", "8-bit grey", "transparency is laid on white"},
		{"greyalpha.png", "out.jpg", "--background white", "JPEG", "8-bit grey", ""},
		{"greyalpha.png", "out.jpg", "--background red", "JPEG", "8-bit RGB", ""},
		{"rgba8.png", "out.jpg", "--independent-alpha", "JPEG", "8-bit RGB", "the fourth channel is dropped"},
	} {
		o := run(c.flags, c.input, c.output)
		require.Equal(t, exitOK, o.status, o.stderr)
		assert.Contains(t, o.stderr, c.warning)
		assert.Equal(t, c.warning == "", o.stderr == "", o.stderr)
		p, format := load(t, c.output)
		assert.Equal(t, c.format+", "+c.layout, format+", "+p.Layout.String(), "%+v", c)
		if format != "JPEG" {
			requireResized(t, c.output, c.input, nil)
		}
	}
}

func TestUnusedChannelsGoWithoutAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "grey.pam", "P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\naaa\xffzzz\xff")
	succeed(t, "grey.pam out.pgm")
}

func TestJPEGInAndOut(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "--width 201 --quality 100", coffee, "in.jpg")
	for flags, opts := range map[string]*gpuresize.Options{"": nil, "--linear": {Linear: true}} {
		succeed(t, "in.jpg want.ppm -s 1.5 "+flags)
		requireResized(t, "want.ppm", "in.jpg", opts)

		succeed(t, "in.jpg out.jpg -s 1.5 --quality 100 "+flags)
		succeed(t, "out.jpg got.ppm -s 1")
		got, want := reference.Read(loadImage(t, "got.ppm")), reference.Read(loadImage(t, "want.ppm"))
		for c := range 3 {
			sum := 0.0
			for i, v := range want.Planes[c].Pix {
				sum += max(v-got.Planes[c].Pix[i], got.Planes[c].Pix[i]-v)
			}
			// At quality 100, JPEG loses little more than the rounding of its three planes.
			assert.Less(t, sum/float64(len(want.Planes[c].Pix)), 1.0, "channel %d %s", c, flags)
		}
	}
	succeed(t, "in.jpg small.jpg -s 1.5 --quality 20")
	assert.Less(t, 3*len(readFile(t, "small.jpg")), len(readFile(t, "out.jpg")))
}

func TestTransparencyGoesOntoTheBackground(t *testing.T) {
	t.Chdir(t.TempDir())
	m := image.NewNRGBA(image.Rect(0, 0, 1, 1))
	m.SetNRGBA(0, 0, color.NRGBA{R: 100, G: 50, B: 0, A: 51})
	writePNG(t, "in.png", m)
	for flags, want := range map[string]color.RGBA{
		"":                    {224, 214, 204, 255},
		"--background Black":  {20, 10, 0, 255},
		"--background #0f0":   {20, 214, 0, 255},
		"--background 0a141e": {28, 26, 24, 255},
		"--independent-alpha": {100, 50, 0, 255},
	} {
		succeed(t, "-q in.png out.ppm "+flags)
		assert.Equal(t, want, loadImage(t, "out.ppm").At(1, 1), flags)
	}
}

func TestPipes(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(9, 5))
	for _, format := range []string{"png", "ppm"} {
		succeed(t, "--background white in.png out."+format)
		args := []string{"-", "--backend=cpu", "--background=white", "-"}
		if format != "png" {
			args = append(args, "--format", format)
		}
		assert.Equal(t, outcome{stdout: readFile(t, "out."+format)}, runWith(strings.NewReader(readFile(t, "in.png")), args...))
	}
}

func TestAwkwardNames(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "-ü %s.png", noisyNRGBA(3, 3))
	succeed(t, "--", "-ü %s.png", "--json")
	requireResized(t, "--json", "-ü %s.png", nil)
}
