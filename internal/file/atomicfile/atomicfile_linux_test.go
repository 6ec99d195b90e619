package atomicfile

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func modeOf(t *testing.T, path string) fs.FileMode {
	info, err := os.Lstat(path)
	require.NoError(t, err)
	return info.Mode()
}

func TestPermissions(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o027))
	_, path := oldFile(t)
	for _, mode := range []fs.FileMode{0o600, 0o666} {
		require.NoError(t, os.Chmod(path, mode))
		require.NoError(t, new(Writer).Write(path, text("new")))
		assert.Equal(t, mode, modeOf(t, path))
	}
	require.NoError(t, new(Writer).Write(path+"2", text("new")))
	assert.Equal(t, fs.FileMode(0o640), modeOf(t, path+"2"))
}

func TestLinksAreWrittenThrough(t *testing.T) {
	dir, _ := oldFile(t)
	for link, target := range map[string]string{"link": "out", "dangling": "unmade"} {
		path := filepath.Join(dir, link)
		require.NoError(t, os.Symlink(target, path))
		require.NoError(t, new(Writer).Write(path, text(link)))
		assert.Equal(t, fs.ModeSymlink, modeOf(t, path).Type())
		assert.Equal(t, link, contents(t, dir)[target])
	}
	loop := filepath.Join(dir, "loop")
	require.NoError(t, os.Symlink("loop", loop))
	require.ErrorIs(t, new(Writer).Write(loop, text("new")), syscall.ELOOP)
}

func TestAPipeIsNotReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer reader.Close()

	require.NoError(t, new(Writer).Write(path, text("new")))
	got, err := io.ReadAll(reader)
	require.NoError(t, err)
	assert.Equal(t, "new", string(got))
	assert.Equal(t, fs.ModeNamedPipe, modeOf(t, path).Type())
}

func TestAnOpenDescriptorGetsTheBytes(t *testing.T) {
	dir, path := oldFile(t)
	held, err := os.Open(path)
	require.NoError(t, err)
	defer held.Close()
	require.NoError(t, os.Remove(path))

	require.NoError(t, new(Writer).Write(fmt.Sprintf("/dev/fd/%d", held.Fd()), text("no")))
	got, err := io.ReadAll(held)
	require.NoError(t, err)
	assert.Equal(t, "no", string(got))
	assert.Empty(t, contents(t, dir))
}

func TestResolve(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	t.Chdir(dir)
	require.NoError(t, os.MkdirAll("a/b", 0o700))
	for link, target := range map[string]string{"deep": "a/b", "dangling": "deep/unmade", "loop": "loop"} {
		require.NoError(t, os.Symlink(target, link))
	}
	for path, want := range map[string]string{
		".": "", "new/er/": "new/er", "deep/../x": "a/x", "dangling": "a/b/unmade", "dangling/x": "a/b/unmade/x",
		"new/../deep/x": "a/b/x", "loop/x": "loop/x",
	} {
		assert.Equal(t, filepath.Join(dir, want), Resolve(path), path)
	}
}
