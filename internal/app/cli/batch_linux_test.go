package cli

import (
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func link(t *testing.T, links map[string]string) {
	for path, target := range links {
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.Symlink(target, path))
	}
}

// openTerminal returns the two ends of a terminal of 60 columns.
func openTerminal(t *testing.T) (master, terminal *os.File) {
	master, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { master.Close() })
	require.NoError(t, unix.IoctlSetPointerInt(int(master.Fd()), unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(int(master.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 60}))
	number, err := unix.IoctlGetInt(int(master.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	terminal, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { terminal.Close() })
	return master, terminal
}

// onTerminal returns what the command sent, and the lines that stay once carriage returns have done their work.
func onTerminal(t *testing.T, line string) (sent string, screen []string) {
	master, terminal := openTerminal(t)
	cmd := command(t, nil, strings.Fields("--backend cpu "+line)...)
	cmd.Stderr = terminal
	require.NoError(t, cmd.Start())
	require.NoError(t, terminal.Close())
	data, _ := io.ReadAll(master) // it ends with EIO
	_ = cmd.Wait()
	return string(data), screenOf(string(data))
}

func screenOf(sent string) (screen []string) {
	for line := range strings.Lines(sent) {
		var shown []rune
		for stroke := range strings.SplitSeq(strings.TrimSuffix(line, "\n"), "\r") {
			over := []rune(stroke)
			shown = append(over, shown[min(len(over), len(shown)):]...)
		}
		screen = append(screen, strings.TrimRight(string(shown), " "))
	}
	return screen
}

func TestATerminalGetsABarAndACount(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 9)
	writeTree(t, "", "in/004\x1b[2J.png", "out/000.pgm")
	const failure = `gpuresize: in/004\x1b[2J.png: the file is empty`

	sent, screen := onTerminal(t, "in -o out --skip-existing")
	for done := range 10 {
		assert.Contains(t, sent, fmt.Sprintf("%d/10)", done))
	}
	for stroke := range strings.FieldsFuncSeq(sent, func(r rune) bool { return r == '\r' }) {
		assert.LessOrEqual(t, len([]rune(stroke)), 60, "a line that wraps cannot be wiped: %q", stroke)
	}
	assert.NotContains(t, sent, "\x1b[2J")
	require.Len(t, screen, 2, sent)
	assert.Equal(t, failure, screen[0])
	assert.Regexp(t, `^gpuresize: 8 files resized, 1 skipped, 1 failed in [\d.]+ s$`, screen[1])

	sent, _ = onTerminal(t, "in -o out -q")
	assert.Equal(t, failure+"\r\n", sent)
	sent, _ = onTerminal(t, "in/000.pgm out.pgm")
	assert.Empty(t, sent)
	assert.Equal(t, outcome{status: exitFailed, stderr: failure + "\n"}, capture(t, command(t, nil, "in", "-oout", "--backend=cpu")))
}

func TestAnyNameSurvivesABatch(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"new\nline/\x1b[2J\t.pgm", "\xff\xfe.pgm", "-", "--json", "%s $(x) *", strings.Repeat("n", 255)} {
		writeTree(t, dot, "in/"+name)
	}
	o := run("in -o -out -v --json")
	assert.Equal(t, exitOK, o.status, o.stderr)
	assert.Equal(t, tree(t, "in"), tree(t, "-out"))
	for _, text := range []string{o.stdout, o.stderr} {
		assert.Equal(t, 6, strings.Count(text, "\n"))
		assert.NotContains(t, text, "\x1b")
	}
}

func TestLinksAndPipesInAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.pgm", "far/b.pgm", "out/old.pgm", "outside.pgm")
	link(t, map[string]string{
		"in/file.pgm": "a.pgm", "in/far": "../far", "in/results": "../out",
		"in/self": ".", "in/sub/up": "../..", "far/back": "../in",
		"in/knot": "knot", "in/knot.png": "knot.png",
	})
	require.NoError(t, syscall.Mkfifo("in/pipe.png", 0o600))
	const loop = ": the link leads to a folder that it is in, and is not followed\n"
	assert.Equal(t, outcome{status: exitFailed, stderr: "gpuresize: warning: in/far/back" + loop +
		"gpuresize: warning: in/self" + loop + "gpuresize: warning: in/sub/up" + loop +
		"gpuresize: in/knot.png: too many levels of symbolic links\n"}, run("in -o out"))
	assert.Equal(t, []string{"a.pgm", "far/b.pgm", "file.pgm", "old.pgm"}, tree(t, "out"))
}

func TestLinksDoNotHideAnInvalidBatch(t *testing.T) {
	t.Chdir(t.TempDir())
	writeTree(t, dot, "in/a.pgm", "in/b.pgm", "in/sub/a.pgm")
	link(t, map[string]string{"alias": "in", "crossed/a.pgm": "../in/b.pgm", "dangling/a.pgm": "b.pgm", "folded/sub": "."})
	before := tree(t, ".")
	for folder, text := range map[string]string{
		"alias": "is also the input", "crossed": "crossed/a.pgm is also the input in/b.pgm",
		"dangling": "would both be written", "folded": "would both be written",
	} {
		o := run("in -o", folder)
		assert.Equal(t, exitUsage, o.status, folder)
		assert.Contains(t, o.stderr, text)
		require.Equal(t, before, tree(t, "."))
	}
}

func TestABatchWritesThroughLinksAndDevices(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 4)
	link(t, map[string]string{"out/000.pgm": "../target", "out/001.pgm": "/dev/null", "out/002.pgm": "/dev/null"})
	require.NoError(t, syscall.Mkfifo("out/003.pgm", 0o600))
	pipe, err := os.OpenFile("out/003.pgm", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer pipe.Close()

	succeed(t, "in -o out --skip-existing")
	const want = "P5\n2 2\n255\nMMMM"
	assert.Equal(t, want, readFile(t, "target"))
	piped, err := io.ReadAll(pipe)
	require.NoError(t, err)
	assert.Equal(t, want, string(piped))
	entries, err := os.ReadDir("out")
	require.NoError(t, err)
	assert.False(t, slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Type().IsRegular() }))
}

// requireResumes demands that a batch stopped early with whole files only, and that a second run adds the rest.
func requireResumes(t *testing.T, flags string) {
	all, early := tree(t, "in"), tree(t, "out")
	require.Subset(t, all, early, "a temporary file is left")
	require.Less(t, len(early), len(all))
	o := run("in -o out --skip-existing --json " + flags)
	assert.Equal(t, len(all)-len(early), strings.Count(o.stdout, "\n"))
	require.Equal(t, all, tree(t, "out"))
	succeed(t, flags, "in/"+all[0], "whole")
	for _, name := range all {
		require.Equal(t, readFile(t, "whole"), readFile(t, "out/"+name), name)
	}
}

func TestAFullDiskStopsABatch(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 50)
	full := map[string]string{}
	for i := 3; i < 50; i++ {
		full[fmt.Sprintf("out/%03d.pgm", i)] = "/dev/full"
	}
	link(t, full)
	o := run("in -o out --threads 2")
	assert.Equal(t, exitFailed, o.status)
	assert.Regexp(t, `^gpuresize: out/\d+.pgm: no space left on device\n`+
		`gpuresize: stopped with 47 files left; --skip-existing resumes\n$`, o.stderr)
	for path := range full {
		require.NoError(t, os.Remove(path))
	}
	requireResumes(t, "")
}

func TestWritesThatFailHalfwayLeaveNothingInABatch(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 5)
	o := capture(t, throughShell("ulimit -f 10", command(t, nil, "in", "-oout", "--backend=cpu", "-s300")))
	assert.Equal(t, exitFailed, o.status)
	assert.Equal(t, 5, strings.Count(o.stderr, ".pgm: file too large\n"), o.stderr)
	requireResumes(t, "-s300")
}

func TestAClosedPipeStopsABatchCleanly(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 30)
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	defer writer.Close()
	require.NoError(t, reader.Close())
	cmd := command(t, nil, "in", "-oout", "--backend=cpu", "-s300", "--json", "--threads=2")
	var stderr strings.Builder
	cmd.Stdout, cmd.Stderr = writer, &stderr
	require.EqualError(t, cmd.Run(), "exit status 1")
	assert.Regexp(t, `^gpuresize: standard output: broken pipe\ngpuresize: stopped with \d+ files left`, stderr.String())
	requireResumes(t, "-s300")
}

func TestCtrlCInABatchLeavesWholeFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	writeDots(t, 6)
	// A video that never ends keeps its temporary file open.
	require.NoError(t, syscall.Mkfifo("live.y4m", 0o600))
	live, err := os.OpenFile("live.y4m", os.O_RDWR, 0)
	require.NoError(t, err)
	defer live.Close()
	_, err = live.WriteString(smallClip.noisy(2, 2, 1))
	require.NoError(t, err)

	caught := make(chan os.Signal, 1) // see TestASignalLeavesTheOldFileAndNoTemporaryFile
	signal.Notify(caught, os.Interrupt)
	cmd := command(t, nil, "live.y4m", "in/000.pgm", "in/001.pgm", "-oout", "--backend=cpu")
	require.NoError(t, cmd.Start())
	signal.Stop(caught)
	require.Eventually(t, func() bool {
		done, _ := filepath.Glob("out/*.pgm")
		unfinished, _ := filepath.Glob("out/.*")
		return len(done) == 2 && len(unfinished) == 1
	}, time.Minute, time.Millisecond)
	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	require.EqualError(t, cmd.Wait(), "signal: interrupt")
	requireResumes(t, "")
}
