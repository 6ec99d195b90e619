//go:build linux

// Package scripts tests the Makefile and the scripts that it calls, against fakes of the system's tools.
package scripts

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fakeTools simulate a Debian machine that lacks OpenGL until apt-get installs it. They log what they are asked to do.
var fakeTools = map[string]string{
	"id":         `echo "${USER_ID:-0}"`,
	"dpkg-query": `case "$3" in libgl-dev | libegl1 | xorg-dev | xvfb | xdotool) test -e installed ;; esac && echo " installed "`,
	"apt-get":    `case "$*" in *install*) echo "apt-get install ${*##-*}" >>log && test -z "$OFFLINE" && : >installed ;; esac`,
	"pkg-config": `test -e installed`,
	"go": `case "$*" in
		"env GOOS") echo linux ;;
		"env CGO_ENABLED") echo "${CGO_ENABLED:-1}" ;;
		*) echo "go $1 with cgo=${CGO_ENABLED:-1}" >>log ;;
	esac`,
	"xvfb-run":       `echo xvfb-run >>log && shift 2 && exec "$@"`,
	"gpuresize":      `printf '[%s]' "$@" >>log`,
	"gpuresize-view": `printf 'view[%s]' "$@" >>log`,
}

// A machine is a folder with the Makefile, the scripts, and a bin that is the whole PATH.
type machine struct{ dir string }

func newMachine(t *testing.T) machine {
	m := machine{t.TempDir()}
	bin := filepath.Join(m.dir, "bin")
	require.NoError(t, os.Mkdir(bin, 0o700))
	for name, body := range fakeTools {
		require.NoError(t, os.WriteFile(filepath.Join(bin, name), []byte("#!/usr/bin/env bash\n"+body+"\n"), 0o700))
	}
	for _, name := range []string{"make", "bash", "env", "dirname"} {
		path, err := exec.LookPath(name)
		if err != nil && os.Getenv("CI") != "true" {
			t.Skip(err)
		}
		require.NoError(t, err)
		require.NoError(t, os.Symlink(path, filepath.Join(bin, name)))
	}
	for _, name := range []string{"Makefile", "scripts"} {
		path, err := filepath.Abs(filepath.Join("..", name))
		require.NoError(t, err)
		require.NoError(t, os.Symlink(path, filepath.Join(m.dir, name)))
	}
	return m
}

// runMake returns what was printed, and what the fake tools logged with single spaces.
func (m machine) runMake(t *testing.T, env []string, args ...string) (output, log string, err error) {
	logPath := filepath.Join(m.dir, "log")
	require.NoError(t, os.WriteFile(logPath, nil, 0o600))
	cmd := exec.CommandContext(t.Context(), "make", args...)
	cmd.Dir, cmd.Env = m.dir, append([]string{"PATH=" + filepath.Join(m.dir, "bin")}, env...)
	printed, err := cmd.CombinedOutput()
	logged, readErr := os.ReadFile(logPath)
	require.NoError(t, readErr)
	return string(printed), strings.Join(strings.Fields(string(logged)), " "), err
}

func TestOnlyMissingPackagesAreInstalled(t *testing.T) {
	m := newMachine(t)
	output, log, err := m.runMake(t, nil, "run")
	require.NoError(t, err, output)
	assert.Equal(t, "Installing system packages: libgl-dev libegl1\n", output)
	assert.Contains(t, log, "install libgl-dev libegl1 go build with cgo=1 [-v][--][testdata/coffee.png][out.png]")

	output, log, err = m.runMake(t, nil, "test")
	require.NoError(t, err, output)
	assert.Empty(t, output)
	assert.Equal(t, "go test with cgo=1 xvfb-run go -C with cgo=1", log)
}

func TestTheTestsAlsoGetAWindowSystem(t *testing.T) {
	output, log, err := newMachine(t).runMake(t, nil, "test")
	require.NoError(t, err, output)
	assert.Contains(t, log, "install libgl-dev libegl1 xorg-dev xvfb xdotool go test with cgo=1")
}

func TestTheViewerIsBuiltWithAWindowOrNotAtAll(t *testing.T) {
	output, log, err := newMachine(t).runMake(t, nil, "view", "IN=-a $b.png")
	require.NoError(t, err, output)
	assert.Contains(t, log, "install libgl-dev libegl1 xorg-dev go build with cgo=1 view[--]view[-a $b.png]")

	output, log, err = newMachine(t).runMake(t, []string{"CGO_ENABLED=0"}, "view")
	require.Error(t, err)
	assert.Contains(t, output, "The viewer cannot be built: cgo is off")
	assert.NotContains(t, log, "go build")
}

func TestWithoutPackagesTheBuildIsForTheCPU(t *testing.T) {
	for setting, reason := range map[string]string{
		"OFFLINE=1":     "apt-get failed. As root, run: apt-get install libgl-dev libegl1",
		"USER_ID=1000":  "you are not root, and there is no sudo",
		"CGO_ENABLED=0": "cgo is off",
	} {
		output, log, err := newMachine(t).runMake(t, []string{setting}, "run")
		require.NoError(t, err, output)
		assert.Contains(t, output, reason)
		assert.Contains(t, output, "Building for the CPU alone")
		assert.Contains(t, log, "go build with cgo=0 [-v]")
	}
}

func TestCINeverPassesWithoutTheGPUTests(t *testing.T) {
	output, log, err := newMachine(t).runMake(t, []string{"OFFLINE=1", "CI=true"}, "test")
	require.Error(t, err)
	assert.Contains(t, output, "The GPU tests cannot run")
	assert.NotContains(t, log, "go test")
}

func TestFileNamesStayText(t *testing.T) {
	const in, out = `-my "best" $(error photo) #1.png`, "it's `id` $HOME; 100%.png"
	output, log, err := newMachine(t).runMake(t, nil, "run", "IN="+in, "OUT="+out)
	require.NoError(t, err, output)
	assert.Contains(t, log, "[--]["+in+"]["+out+"]")
}
