package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize"
	"github.com/gpuresize/gpuresize/internal/app/viewer/window"
)

// asViewer in the environment makes the test binary the viewer, which saves linking another.
const asViewer = "GPURESIZE_TEST_AS_VIEWER"

func TestMain(m *testing.M) {
	if os.Getenv(asViewer) != "" {
		main()
	}
	m.Run()
}

func TestUsageErrors(t *testing.T) {
	for args, problem := range map[string]string{
		"a.png b.png":        "one picture at a time",
		"--backend vulkan":   `--backend: unknown back end "vulkan"`,
		"--compare sharpest": "sharpest",
		"--blur 99":          "from 0 to 50",
		"--max-pixels 0":     "above 0",
		"-o nowhere":         `there is no folder "nowhere"`,
		"--settings no.json": "no.json",
		"--\x1b[2J":          "\ufffd[2J",
	} {
		var stderr strings.Builder
		assert.Equal(t, exitUsage, run(t.Context(), strings.Fields(args), io.Discard, &stderr), args)
		assert.Contains(t, stderr.String(), problem)
	}
}

func TestHelpNeedsNoWindow(t *testing.T) {
	var stdout strings.Builder
	assert.Zero(t, run(t.Context(), []string{"-h"}, &stdout, io.Discard))
	assert.Contains(t, stdout.String(), "--settings FILE")
}

func TestTheVersionAndTheCompletionsNeedNoWindow(t *testing.T) {
	for args, want := range map[string]string{
		"--version":       `^gpuresize-view \S+ go\S+ \w+/\w+\n$`,
		"--generate bash": `--compare\) choices='patch .*monotone`,
		"--generate man":  `(?s)^\.TH GPURESIZE-VIEW 1 .*compare.*METHOD`,
	} {
		var stdout strings.Builder
		assert.Zero(t, run(t.Context(), strings.Fields(args), &stdout, io.Discard))
		assert.Regexp(t, want, stdout.String())
	}
}

func TestFlagsOverrideTheSettings(t *testing.T) {
	path := filepath.Join(t.TempDir(), "settings.json")
	require.NoError(t, os.WriteFile(path, []byte(`{"version": 1, "method": "lanczos", "blur": 2, "paint": 3}`), 0o600))
	c, err := parseArgs([]string{"--blur", "1", "a.png", "--settings", path, "--backend", "CPU"}, io.Discard)
	require.NoError(t, err)
	assert.Equal(t, 1.0, c.Viewer.Options.TouchUps.Blur)
	assert.Equal(t, 3, c.Viewer.Options.TouchUps.Paint)
	assert.Equal(t, gpuresize.Patch(1), c.Viewer.CompareMethod, "lanczos is not compared with itself")
	assert.Equal(t, window.CPU, c.Backend)
	assert.Equal(t, "a.png", c.Path)
}
