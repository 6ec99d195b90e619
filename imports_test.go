package gpuresize_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/gpuresize/gpuresize"

// mayImport lists each part of the tree, and the other parts that its packages may import outside their tests.
// A package belongs to the longest folder here that holds it. "." is the root package alone.
var mayImport = map[string][]string{
	".":                {"internal/core"},
	"internal/core":    {"."},
	"cubic":            {".", "internal/core"},
	"cpu":              {".", "internal/core"},
	"shaders":          {},
	"internal/gpu":     {".", "internal/core", "shaders"},
	"gpu":              {".", "internal/core", "internal/gpu"},
	"auto":             {".", "internal/core", "cpu", "gpu"},
	"internal/file":    {".", "internal/core", "cpu"},
	"imagefile":        {".", "internal/core", "cpu", "internal/file"},
	"internal/app":     {".", "internal/core", "cpu", "gpu", "auto", "internal/gpu", "internal/file"},
	"cmd":              {".", "imagefile", "internal/app", "internal/file"},
	"examples":         {".", "cubic", "cpu", "gpu", "auto", "imagefile"},
	"internal/testkit": {".", "internal/core", "cpu", "internal/gpu", "internal/file"},
	"scripts":          {},
	"docs":             {},
}

// partOf returns the key of mayImport that a package of this module belongs to, or "" if there is none.
func partOf(path string) string {
	if path == module {
		return "."
	}
	part := ""
	for folder := range mayImport {
		if strings.HasPrefix(path+"/", module+"/"+folder+"/") && len(folder) > len(part) {
			part = folder
		}
	}
	return part
}

func goList(t *testing.T, args ...string) string {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	var stderr strings.Builder
	list.Stderr = &stderr
	out, err := list.Output()
	require.NoError(t, err, stderr.String())
	return string(out)
}

// compiledIn returns the packages that a program gets by importing the given ones, through a template of go list.
func compiledIn(t *testing.T, template string, packages ...string) []string {
	t.Helper()
	return strings.Fields(goList(t, append([]string{"-deps", "-f", template}, packages...)...))
}

func TestImportsGoOneWay(t *testing.T) {
	checked := 0
	for _, tags := range []string{"", "glfw", "nogpu"} {
		for line := range strings.Lines(goList(t, "-tags", tags, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
			paths := strings.Fields(line)
			from := partOf(paths[0])
			require.NotEmpty(t, from, "%s is in no part of the tree", paths[0])
			for _, path := range paths[1:] {
				if to := partOf(path); strings.HasPrefix(path, module) && to != from {
					checked++
					assert.True(t, slices.Contains(mayImport[from], to), "%s must not import %s", paths[0], path)
				}
			}
		}
	}
	require.Positive(t, checked)
}

func TestInternalHasOnlyItsWings(t *testing.T) {
	entries, err := os.ReadDir("internal")
	require.NoError(t, err)
	for _, entry := range entries {
		assert.Contains(t, mayImport, "internal/"+entry.Name())
	}
	assert.LessOrEqual(t, len(entries), 6)
}

// With no other resizer in reach, no method can quietly leave the GPU.
func TestTheGPUHasNothingToFallBackOn(t *testing.T) {
	all := compiledIn(t, "{{.ImportPath}}", "./gpu/...")
	require.Contains(t, all, module+"/internal/core/plan")
	for _, name := range all {
		assert.NotContains(t, []string{"cpu", "cubic", "internal/testkit"}, partOf(name), name)
	}
}

func TestImagefileIsPureGoAndHasNoGPU(t *testing.T) {
	assert.Empty(t, compiledIn(t, "{{if .CgoFiles}}{{.ImportPath}}{{end}}", "./imagefile"))
	all := compiledIn(t, "{{.ImportPath}}", "./imagefile")
	require.Contains(t, all, module+"/internal/file/pipeline")
	for _, name := range all {
		assert.NotContains(t, []string{"gpu", "auto", "shaders", "internal/gpu", "internal/app"}, partOf(name), name)
	}
}

func TestTheCPULibraryIsLight(t *testing.T) {
	library := []string{".", "./cubic", "./cpu"}
	assert.Empty(t, compiledIn(t, "{{if .CgoFiles}}{{.ImportPath}}{{end}}", library...))
	for _, name := range compiledIn(t, "{{if not .Standard}}{{.ImportPath}}{{end}}", library...) {
		assert.Regexp(t, `^(github\.com/gpuresize/gpuresize|golang\.org/x/)`, name)
	}
	all := compiledIn(t, "{{.ImportPath}}", library...)
	require.Contains(t, all, "image")
	for _, name := range all {
		assert.NotRegexp(t, "^image/(png|jpeg|gif)$", name)
		assert.NotEqual(t, "internal/file", partOf(name), name)
	}
}
