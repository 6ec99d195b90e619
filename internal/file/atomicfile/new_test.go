package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRacingWritersEachGetANameOfTheirOwn(t *testing.T) {
	for system, link := range map[string]func(string, string) error{
		"with hard links": os.Link,
		"without":         func(string, string) error { return errors.ErrUnsupported },
	} {
		t.Run(system, func(t *testing.T) {
			hardLink = link
			defer func() { hardLink = os.Link }()
			dir := t.TempDir()
			stem := filepath.Join(dir, "100%d")
			require.NoError(t, os.WriteFile(stem+".txt", []byte("old"), 0o600))
			require.NoError(t, os.Mkdir(stem+"-2.txt", 0o700))

			paths := make([]string, 16)
			var filling, writing sync.WaitGroup
			filling.Add(len(paths))
			for i := range paths {
				writing.Go(func() {
					var err error
					paths[i], err = new(Writer).WriteNew(stem, ".txt", func(w io.Writer) error {
						filling.Done()
						filling.Wait()
						_, err := fmt.Fprint(w, i)
						return err
					})
					assert.NoError(t, err)
				})
			}
			writing.Wait()

			want := map[string]string{stem + ".txt": "old"}
			for i, path := range paths {
				want[path] = fmt.Sprint(i)
			}
			require.Len(t, want, len(paths)+1)
			for path, text := range want {
				content, err := os.ReadFile(path)
				require.NoError(t, err)
				assert.Equal(t, text, string(content))
			}
			entries, err := os.ReadDir(dir)
			require.NoError(t, err)
			assert.Len(t, entries, len(paths)+2)
			assert.Contains(t, paths, stem+"-18.txt")
		})
	}
}

func TestANewFileThatFailsLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	var w Writer
	_, err := w.WriteNew(filepath.Join(dir, "a"), ".txt", func(io.Writer) error { return io.ErrShortWrite })
	require.ErrorIs(t, err, io.ErrShortWrite)
	_, err = w.WriteNew(filepath.Join(dir, "a"), ".txt", func(io.Writer) error {
		w.Abandon()
		return nil
	})
	require.ErrorIs(t, err, ErrAbandoned)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Empty(t, entries)
}
