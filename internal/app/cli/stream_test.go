package cli

import (
	"bytes"
	"image/color"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/imagefile"
)

func TestAFileThatFailsHalfWayLeavesNoOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("in/a/b", 0o700))
	require.NoError(t, os.Mkdir("out", 0o700))
	writeFile(t, "in/a/b/cut.pgm", "P5 3000 6000 255\n"+string(make([]byte, 3000*5000)))
	writeFile(t, "old.pgm", "old")

	for _, line := range []string{"in/a/b/cut.pgm new.png", "in/a/b/cut.pgm old.pgm", "in -o out"} {
		o := run("--scale 0.9 " + line)
		assert.Equal(t, exitFailed, o.status, line)
		assert.Contains(t, o.stderr, "cut.pgm: the PGM is truncated; get a whole copy\n", line)
		assert.Equal(t, []string{"in", "old.pgm", "out"}, folder(t), line)
		assert.NoDirExists(t, "out/a", line)
		assert.Equal(t, "old", readFile(t, "old.pgm"), line)
	}

	o := run("--scale 0.9 in/a/b/cut.pgm -")
	assert.Equal(t, exitFailed, o.status)
	assert.True(t, strings.HasPrefix(o.stdout, "P5\n2700 5400\n"))
	assert.Contains(t, o.stderr, "get a whole copy; standard output holds an incomplete picture")
}

func TestTheLibraryWritesTheCommandsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(160, 120))
	succeed(t, "-q in.png in.jpg")
	pad := gpuresize.Size{Width: 50, Height: 70, Fit: gpuresize.FitPad}
	for line, opts := range map[string]imagefile.Options{
		"":                                {},
		"--width 30":                      {Size: gpuresize.Size{Width: 30}},
		"--width 30 --full-decode":        {Size: gpuresize.Size{Width: 30}, FullDecode: true},
		"--format webp --lossless":        {Format: "webp", Lossless: true},
		"--format jpeg --quality 40":      {Format: "jpeg", Quality: 40},
		"--format tiff --compression 1":   {Format: "tiff", Compression: 1},
		"--normalize --method lanczos":    {Normalize: true, Resampling: gpuresize.Options{Method: gpuresize.Lanczos(3)}},
		"--size 50x70 --fit pad --srgb":   {Size: pad, SRGB: true},
		"--format bmp --background black": {Format: "bmp", Background: color.Black},
	} {
		for _, input := range []string{"in.png", "in.jpg"} {
			want := run("-q "+line, input, "-")
			require.Equal(t, exitOK, want.status, want.stderr)
			var got bytes.Buffer
			_, err := imagefile.Resize(t.Context(), &got, strings.NewReader(readFile(t, input)), &opts)
			require.NoError(t, err)
			assert.True(t, want.stdout == got.String(), "%s %s", input, line) //nolint:testifylint // a diff of files is no help
		}
	}
}
