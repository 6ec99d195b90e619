package cli

import (
	"io"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/app/backend"
)

// command returns the real program, in a process of its own and with no display.
func command(t *testing.T, env []string, args ...string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "DISPLAY=") || strings.HasPrefix(v, "WAYLAND_DISPLAY=")
	})
	cmd.Env = append(append(cmd.Env, asCommand+"=1"), env...)
	return cmd
}

// throughShell runs a line of set-up in the process before it becomes the command.
func throughShell(setUp string, cmd *exec.Cmd) *exec.Cmd {
	cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", setUp + `; exec "$@"`, "sh"}, cmd.Args...)
	return cmd
}

// capture also catches what a driver prints past Go's os.Stderr.
func capture(t *testing.T, cmd *exec.Cmd) outcome {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	require.NoError(t, cmd.Start())
	_ = cmd.Wait()
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func TestWithoutAUsableGPU(t *testing.T) {
	for name, env := range map[string][]string{
		"no driver":  {"__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent"},
		"OpenGL 3.3": {"MESA_GL_VERSION_OVERRIDE=3.3", "__EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			writePNG(t, "in.png", noisyNRGBA(30, 20))
			for _, flag := range []string{"--backend=gpu", "--verify"} {
				o := capture(t, command(t, env, "in.png", "out.png", flag))
				assert.Equal(t, exitFailed, o.status)
				assert.Regexp(t, `^gpuresize: [^\n]*OpenGL 4\.3[^\n]*\n$`, o.stderr)
				assert.Equal(t, []string{"in.png"}, folder(t))
			}

			o := capture(t, command(t, env, "--devices"))
			assert.Regexp(t, `^gpuresize: no OpenGL device: |; unusable: .*4\.3`, o.stderr+o.stdout)

			o = capture(t, command(t, env, "in.png", "out.png", "--json"))
			r := o.record(t)
			assert.Empty(t, o.stderr)
			assert.Equal(t, backend.CPU, r.Backend)
			assert.NotEmpty(t, r.Fallback)
			requireResized(t, "out.png", "in.png", nil)
		})
	}
}

// startWriting returns once the command, on a job that takes long to encode, has made its temporary file.
func startWriting(t *testing.T, setUp string) (*exec.Cmd, *strings.Builder) {
	t.Chdir(t.TempDir())
	writeFile(t, "out.png", "precious")
	cmd := throughShell(setUp, command(t, nil, coffee, "out.png", "--backend=cpu", "--scale=2", "--compression=9"))
	var output strings.Builder
	cmd.Stdout, cmd.Stderr = &output, &output
	require.NoError(t, cmd.Start())
	for deadline := time.Now().Add(time.Minute); len(folder(t)) < 2; time.Sleep(time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "no temporary file appeared")
	}
	return cmd, &output
}

func TestASignalLeavesTheOldFileAndNoTemporaryFile(t *testing.T) {
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(s.String(), func(t *testing.T) {
			// A child would inherit the signal as ignored, if the tests run in the background or under nohup.
			caught := make(chan os.Signal, 1)
			signal.Notify(caught, s)
			cmd, output := startWriting(t, ":")
			signal.Stop(caught)

			require.NoError(t, cmd.Process.Signal(s))
			require.EqualError(t, cmd.Wait(), "signal: "+s.String())
			assert.Empty(t, output.String())
			assert.Equal(t, []string{"out.png"}, folder(t))
			assert.Equal(t, "precious", readFile(t, "out.png"))
		})
	}
}

func TestAnIgnoredHangUpStaysIgnored(t *testing.T) {
	cmd, _ := startWriting(t, "trap '' HUP")
	require.NoError(t, cmd.Process.Signal(syscall.SIGHUP))
	require.NoError(t, cmd.Wait())
	assert.Equal(t, []string{"out.png"}, folder(t))
	assert.True(t, strings.HasSuffix(readFile(t, "out.png"), "IEND\xae\x42\x60\x82"))
}

func TestAWriteThatFailsHalfwayLeavesTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "out.png", "precious")
	o := capture(t, throughShell("ulimit -f 100", command(t, nil, coffee, "out.png", "--backend=cpu", "-s1")))
	assert.Equal(t, exitFailed, o.status)
	assert.Contains(t, o.stderr, "gpuresize: out.png: file too large\n")
	assert.Equal(t, []string{"out.png"}, folder(t))
	assert.Equal(t, "precious", readFile(t, "out.png"))
}

func TestAPlayerThatQuitsEndsTheCommandSilently(t *testing.T) {
	cmd := command(t, nil, "-", "-", "--backend=cpu")
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(smallClip.noisy(200, 200, 20)), &stderr
	player, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	_, err = io.ReadFull(player, make([]byte, 1000))
	require.NoError(t, err)
	require.NoError(t, player.Close())
	require.EqualError(t, cmd.Wait(), "signal: broken pipe")
	assert.Empty(t, stderr.String())
}

func TestImagesStayOffTheTerminal(t *testing.T) {
	_, terminal := openTerminal(t)
	for input, want := range map[string]string{coffee: "standard output is a terminal", "-": "standard input is a terminal"} {
		var stderr strings.Builder
		p := &process{stdin: terminal, stdout: terminal, stderr: &stderr}
		assert.Equal(t, exitUsage, p.run([]string{input, "-", "--width=1"}))
		assert.Contains(t, stderr.String(), want)
	}
}
