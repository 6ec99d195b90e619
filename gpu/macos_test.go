package gpu_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// An importer finds a package by the path in an import statement.
type importer func(path string) *types.Package

func (find importer) Import(path string) (*types.Package, error) { return find(path), nil }

// Building for macOS with cgo takes Apple's SDK. Without it, this type-checks the Go files that such a build selects,
// and the declarations of all that they import. It compiles no C, checks no use of a C name, and links nothing.
func TestTheFilesForMacOSTypeCheck(t *testing.T) {
	const module = "github.com/gpuresize/gpuresize/"
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "-json=ImportPath,Dir,GoFiles,CgoFiles,ImportMap,DepOnly",
		module+"gpu/...", module+"auto", module+"internal/gpu/...")
	list.Env, list.Stderr = append(os.Environ(), "GOOS=darwin", "GOARCH=arm64", "CGO_ENABLED=1"), os.Stderr
	out, err := list.Output()
	require.NoError(t, err)

	positions, checked := token.NewFileSet(), map[string]*types.Package{"unsafe": types.Unsafe}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p struct {
			ImportPath, Dir   string
			GoFiles, CgoFiles []string
			ImportMap         map[string]string
			DepOnly           bool
		}
		require.NoError(t, decoder.Decode(&p))
		if p.ImportPath == "unsafe" {
			continue
		}
		var files []*ast.File
		for _, name := range slices.Concat(p.GoFiles, p.CgoFiles) {
			file, err := parser.ParseFile(positions, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
			require.NoError(t, err)
			files = append(files, file)
		}
		config := types.Config{
			FakeImportC: true, IgnoreFuncBodies: p.DepOnly, Sizes: types.SizesFor("gc", "arm64"),
			Importer: importer(func(path string) *types.Package { return checked[cmp.Or(p.ImportMap[path], path)] }),
			Error: func(err error) {
				if !p.DepOnly {
					t.Error(err)
				}
			},
		}
		checked[p.ImportPath], _ = config.Check(p.ImportPath, positions, files, nil) // Error has seen the errors
	}
	assert.NotNil(t, checked[module+"internal/gpu/opengl"].Scope().Lookup("OpenEmbedded"), "the build has OpenGL")
	assert.NotNil(t, checked["github.com/go-gl/gl/all-core/gl"].Scope().Lookup("DrawArrays"))
}
