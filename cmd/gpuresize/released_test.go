package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/released"
)

// These tests hold what scripts can see of the released command. Flags and keys may be added, but none may change.

// asCommand in the environment makes the test binary act as the command.
const asCommand = "GPURESIZE_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	m.Run()
}

func run(t *testing.T, args ...string) (status int, stdout string) {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asCommand+"=1")
	out, err := cmd.Output()
	require.NotNil(t, cmd.ProcessState, err)
	return cmd.ProcessState.ExitCode(), string(out)
}

func enterFolderWithImage(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("in.pgm", []byte("P2 1 1 255 77\n"), 0o600))
}

func TestReleasedFlags(t *testing.T) {
	released.CheckFlags(t, released.Command, func(args ...string) (int, string) { return run(t, args...) })
}

// Status 3 needs a faulty back end, so TestReleasedStatusOfAMismatch in package cli holds it.
func TestReleasedExitStatuses(t *testing.T) {
	enterFolderWithImage(t)
	for line, want := range map[string]int{
		"in.pgm out.png --backend cpu":              0,
		"in.pgm -o out --backend cpu":               0,
		"--version":                                 0,
		"missing.pgm out.png":                       1,
		"in.pgm missing.pgm -o out --backend cpu":   1,
		"in.pgm out.png --max-pixels 1":             1,
		"in.pgm out.png --backend gpu --device 999": 1,
		"in.pgm":                   2,
		"in.pgm in.pgm":            2,
		"in.pgm out.y4m":           2,
		"in.pgm out.png --scale 0": 2,
	} {
		status, _ := run(t, strings.Fields(line)...)
		assert.Equal(t, want, status, line)
	}
}

func TestReleasedJSONKeys(t *testing.T) {
	enterFolderWithImage(t)
	require.NoError(t, os.WriteFile("in.y4m", []byte("YUV4MPEG2 W1 H1 Cmono\nFRAME\na"), 0o600))
	for _, input := range []string{"in.pgm", "in.y4m"} {
		_, stdout := run(t, input, "out", "--json", "--backend=cpu", "--size=3x2")
		var record map[string]any
		require.NoError(t, json.Unmarshal([]byte(stdout), &record))
		for key, want := range map[string]any{
			"input": input, "output": "out", "width": 3.0, "height": 2.0,
			"method": "patch", "backend": "cpu", "device": "", "fallback": "",
		} {
			assert.Equal(t, want, record[key], key)
		}
		times, _ := record["ms"].(map[string]any)
		for _, key := range []string{"decode", "resize", "encode"} {
			assert.IsType(t, 0.0, times[key], "ms."+key)
		}
	}
}
