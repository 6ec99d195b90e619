package main

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/core/method"
)

const photos, docs = "../../testdata", "../../docs"

func TestEveryMethodIsShown(t *testing.T) {
	for _, spec := range method.Named() {
		assert.Contains(t, methods, gpuresize.Method(spec))
	}
}

func TestTheDocsAreCurrent(t *testing.T) {
	const remedy = "run `go run ./examples/gallery`, and put its table in docs/methods.md"
	out := t.TempDir()
	var table strings.Builder
	require.NoError(t, run(photos, out, &table))

	page, err := os.ReadFile(filepath.Join(docs, "methods.md"))
	require.NoError(t, err)
	assert.Contains(t, strings.ReplaceAll(string(page), "\r", ""), "\n\n"+table.String()+"\n", remedy)

	for _, name := range []string{"methods.png", "before-after.png", "ringing.png"} {
		want, err := load(filepath.Join(out, name))
		require.NoError(t, err)
		got, err := load(filepath.Join(docs, "images", name))
		require.NoError(t, err)
		require.Equal(t, want.Bounds(), got.Bounds(), remedy)
		// Rounding may differ by a level here and there. One changed letter of a label is under 50 dB.
		assert.Greater(t, psnr(want, got), 55.0, "%s: %s", name, remedy)
	}
}

func TestPSNR(t *testing.T) {
	black, speck := image.NewGray(box(0, 0, 10, 10)), image.NewGray(box(0, 0, 10, 10))
	speck.SetGray(3, 4, color.Gray{Y: 255})
	assert.InDelta(t, 20, psnr(black, speck), 1e-9)
}

func TestOvershootOfCatmullRom(t *testing.T) {
	got, err := overshoot(gpuresize.Keys(-0.5))
	require.NoError(t, err)
	assert.InDelta(t, 2.0/27, got, 1e-4, "the depth of the kernel's negative lobe")
}

func TestFailuresNameTheirCause(t *testing.T) {
	folder := t.TempDir()
	require.ErrorContains(t, run(folder, folder, nil), "coffee.png")
	require.ErrorIs(t, run(photos, filepath.Join(folder, "missing"), nil), os.ErrNotExist)
	for _, name := range []string{"coffee.png", "camera.png"} {
		require.NoError(t, save(filepath.Join(folder, name), hardEdges()))
	}
	require.ErrorContains(t, run(folder, folder, nil), "crop")
}
