//go:build cgo

package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

func TestHEIFBecomesJPEGOrWithAlphaPNG(t *testing.T) {
	in, out := t.TempDir(), t.TempDir()
	require.NoError(t, os.CopyFS(in, os.DirFS("../../internal/file/heif/testdata")))
	if status, _ := run(t, filepath.Join(in, "ramp.heic"), "-", "--backend", "cpu"); status != 0 {
		gputest.Need(t, errors.New("HEIC cannot be read, as where libheif is missing"))
	}
	for name, signature := range map[string]string{"ramp.heic": "\xff\xd8\xff", "odd-alpha.heic": "\x89PNG"} {
		_, written := run(t, filepath.Join(in, name), "-", "--backend", "cpu")
		assert.True(t, strings.HasPrefix(written, signature), name)
	}
	status, _ := run(t, in, "-o", out, "--backend", "cpu")
	require.Zero(t, status)
	entries, err := os.ReadDir(out)
	require.NoError(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	assert.Equal(t, []string{"deep-alpha.png", "deep.jpg", "gray.jpg", "odd-alpha.png", "ramp.avif.jpg", "ramp.heic.jpg"}, names)
}
