//go:build !cgo || nogpu || !(linux || windows || freebsd)

package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABuildWithoutTheGPUSaysSo(t *testing.T) {
	t.Chdir(t.TempDir())
	writePNG(t, "in.png", noisyNRGBA(30, 20))
	const reason = "without cgo|nogpu tag|macOS|no OpenGL back end"

	o := run("in.png out.png --backend gpu")
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, reason, o.stderr)

	o = run("--devices")
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, reason, o.stderr)

	o = runWith(nil, "--self-test")
	assert.Equal(t, outcome{status: exitFailed, stderr: o.stderr}, o)
	assert.Regexp(t, reason, o.stderr)

	o = run("in.png out.png --backend auto --json")
	assert.Regexp(t, reason, o.record(t).Fallback)
	assert.Empty(t, o.stderr)
	requireResized(t, "out.png", "in.png", nil)
}
