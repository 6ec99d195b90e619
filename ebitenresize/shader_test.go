package ebitenresize

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

// The other tests run only Ebitengine's translation to desktop GLSL.
func TestTheShadersAreValidAsHLSLAndGLSLES(t *testing.T) {
	_, err := exec.LookPath("glslangValidator")
	gputest.Need(t, err)
	dir := t.TempDir()
	run := func(name string, args ...string) {
		cmd := exec.CommandContext(t.Context(), name, args...)
		cmd.Dir = dir
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s %v: %s", name, args, out)
	}
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}

	// The translator's module is this one under another path, and so has the same Ebitengine.
	parent, err := filepath.Abs("..")
	require.NoError(t, err)
	for _, name := range []string{"go.mod", "go.sum", "testdata/translate/main.go"} {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		write(filepath.Base(name), string(text))
	}
	run("go", "mod", "edit", "-module", "github.com/hajimehoshi/ebiten/v2/translate",
		"-replace", "github.com/gpuresize/gpuresize="+parent)

	var files []string
	for _, p := range []program{filterProgram, networkProgram, monotoneProgram, sobelProgram, adaptiveProgram} {
		source, err := variant{p, maxPlanes, maxPlanes, maxSide, true, true}.source()
		require.NoError(t, err)
		files = append(files, fmt.Sprint(strings.ReplaceAll(string(p), " ", "-"), ".kage"))
		write(files[len(files)-1], source)
	}
	run("go", append([]string{"run", "."}, files...)...)
	for _, name := range files {
		run("glslangValidator", name+".frag")
		run("glslangValidator", "-D", "-V", "-Od", "-S", "frag", "-e", "PSMain", "--auto-map-locations", name+".hlsl")
	}
}
