//go:build cgo && !nogpu && !android

package main

import (
	"bufio"
	"encoding/binary"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gpuresize/gpuresize/internal/testkit/gputest"
)

const (
	timeout      = 20 * time.Second
	pollInterval = 20 * time.Millisecond
)

// A desktop is an X server of the test's own, which the window fills. Files go in its folder.
type desktop struct {
	t            *testing.T
	dir, display string
}

func newDesktop(t *testing.T) *desktop {
	if testing.Short() {
		t.Skip("opens windows")
	}
	_, err := exec.LookPath("xdotool")
	gputest.Need(t, err)
	d := &desktop{t: t, dir: t.TempDir()}
	// It names a free display when it is ready, keeps its screen in a file, and does not restart between clients.
	x := exec.CommandContext(t.Context(), "Xvfb",
		"-displayfd", "1", "-fbdir", d.dir, "-noreset", "-nocursor", "-nolisten", "tcp", "-screen", "0", "1200x720x24")
	x.Cancel = func() error { return x.Process.Signal(os.Interrupt) }
	d.display = "DISPLAY=:" + d.start(x)()
	return d
}

// start starts a program, and returns a function that waits for its next line.
func (d *desktop) start(program *exec.Cmd) (next func() string) {
	pipe, err := program.StdoutPipe()
	require.NoError(d.t, err)
	gputest.Need(d.t, program.Start())
	d.t.Cleanup(func() { _ = program.Wait() })
	lines := bufio.NewScanner(pipe)
	return func() string {
		watchdog := time.AfterFunc(timeout, func() { _ = program.Cancel() })
		defer watchdog.Stop()
		require.True(d.t, lines.Scan(), "%s has printed nothing more", program.Path)
		return lines.Text()
	}
}

func (d *desktop) command(program string, args ...string) *exec.Cmd {
	c := exec.CommandContext(d.t.Context(), program, args...)
	c.Dir, c.Env = d.dir, append(os.Environ(), d.display, asViewer+"=1")
	return c
}

func (d *desktop) viewer(args ...string) *exec.Cmd {
	self, err := os.Executable()
	require.NoError(d.t, err)
	return d.command(self, args...)
}

// open starts the viewer, and waits until it shows the picture, with the pointer on it.
func (d *desktop) open(picture string, flags ...string) (viewer *exec.Cmd, saved func() string) {
	viewer = d.viewer(append(flags, picture)...)
	viewer.Stderr = os.Stderr
	saved = d.start(viewer)
	hasTitle := func() bool { return d.command("xdotool", "search", "--name", picture).Run() == nil }
	require.Eventually(d.t, hasTitle, timeout, pollInterval)
	d.do("mousemove 299 299 mousemove 300 300")
	return viewer, saved
}

func (d *desktop) do(actions string) {
	out, err := d.command("xdotool", strings.Fields(actions)...).CombinedOutput()
	require.NoError(d.t, err, string(out))
}

// waitForPixels waits until a part of the screen is within tolerance of want.
func (d *desktop) waitForPixels(part image.Rectangle, tolerance int, want func(x, y int) color.Color) {
	require.EventuallyWithT(d.t, func(t *assert.CollectT) {
		dump, err := os.ReadFile(filepath.Join(d.dir, "Xvfb_screen0"))
		require.NoError(t, err)
		// In the XWD format, the header's length, the stride and the number of 12-byte colours are words 0, 12 and 19.
		word := func(i int) int { return int(binary.BigEndian.Uint32(dump[4*i:])) }
		pix, largest := dump[word(0)+12*word(19):], 0
		for y := part.Min.Y; y < part.Max.Y; y++ {
			for x := part.Min.X; x < part.Max.X; x++ {
				r, g, b, _ := want(x, y).RGBA()
				for i, sample := range []uint32{b, g, r} {
					difference := int(pix[y*word(12)+4*x+i]) - int(sample+128)/257
					largest = max(largest, difference, -difference)
				}
			}
		}
		assert.LessOrEqual(t, largest, tolerance)
	}, timeout, pollInterval)
}
