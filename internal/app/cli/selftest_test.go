package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSelfTestRefusesWhatItWouldIgnore(t *testing.T) {
	for line, want := range map[string]string{
		"in.png out.png": `takes no files, but got "in.png"`,
		"-o out":         "--self-test and --output-dir do not go together",
		"--backend cpu":  "--self-test and --backend do not",
		"-m keys":        "--self-test and --method do not",
		"--verify":       "--self-test and --verify do not",
		"--devices":      "--self-test and --devices do not",
		"-v -q":          "--verbose and --quiet do not",
	} {
		o := runWith(nil, strings.Fields("--self-test "+line)...)
		assert.Equal(t, outcome{status: exitUsage, stderr: o.stderr}, o, line)
		assert.Contains(t, o.stderr, want)
	}
}

func TestSelfTestWithoutADeviceSaysWhy(t *testing.T) {
	o := runWith(nil, "--self-test", "--device=999", "--json")
	assert.Equal(t, exitFailed, o.status)
	var report map[string]any
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &report))
	assert.Equal(t, "unusable", report["status"])
	assert.Equal(t, []any{}, report["devices"])
	require.NotEmpty(t, report["error"])
	assert.Contains(t, o.stderr, "no usable OpenGL device: ")
	assert.Contains(t, o.stderr, report["error"])
}
