package gpuresize_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/gpuresize/gpuresize"

// compiledIn returns the packages that a program gets by importing the given ones, through a template of go list.
func compiledIn(t *testing.T, template string, packages ...string) []string {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-deps", "-f", template}, packages...)...)
	var complaints strings.Builder
	list.Stderr = &complaints
	out, err := list.Output()
	require.NoError(t, err, complaints.String())
	return strings.Fields(string(out))
}

// With no other resizer in reach, no method can quietly leave the GPU.
func TestTheGPUHasNothingToFallBackOn(t *testing.T) {
	all := compiledIn(t, "{{.ImportPath}}", "./gpu/...")
	require.Contains(t, all, module+"/internal/core/plan")
	for _, name := range []string{"cpu", "cubic", "internal/testkit/reference"} {
		assert.NotContains(t, all, module+"/"+name)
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
	for _, codec := range []string{"image/png", "image/jpeg", "image/gif", module + "/internal/file/formats"} {
		assert.NotContains(t, all, codec)
	}
}
