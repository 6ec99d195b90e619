package auto

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/gpu"
	"github.com/gpuresize/gpuresize/gpu/offscreen"
)

// A driver reads its environment once, and logs past os.Stderr, so each fallback is tried in a process of its own.
const childVariable = "GPURESIZE_TEST_CHILD"

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) == "" {
		m.Run()
		return
	}
	if os.Getenv(childVariable) == "embedded" {
		_, err := gpu.New(gpu.Config{})
		fmt.Printf("unavailable: %t: %v\n", errors.Is(err, gpu.ErrUnavailable), err)
		return
	}
	// Allowing software takes a machine without a GPU past the look at its devices, and into the driver.
	r := start(Config{}, func() (device, error) { return offscreen.New(offscreen.Config{AllowSoftware: true}) })
	choice, err := enlarge(r)
	if err == nil {
		err = r.Close()
	}
	switch {
	case err != nil:
		fmt.Println(err)
		os.Exit(1)
	case choice.GPU:
		fmt.Println("GPU:", choice.Device)
	default:
		fmt.Println("CPU:", choice.Reason)
	}
}

// inProcess returns where a new process resized, with the variables set and no display unless they name one.
// The picture must be right, and nothing else may be printed.
func inProcess(t *testing.T, variables ...string) string {
	self, err := os.Executable()
	require.NoError(t, err)
	var stderr strings.Builder
	child := exec.CommandContext(t.Context(), self)
	child.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "DISPLAY=") || strings.HasPrefix(v, "WAYLAND_DISPLAY=")
	})
	child.Env = append(append(child.Env, variables...), childVariable+"=1")
	child.Stderr = &stderr
	stdout, err := child.Output()
	require.NoError(t, err, "%s%s", stdout, &stderr)
	assert.Empty(t, stderr.String())
	require.Regexp(t, `^[CG]PU: .+\n$`, string(stdout))
	return string(stdout)
}
