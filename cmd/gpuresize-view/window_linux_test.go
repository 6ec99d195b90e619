//go:build cgo && !nogpu && !android

package main

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/cpu"
)

// The picture is centred on the canvas, and covers this part of it with nothing on top.
var canvasMiddle, uncovered = image.Pt(460, 345), image.Rect(20, 60, 900, 600)

func (d *desktop) read(name string) []byte {
	content, err := os.ReadFile(filepath.Join(d.dir, name))
	require.NoError(d.t, err)
	return content
}

func (d *desktop) write(name string, content []byte) {
	require.NoError(d.t, os.WriteFile(filepath.Join(d.dir, name), content, 0o600))
}

func TestTheWindowSavesWhatTheCommandDoes(t *testing.T) {
	d := newDesktop(t)
	command := filepath.Join(d.dir, "gpuresize")
	out, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", command, "../gpuresize").CombinedOutput()
	require.NoError(t, err, string(out))
	photo, err := os.ReadFile("../../testdata/coffee.png")
	require.NoError(t, err)

	for _, c := range []struct{ backend, version, saver string }{
		{"gpu", "4.3", "gpu"}, {"auto", "3.3", "auto"}, {"gpu", "3.3", "cpu"},
	} {
		t.Setenv("MESA_GL_VERSION_OVERRIDE", c.version)
		name := c.saver + ".png"
		d.write(name, photo)
		viewer, saved := d.open(name, "--backend", c.backend)
		d.do("click --repeat 3 --delay 10 4 key m m m l o 1 5 0 percent Return")
		d.do("mousemove 1060 407 mousedown 1 mousemove 1119 407 mouseup 1") // the slider of contrast, to three quarters
		d.do("key Down Right Right Right u s j")
		picture, settings := saved(), saved()
		assert.Equal(t, c.saver+"-900x600.png", picture)

		for _, flags := range [][]string{
			{"--settings", settings},
			{"-m", "monotone", "--linear", "-s", "1.5", "--contrast", "0.5", "--saturation", "0.1"},
		} {
			out, err := d.command(command, append(flags, "--backend", c.saver, name, "out.png")...).CombinedOutput()
			require.NoError(t, err, string(out))
			assert.True(t, bytes.Equal(d.read("out.png"), d.read(picture)), "%v %s", flags, d.read(settings))
		}

		// At 100%, the left side is the saved picture, and the right is what the other method would save.
		out, err := d.command(command, "--settings", settings, "-m", "lanczos", name, "right.png").CombinedOutput()
		require.NoError(t, err, string(out))
		d.do("key f 1")
		left, right := uncovered, uncovered
		left.Max.X, right.Min.X = canvasMiddle.X-20, canvasMiddle.X+20
		for file, part := range map[string]image.Rectangle{picture: left, "right.png": right} {
			want, err := png.Decode(bytes.NewReader(d.read(file)))
			require.NoError(t, err)
			d.waitForPixels(part, 2, func(x, y int) color.Color { return want.At(x-10, y-45) })
		}
		d.do("key q")
		require.NoError(t, viewer.Wait())
	}
}

func TestEveryKindOfTextureReachesTheScreen(t *testing.T) {
	d := newDesktop(t)
	deep := image.NewNRGBA64(image.Rect(0, 0, 31, 20))
	for i := range deep.Pix {
		deep.Pix[i] = uint8(i * i / 7)
	}
	long := image.NewGray(image.Rect(0, 0, 40_000, 4)) // past any texture limit
	for i := range long.Pix {
		long.Pix[i] = uint8(i * 11)
	}
	for name, m := range map[string]image.Image{"deep.png": deep, "long.png": long} {
		var file bytes.Buffer
		require.NoError(t, png.Encode(&file, m))
		d.write(name, file.Bytes())
	}
	float := &gpuresize.FloatImage{Pix: []float32{0.25, 0.5}, Stride: 2, Rect: image.Rect(0, 0, 2, 1), Channels: 1}
	d.write("float.pfm", []byte("Pf\n2 1\n1.0\n\x3e\x80\x00\x00\x3f\x00\x00\x00"))

	for _, c := range []struct {
		name, version string
		image         image.Image
	}{{"deep.png", "4.3", deep}, {"long.png", "4.3", long}, {"float.pfm", "4.3", float}, {"deep.png", "3.3", deep}} {
		t.Setenv("MESA_GL_VERSION_OVERRIDE", c.version)
		name, m := c.name, c.image
		viewer, _ := d.open(name, "--backend", "gpu", "--scale", "4")
		d.do("key c 1")
		half := m.Bounds().Size().Mul(2)
		want := image.NewNRGBA64(image.Rectangle{Min: canvasMiddle.Sub(half), Max: canvasMiddle.Add(half)})
		require.NoError(t, cpu.Resize(want, m, nil))
		d.waitForPixels(want.Rect.Intersect(uncovered), 2, func(x, y int) color.Color {
			c, square := want.RGBA64At(x, y), (x-want.Rect.Min.X)/8+(y-want.Rect.Min.Y)/8
			under := uint16(float64(0xffff-c.A) * []float64{0.8, 0.6}[square%2])
			return color.RGBA64{c.R + under, c.G + under, c.B + under, 0xffff}
		})
		require.NoError(t, viewer.Process.Signal(os.Interrupt))
		require.Error(t, viewer.Wait())
		assert.Equal(t, exitInterrupted, viewer.ProcessState.ExitCode())
	}
}

func TestBarsAndAnIsolatedCropReachTheScreen(t *testing.T) {
	d := newDesktop(t)
	red := color.NRGBA{R: 0xff, A: 0xff}
	for _, neighbour := range []color.NRGBA{{B: 0xff, A: 0xff}, {B: 0xff, A: 0x80}} {
		atlas := image.NewNRGBA(image.Rect(0, 0, 2, 1))
		atlas.SetNRGBA(0, 0, neighbour)
		atlas.SetNRGBA(1, 0, red)
		var file bytes.Buffer
		require.NoError(t, png.Encode(&file, atlas))
		d.write("atlas.png", file.Bytes())
		viewer, _ := d.open("atlas.png", "--backend", "gpu", "--crop", "1,0,1,1", "--isolate-crop", "--size", "200x100", "--fit", "pad")
		d.do("key c 1")
		output := image.Rect(-100, -50, 100, 50).Add(canvasMiddle)
		d.waitForPixels(output, 2, func(x, y int) color.Color {
			switch x, y = x-output.Min.X, y-output.Min.Y; {
			case x >= 50 && x < 150:
				return red
			case neighbour.A == 0xff:
				return color.White
			}
			return color.Gray{Y: []uint8{204, 153}[(x/8+y/8)%2]}
		})
		d.do("key q")
		require.NoError(t, viewer.Wait())
	}
}

func TestAMissingDisplayOrDriverIsAOneLineError(t *testing.T) {
	d := newDesktop(t)
	for setting, problem := range map[string]string{
		"DISPLAY=":                     "there is no display",
		"MESA_GL_VERSION_OVERRIDE=3.1": "OpenGL 3.3",
	} {
		viewer := d.viewer("--backend", "gpu")
		viewer.Env = append(viewer.Env, setting)
		out, _ := viewer.CombinedOutput()
		assert.Equal(t, exitFailed, viewer.ProcessState.ExitCode())
		assert.Regexp(t, `^gpuresize-view: .*`+problem+`.*\n$`, string(out))
	}
}
