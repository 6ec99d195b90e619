package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// contents returns every file in the folder.
func contents(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		require.NoError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func oldFile(t *testing.T) (dir, path string) {
	dir = t.TempDir()
	path = filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	return dir, path
}

func TestTheOldFileRemainsUntilTheNewOneIsComplete(t *testing.T) {
	dir, path := oldFile(t)
	require.NoError(t, new(Writer).Write(path, func(w io.Writer) error {
		require.NoError(t, text("new")(w))
		assert.Equal(t, "old", contents(t, dir)["out"])
		return nil
	}))
	assert.Equal(t, map[string]string{"out": "new"}, contents(t, dir))
}

func TestAFailedWriteLeavesNoTemporaryFile(t *testing.T) {
	dir, path := oldFile(t)
	errFull := errors.New("no space left")
	err := new(Writer).Write(path, func(w io.Writer) error { return errors.Join(text("half")(w), errFull) })
	require.ErrorIs(t, err, errFull)
	assert.Equal(t, map[string]string{"out": "old"}, contents(t, dir))
}

func TestAbandon(t *testing.T) {
	dir, path := oldFile(t)
	var w Writer
	err := w.Write(path, func(io.Writer) error {
		assert.Len(t, contents(t, dir), 2)
		w.Abandon()
		assert.Len(t, contents(t, dir), 1)
		return nil
	})
	require.ErrorIs(t, err, ErrAbandoned)
	require.ErrorIs(t, w.Write(path, text("later")), ErrAbandoned)
	assert.Equal(t, map[string]string{"out": "old"}, contents(t, dir))
}

func TestTheLongestNameWorks(t *testing.T) {
	dir, name := t.TempDir(), strings.Repeat("n", 255)
	require.NoError(t, new(Writer).Write(filepath.Join(dir, name), text("new")))
	assert.Equal(t, map[string]string{name: "new"}, contents(t, dir))
}

func TestCheck(t *testing.T) {
	dir, path := oldFile(t)
	require.NoError(t, Check(path))
	require.NoError(t, Check(path+"2"))
	require.ErrorContains(t, Check(dir), "is a folder")
	require.ErrorContains(t, Check(filepath.Join(dir, "missing", "out")), "missing"+string(filepath.Separator)+" does not exist")
}
