package cli

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/gif"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// requirePadded holds padded to inner with its corner at the given point, and bars everywhere else.
func requirePadded(t *testing.T, padded, inner image.Image, at image.Point, bars color.Color) {
	t.Helper()
	for i := range padded.Bounds().Dx() * padded.Bounds().Dy() {
		p, want := image.Pt(i%padded.Bounds().Dx(), i/padded.Bounds().Dx()), bars
		if q := p.Sub(at); q.In(inner.Bounds()) {
			want = inner.At(q.X, q.Y)
		}
		require.Equal(t, color.RGBA64Model.Convert(want), color.RGBA64Model.Convert(padded.At(p.X, p.Y)), "at %v", p)
	}
}

func TestPadIsContainBetweenBars(t *testing.T) {
	t.Chdir(t.TempDir())
	r := image.Rect(0, 0, 10, 4)
	opaque := image.NewRGBA(r)
	draw.Draw(opaque, r, image.Black, image.Point{}, draw.Src)
	draw.Draw(opaque, r, noisyNRGBA(10, 4), image.Point{}, draw.Over)
	writePNG(t, "rgb.png", opaque)
	writePNG(t, "alpha.png", noisyNRGBA(10, 4))
	writePNG(t, "alpha16.png", &image.NRGBA64{Pix: noise(320), Stride: 80, Rect: r})
	writePNG(t, "grey.png", &image.Gray{Pix: noise(40), Stride: 10, Rect: r})
	writePNG(t, "grey16.png", &image.Gray16{Pix: noise(80), Stride: 20, Rect: r})
	writeFile(t, "unused-alpha.pam", "P7\nWIDTH 5\nHEIGHT 2\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n"+
		strings.Repeat("M\xff", 10))
	teal := color.RGBA{G: 0x80, B: 0x80, A: 0xff}
	for _, c := range []struct {
		input, format, flags string
		bars                 color.Color
		layout               string
	}{
		{"rgb.png", "png", "", color.White, "8-bit RGB"},
		{"rgb.png", "png", "--background teal --normalize --linear", teal, "8-bit RGB"},
		{"rgb.png", "pgm", "--background teal", color.Gray{Y: 90}, "8-bit grey"},
		{"alpha.png", "png", "", color.Transparent, "8-bit RGBA"},
		{"alpha.png", "png", "--background teal", teal, "8-bit RGBA"},
		{"alpha.png", "ppm", "", color.White, "8-bit RGB"},
		{"alpha16.png", "tiff", "", color.Transparent, "16-bit RGBA"},
		{"unused-alpha.pam", "png", "", color.Transparent, "8-bit grey and alpha"},
		{"grey.png", "png", "--background #444", color.Gray{Y: 0x44}, "8-bit grey"},
		{"grey.png", "png", "--background teal -m nearest", teal, "8-bit RGB"},
		{"grey16.png", "png", "--background teal -m nearest", teal, "16-bit RGB"},
	} {
		t.Run(fmt.Sprint(c.input, " to ", c.format, " ", c.flags), func(t *testing.T) {
			flags := " -q --size 15x13 --format " + c.format + " " + c.flags
			succeed(t, c.input+" inner --fit contain"+flags)
			succeed(t, c.input+" padded --fit pad"+flags)
			padded, _ := load(t, "padded")
			assert.Equal(t, c.layout, padded.Layout.String())
			require.Equal(t, image.Pt(15, 13), padded.Image.Bounds().Size())
			requirePadded(t, padded.Image, loadImage(t, "inner"), image.Pt(0, 3), c.bars)
		})
	}
}

func TestPadOfFloats(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.pfm", "Pf\n1 1\n1.0\n\x40\x00\x00\x00")
	for flags, want := range map[string][]float32{
		"":                           {1, 2, 1},
		"--background red":           {1, 0, 0, 2, 2, 2, 1, 0, 0},
		"--background #888 --linear": {0.2462, 2, 0.2462},
	} {
		succeed(t, "in.pfm out.pfm --size 3x1 --fit pad "+flags)
		out, ok := loadImage(t, "out.pfm").(*gpuresize.FloatImage)
		require.True(t, ok)
		assert.InDeltaSlice(t, want, out.Pix, 1e-4, flags)
	}
}

func TestPadOfAJPEGAtAnOddOffset(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "in.ppm", "P6 40 40 255\n"+strings.Repeat("\x00\x00\xff", 1600))
	succeed(t, "in.ppm in.jpg -s 1")
	succeed(t, "in.jpg out.jpg --size 110x100 --fit pad --no-enlarge --background red")
	out := loadImage(t, "out.jpg")
	for x, want := range map[int][]uint32{5: {0xff, 0, 0}, 55: {0, 0, 0xff}, 105: {0xff, 0, 0}} {
		r, g, b, _ := out.At(x, 52).RGBA()
		assert.InDeltaSlice(t, want, []uint32{r >> 8, g >> 8, b >> 8}, 3)
	}
}

func TestPadOfAnAnimation(t *testing.T) {
	t.Chdir(t.TempDir())
	in := &gif.GIF{Delay: []int{10, 10}}
	for _, index := range []byte{7, 70} {
		m := image.NewPaletted(image.Rect(0, 0, 2, 2), palette.WebSafe)
		m.Pix = slices.Repeat([]byte{index}, 4)
		in.Image = append(in.Image, m)
	}
	var file bytes.Buffer
	require.NoError(t, gif.EncodeAll(&file, in))
	writeFile(t, "in.gif", file.String())
	succeed(t, "in.gif out.gif --size 7x5 --fit pad --no-enlarge --background black")
	out, _ := load(t, "out.gif")
	count := 0
	for frame, err := range out.Animation.Frames {
		require.NoError(t, err)
		requirePadded(t, frame.Image, in.Image[count], image.Pt(2, 1), color.Black)
		count++
	}
	assert.Equal(t, 2, count)
	assert.Contains(t, run("in.gif out.gif --size 7x5 --fit pad --no-enlarge --max-pixels 69").stderr, "7x5 in 2 frames is over")
}

func TestAnIsolatedCropIsAPictureOfItsOwn(t *testing.T) {
	t.Chdir(t.TempDir())
	atlas := noisyNRGBA(24, 20)
	writePNG(t, "atlas.png", atlas)
	writePNG(t, "sprite.png", picture.SubImage(atlas, image.Rect(5, 6, 13, 14)))
	for _, flags := range []string{" -m lanczos --edge wrap", " --blur 2 --equalize 1", " --paint 2 --colors 4"} {
		succeed(t, "sprite.png want.png --size 30x30"+flags)
		for _, crop := range []string{"--crop 5,6,8,8", "--crop 1,6,16,8 --fit cover"} {
			succeed(t, "atlas.png got.png --size 30x30 --isolate-crop "+crop+flags)
			assert.Equal(t, loadImage(t, "want.png"), loadImage(t, "got.png"), crop+flags)
		}
	}
}

func resizeVideo(t *testing.T, stream, flags string) string {
	o := runWith(strings.NewReader(stream), strings.Fields("- - --backend cpu "+flags)...)
	require.Equal(t, outcome{stdout: o.stdout}, o, flags)
	return o.stdout
}

func TestAPaddedVideoIsThePictureBetweenBlackBars(t *testing.T) {
	for _, c := range clips {
		for tag, black := range map[string]int{"Ip": 16, "XCOLORRANGE=LIMITED": 16, "XCOLORRANGE=FULL": 0} {
			stream := strings.Replace(c.noisy(8, 4, 3), "\n", " "+tag+"\n", 1)
			got := c.samples(t, resizeVideo(t, stream, "--size 19x11 --fit pad --no-enlarge"), 19, 11)
			left, top := 5-5%max(c.across, 1), 3-3%max(c.down, 1)
			var want []float64
			for in := c.samples(t, stream, 8, 4); len(in) > 0; {
				for i, p := range c.planes() {
					w, h := p.size(8, 4)
					outW, outH := p.size(19, 11)
					plane := slices.Repeat([]float64{float64([]int{black, 128, 128}[i] << (c.bits - 8))}, outW*outH)
					for y := range h {
						copy(plane[(top/p.down+y)*outW+left/p.across:], in[y*w:][:w])
					}
					want, in = append(want, plane...), in[w*h:]
				}
			}
			require.Equal(t, want, got, c.tag+tag)
		}
	}
}

// The levels are those of red in the colour bars of BT.601, BT.709 and JFIF.
func TestAVideosBarsTakeTheBackground(t *testing.T) {
	for _, c := range []struct {
		width, bits int
		tag         string
		want        []float64
	}{
		{2, 8, "444", []float64{81, 90, 240}},
		{2, 8, "444 XCOLORRANGE=FULL", []float64{76, 85, 255}},
		{1280, 8, "444", []float64{63, 102, 240}},
		{1280, 10, "444p10", []float64{250, 409, 960}},
	} {
		format := clip{tag: c.tag, bits: c.bits, across: 1, down: 1}
		got := format.samples(t, resizeVideo(t, format.noisy(c.width, 1, 1), "--size 1x3 --fit pad --background red"), 1, 3)
		assert.Equal(t, c.want, []float64{got[0], got[3], got[6]}, c.tag)
	}
}

func TestAVideosSizeSuitsEncodersAndKeepsItsShape(t *testing.T) {
	for _, c := range [][3]string{
		{"W1920 H1080 A1:1 C420", "--height 480", "W854 H480 A1280:1281 C420"},
		{"W1920 H1080 A1:1 C444", "--height 480", "W853 H480 A2560:2559 C444"},
		{"W1920 H1080 A0:0 C411", "--height 480", "W852 H480 A0:0 C411"},
		{"W720 H480 A32:27", "--size 192x108 --fit cover", "W192 H108 A1:1"},
		{"W720 H480 A32:27", "--size 1280x1280 --fit contain", "W1280 H720 A1:1"},
		{"W720 H480 A8:9", "--size 1280x720 --fit pad", "W1280 H720 A1:1"},
	} {
		assert.Equal(t, "YUV4MPEG2 "+c[2]+"\n", resizeVideo(t, "YUV4MPEG2 "+c[0]+"\n", c[1]))
	}
}

func TestSitingServesAsTheTagWould(t *testing.T) {
	for siting, tag := range map[string]string{"left": "420mpeg2", "top-left": "420paldv"} {
		want := resizeVideo(t, clip{tag: tag, bits: 8, across: 2, down: 2}.noisy(8, 6, 1), "")
		stream := smallClip.noisy(8, 6, 1)
		for _, silent := range []string{"", " C420"} {
			assert.Equal(t, want, resizeVideo(t, strings.Replace(stream, " C420jpeg", silent, 1), "--siting "+siting))
		}
		warning := "gpuresize: warning: standard input: its header says C420jpeg, and --siting " + siting + " overrides that\n"
		assert.Equal(t, outcome{stdout: want, stderr: warning},
			runWith(strings.NewReader(stream), "-", "-", "--backend=cpu", "--siting", siting))
	}

	// No tag can say it at 10 bits. Chroma rows of 0 and 400 are doubled: the second output row lies an eighth of a row
	// before their middle when chroma is at the top, and a quarter when it is centred.
	deep := clip{tag: "420p10", bits: 10, across: 2, down: 2}
	stream := "YUV4MPEG2 W2 H4 C420p10\nFRAME\n" + strings.Repeat("\x00", 16) + strings.Repeat("\x00\x00\x90\x01", 2)
	for siting, want := range map[string]float64{"top-left": 150, "left": 100} {
		out := resizeVideo(t, stream, "--size 2x8 -m bilinear --siting "+siting)
		assert.True(t, strings.HasPrefix(out, "YUV4MPEG2 W2 H8 C420p10\n"))
		assert.Equal(t, want, deep.samples(t, out, 2, 8)[17], siting)
	}
	assert.Equal(t, exitUsage, run("- - --siting right").status)
}
