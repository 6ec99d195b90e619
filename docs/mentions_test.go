package docs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPagesThatTheCodeNamesExist(t *testing.T) {
	mention := regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
	checked := 0
	require.NoError(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "vendor", "docs"}, entry.Name()):
			return filepath.SkipDir
		case !slices.Contains([]string{".go", ".sh", ".py", ".md"}, filepath.Ext(path)) && entry.Name() != "Makefile":
			return nil
		}
		source, err := os.ReadFile(path)
		for line := range strings.Lines(string(source)) {
			if strings.Contains(line, ".md") {
				for _, link := range mention.FindAllString(line, -1) {
					checked++
					assert.NoError(t, checkLink(t, filepath.Join(root, "README.md"), link), path)
				}
			}
		}
		return err
	}))
	require.Positive(t, checked)
}
