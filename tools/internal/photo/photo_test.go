package photo

import (
	"bytes"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLoadFolder(t *testing.T) {
	m := image.NewGray(image.Rect(0, 0, 3, 2))
	m.Pix = bytes.Repeat([]byte{128}, len(m.Pix))
	var asPNG, asJPEG bytes.Buffer
	require.NoError(t, png.Encode(&asPNG, m))
	require.NoError(t, jpeg.Encode(&asJPEG, m, nil))
	folder := t.TempDir()
	for name, content := range map[string][]byte{
		"a9.png": asPNG.Bytes(), "a10.png": asPNG.Bytes(), "Z.PNG": asPNG.Bytes(), "b.jpg": asJPEG.Bytes(), "c.JPEG": asJPEG.Bytes(),
		"broken.png": []byte("text"), "notes.txt": []byte("text"),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	load := func(filter Filter) (names []string) {
		photos, err := LoadFolder(folder, filter)
		require.NoError(t, err)
		for _, p := range photos {
			assert.Equal(t, bytes.Repeat([]byte{128, 128, 128, 255}, 6), p.Image.Pix, p.Path)
			names = append(names, filepath.Base(p.Path))
		}
		return names
	}
	intact := func(name string) bool { return name != "broken.png" }
	assert.Equal(t, []string{"Z.PNG", "a10.png", "a9.png"}, load(Filter{Keep: intact}))
	assert.Equal(t, []string{"Z.PNG", "a10.png", "a9.png", "b.jpg", "c.JPEG"}, load(Filter{JPEG: true, Keep: intact}))
	assert.Empty(t, load(Filter{Keep: func(string) bool { return false }}))

	_, err := LoadFolder(folder, Filter{})
	require.ErrorContains(t, err, "broken.png: ")
	_, err = LoadFolder(t.TempDir(), Filter{JPEG: true})
	require.ErrorContains(t, err, "has no PNG or JPEG file")
	_, err = LoadFolder(filepath.Join(folder, "missing"), Filter{})
	require.ErrorIs(t, err, os.ErrNotExist)
}
