//go:build linux

package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The packages themselves are built, installed and used by the dist step of .ci/run.
func TestDistRefusesABadTargetOrVersion(t *testing.T) {
	for _, c := range []struct{ target, version, want string }{
		{"rpm", "1.0.0", "unknown target rpm; use any of deb"},
		{"deb", "latest", "latest is not a version"},
		{"deb", "1.0 -X main.x=y", "is not a version"},
		{"deb", "1/../../x", "is not a version"},
	} {
		dist := filepath.Join(t.TempDir(), "dist")
		command := exec.CommandContext(t.Context(), "./dist.sh", c.target)
		command.Env = append(os.Environ(), "VERSION="+c.version, "DIST="+dist)
		out, _ := command.CombinedOutput()
		assert.Equal(t, 2, command.ProcessState.ExitCode())
		assert.Contains(t, string(out), c.want)
		assert.NoDirExists(t, dist)
	}
}
