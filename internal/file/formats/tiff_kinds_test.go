package formats

import (
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/file/picture"
	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestWeReadWhatLibtiffWrites(t *testing.T) {
	_, err := exec.LookPath("tiffcp")
	gputest.Need(t, err)
	want := image.NewNRGBA(image.Rect(0, 0, 45, 35))
	for i := range 45 * 35 {
		x, y := uint8(i%45), uint8(i/45)
		want.SetNRGBA(int(x), int(y), color.NRGBA{40 + 3*x, 200 - 3*y, 60 + x + y, 100 + 2*x})
	}
	// Each command makes the file "out" from "in".
	for script, c := range map[string]struct {
		alpha     bool
		meanError float64
	}{
		"tiffcp -c zstd:2 -t -w 16 -l 16 in out":       {true, 0},
		"tiffcp -c zstd:p19 -p separate -r 8 in out":   {true, 0},
		"tiffcp -c jpeg:95:r -t -w 32 -l 16 in out":    {true, 1},
		"tiffcp -c jpeg:95 -r 16 in out":               {false, 1.5},
		"tiffcp -c jpeg:95:r -p separate -r 16 in out": {false, 1},
	} {
		dir := t.TempDir()
		source := &picture.Picture{Image: picture.NewLike(want, want.Rect), Layout: picture.Layout{Color: true, Alpha: c.alpha}}
		picture.Copy(source.Image, want)
		expected := source.Image.(*image.NRGBA)
		for i := 3; i < len(expected.Pix) && !c.alpha; i += 4 {
			expected.Pix[i] = 255
		}
		require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), encode(t, tiffFormat, source), 0o600))
		words := strings.Fields(script)
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir = dir
		said, err := command.CombinedOutput()
		require.NoError(t, err, "%s", said)
		data, err := os.ReadFile(filepath.Join(dir, "out"))
		require.NoError(t, err)
		got, err := picture.AsNRGBA(mustDecode(t, data).Image)
		require.NoError(t, err)
		sum := 0
		for i, v := range expected.Pix {
			sum += int(max(v, got.Pix[i]) - min(v, got.Pix[i]))
		}
		assert.LessOrEqual(t, float64(sum)/float64(len(got.Pix)), c.meanError, script)
	}
}
